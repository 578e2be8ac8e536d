//! Files with a row of numbers on each line.

use std::fmt::Display;
use std::path::Path;

use anyhow::{Error, Result, bail};

use super::decimals::{Decimals, finite};
use super::fields::{self, Fields};
use super::heading;
use super::lines::Lines;
use crate::console;
use crate::format::quoted;

/// Reads rows of finite numbers. It skips blank rows, `#` comments, and titles and headers before
/// the first row.
pub(crate) struct NumberFile {
    lines: Lines,
    /// The expected length of a row, which tells a title from a row with a typing error.
    width: Option<usize>,
    has_rows: bool,
    last_heading: Option<usize>,
    decimals: Decimals,
}

impl NumberFile {
    pub(crate) fn open(path: &Path, width: Option<usize>) -> Result<Self> {
        Ok(Self::new(Lines::open(path)?, width))
    }

    pub(super) fn new(lines: Lines, width: Option<usize>) -> Self {
        Self { lines, width, has_rows: false, last_heading: None, decimals: Decimals::default() }
    }

    /// An error at the latest row.
    pub(crate) fn error(&self, message: impl Display) -> Error {
        self.lines.error(message)
    }

    /// The line of the latest row, from 1.
    pub(super) fn line(&self) -> usize {
        self.lines.number()
    }

    /// The next row, of any length. A file without a single one is an error.
    pub(crate) fn next_row(&mut self) -> Result<Option<Vec<f64>>> {
        let is_first_point = !self.has_rows && self.width > Some(1);
        let row = self.read_row()?;
        if is_first_point && row.as_deref().is_some_and(heading::counts_columns) {
            console::tell("note", self.error("read as a point, though it may be column numbers"));
        }
        if let Some(line) = self.last_heading.take() {
            let name = self.lines.name();
            console::tell(
                "note",
                format_args!("{name}: skipped a title or a header, up to line {line}"),
            );
        }
        Ok(row)
    }

    fn read_row(&mut self) -> Result<Option<Vec<f64>>> {
        while let Some(line) = self.lines.next_line()? {
            let fields = fields::split(fields::without_comment(&line), self.width == Some(1));
            if fields.texts.is_empty() {
                continue;
            }
            if !self.has_rows && heading::is_heading(&fields.texts, self.width) {
                self.skip_heading(&fields.texts)?;
                continue;
            }
            self.has_rows = true;
            return self.parse_row(&fields).map(Some);
        }
        if !self.has_rows {
            bail!("{} has no row of numbers", self.lines.name());
        }
        Ok(None)
    }

    fn skip_heading(&mut self, texts: &[&str]) -> Result<()> {
        self.last_heading = Some(self.line());
        match heading::misordered(texts).map(|names| names.map(|name| quoted(name, 40))) {
            Some([first, second]) => Err(self.error(format_args!(
                "column {first} stands before {second}; columns are read by position, so sort them"
            ))),
            None => Ok(()),
        }
    }

    fn parse_row(&mut self, fields: &Fields<'_>) -> Result<Vec<f64>> {
        let parse = |(text, column): (&&str, usize)| finite(format_args!("value {column}"), text);
        let row: Result<_, _> = fields.texts.iter().zip(1..).map(parse).collect();
        let row = row.and_then(|row| {
            self.decimals.check(&fields.texts, fields.has_semicolons).map(|()| row)
        });
        row.map_err(|problem| self.error(problem))
    }
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn read(bytes: impl Into<Vec<u8>>, width: usize) -> Result<Vec<Vec<f64>>, String> {
        let lines = Lines::new("file".to_owned(), Cursor::new(bytes.into()));
        let mut file = NumberFile::new(lines.map_err(|error| error.to_string())?, Some(width));
        std::iter::from_fn(|| file.read_row().map_err(|error| error.to_string()).transpose())
            .collect()
    }

    #[test]
    fn every_usual_form_gives_the_same_rows() {
        for text in [
            "1.5 -2 3e2\n4 5.25 6\n",
            "\u{feff}1.5,-2,3e2\r\n4,5.25,6",
            "1,5;-2;3E+2\r4;5,25;6;\r",
            "sep=;\n\"1,5\";\"-2\";\"300\"\n;;\n\n4;5,25;6\n",
            "\"1,5\",-2,300\n4,\"5,25\",6\n",
            "1,5\t\u{2212}2\t300\n4\t5,25\t6\n",
            "Points of run 7\n\nx0, x1, x2\n1.5, -2, 3.0D+02 # first\n# Now the next!\n[4, 5.25, +6]\n",
            "2024 results,,\n,1.5,-2,300\n,4,5.25,6\n",
        ] {
            let rows = vec![vec![1.5, -2.0, 300.0], vec![4.0, 5.25, 6.0]];
            assert_eq!(read(text, 3), Ok(rows.clone()), "{text:?}");
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                for mark in ["", "\u{feff}"] {
                    let bytes: Vec<u8> =
                        format!("{mark}{text}").encode_utf16().flat_map(order).collect();
                    assert_eq!(read(bytes, 3), Ok(rows.clone()), "{text:?} in UTF-16");
                }
            }
        }
    }

    #[test]
    fn the_expected_width_settles_a_lone_comma() {
        assert_eq!(read("1,5\n", 1), Ok(vec![vec![1.5]]));
        assert_eq!(read("1,5\n", 2), Ok(vec![vec![1.0, 5.0]]));
    }

    #[test]
    fn what_is_wrong_or_ambiguous_is_named_with_its_line() {
        for (text, message) in [
            ("1 2 3\r\n\r\n1 x 3", "line 3: value 2, 'x', is not a finite number"),
            ("1 O 3\n1 2 3", "line 1: value 2, 'O', is not"),
            ("about 1.5,2,3\n1,2,3", "line 1: value 1, 'about', is not"),
            ("x0,X2,x1\n1,2,3", "line 1: column 'X2' stands before 'x1'"),
            ("1,,3", "line 1: value 2 is empty"),
            ("1 nan 3", "line 1: value 2, 'nan', is not a finite"),
            ("#N/A,2,3\n1,2,3", "line 1: value 1, '#N/A', is not"),
            ("1;2;3\n#div/0!;2;3", "line 2: value 1, '#div/0!', is not"),
            ("1;1.234,5;3", "without thousands separators"),
            ("1,5;2;3\n1.234;2;3", "line 2: '1,5' and '1.234' have different decimal marks"),
            ("1,234\t2\t3", "line 1: the comma in '1,234' could mark decimals or thousands"),
            ("title\n\n", "file has no row of numbers"),
            ("1 2 3\n\0\0", "line 2: this is binary data"),
        ] {
            let error = read(text, 3).unwrap_err();
            assert!(error.contains(message), "{text:?}: {error}");
        }
    }

    #[test]
    fn an_endless_line_is_refused() {
        let mut file =
            NumberFile::new(Lines::new("file".to_owned(), std::io::repeat(b'1')).unwrap(), None);
        assert_eq!(
            file.next_row().unwrap_err().to_string(),
            "file, line 1: a line has at most 64 MB"
        );
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn printed_numbers_come_back_exactly(
            row in prop::collection::vec(prop::num::f64::NORMAL | prop::num::f64::ZERO, 1..9),
            (separator, mark) in prop::sample::select(
                &[(" ", "."), (",", "."), (", ", "."), ("\t", "."), (";", "."), (";", ","), ("\t", ",")][..],
            ),
        ) {
            let texts: Vec<_> = row.iter().map(|x| format!("{x:?}").replace('.', mark)).collect();
            prop_assert_eq!(read(texts.join(separator), row.len()), Ok(vec![row]));
        }

        #[test]
        fn any_text_gives_finite_rows_or_names_the_file(text in "[-0-9eE.,; \t\"#x\\[\\]é\r\n]{0,40}") {
            match read(text, 2) {
                Ok(rows) => prop_assert!(rows.iter().flatten().all(|x| x.is_finite())),
                Err(message) => prop_assert!(message.starts_with("file")),
            }
        }
    }
}

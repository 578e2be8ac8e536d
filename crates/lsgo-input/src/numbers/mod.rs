//! Files with a row of numbers on each line.

mod fields;
mod heading;

use std::fmt::Display;

pub(crate) use self::fields::without_brackets;
pub(crate) use self::heading::{numbering, require_order};
use crate::decimals::{self, Decimals, finite};
use crate::error::Fault;
use crate::separator::{Separator, is_blank, without_comment};
use crate::text::markup;
use crate::{Error, ErrorKind, Lines, Noted};

/// Rows of finite numbers. Blank rows and `#` comments are skipped, and so are titles and headers
/// before the first row. The first row that has a separator decides it for the whole file.
#[derive(Debug)]
pub struct NumberRows<'a> {
    lines: Lines<'a>,
    width: Option<usize>,
    /// With the line that has shown it.
    separator: Option<(Separator, usize)>,
    /// The line of the latest title or header, and its separator if it has a heading for each column.
    heading: Option<(usize, Option<Separator>)>,
    has_rows: bool,
    decimals: Decimals,
    notes: Vec<String>,
}

impl<'a> NumberRows<'a> {
    /// The expected `width` of a row is not enforced. It tells a title from a row with a typing
    /// error, and whether `1,5` is one number or two.
    pub fn new(lines: Lines<'a>, width: Option<usize>) -> Self {
        Self {
            lines,
            width,
            separator: None,
            heading: None,
            has_rows: false,
            decimals: Decimals::default(),
            notes: Vec::new(),
        }
    }

    /// The next row, of any length. It never waits for more than that row. A file without a single
    /// one is an error.
    pub fn next_row(&mut self) -> Result<Option<Vec<f64>>, Error> {
        while let Some(line) = self.lines.next_line()? {
            let line = without_comment(&line);
            if !self.has_rows && self.skips(line)? {
                continue;
            }
            let row = self.parse(line).map_err(|fault| self.lines.place(fault))?;
            if row.is_empty() {
                continue;
            }
            if !std::mem::replace(&mut self.has_rows, true) {
                self.note_start(&row);
            }
            return Ok(Some(row));
        }
        match self.heading {
            _ if self.has_rows => Ok(None),
            Some(_) => {
                Err(self.lines.source.unknown_format(Some("text without a row of numbers"), None))
            }
            None => Err(Fault::invalid("there is no row of numbers").at(self.lines.name(), None)),
        }
    }

    /// The line of the latest row, from 1.
    pub fn line(&self) -> usize {
        self.lines.number()
    }

    /// An error that names the file and the latest row's line.
    pub fn error(&self, cause: impl Display) -> Error {
        self.lines.place(Fault::invalid(cause))
    }

    /// Sentences on what was skipped or is doubtful, each of them once.
    pub fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notes)
    }

    /// Whether a `line` before the first row is blank, a title or a header.
    fn skips(&mut self, line: &str) -> Result<bool, Error> {
        if self.heading.is_none() && markup(line).is_some() {
            return Err(self.lines.source.unknown_format(markup(line), None));
        }
        let separator = fields::separator(line, self.width == Some(1));
        let texts = fields::split(line, separator.unwrap_or(Separator::Blank), self.width);
        if !heading::is_heading(&texts, self.width) {
            return Ok(texts.is_empty());
        }
        require_order(&texts).map_err(|fault| self.lines.place(fault))?;
        let fits = |separator: &Separator| {
            separator.headings(line).is_some_and(|headings| Some(headings.len()) == self.width)
        };
        self.heading = Some((self.line(), separator.filter(fits)));
        Ok(true)
    }

    /// The file's separator, which this `line` decides if it is the first to have one.
    fn separator(&mut self, line: &str) -> Separator {
        if self.separator.is_none() {
            self.separator = match self.heading {
                // Below `x;y`, `1,5` is one number and not two.
                Some((header, Some(separator @ (Separator::Semicolon | Separator::Tab))))
                    if decimals::parse(line.trim()).is_some() =>
                {
                    Some((separator, header))
                }
                _ => fields::separator(line, self.width == Some(1)).map(|own| (own, self.line())),
            };
        }
        self.separator.map_or(Separator::Blank, |(separator, _)| separator)
    }

    fn parse(&mut self, line: &str) -> Result<Vec<f64>, Fault> {
        if is_blank(line) {
            return Ok(Vec::new());
        }
        let separator = self.separator(line);
        let texts = fields::split(line, separator, self.width);
        let number = |(text, column): (&&str, usize)| finite(format_args!("value {column}"), text);
        let row = texts.iter().zip(1..).map(number).collect::<Result<_, _>>();
        let row = row.map_err(|fault| match (self.separator, fields::separator(line, false)) {
            (Some((separator, first)), Some(own)) if own != separator => {
                fault.with_hint(format_args!("line {first} separates by {separator}"))
            }
            _ => fault,
        })?;
        self.decimals.check(&texts, separator)?;
        Ok(row)
    }

    fn note_start(&mut self, first_row: &[f64]) {
        let name = self.lines.name();
        if let Some((line, _)) = self.heading {
            self.notes.push(format!("{name}: skipped a title or a header, up to line {line}"));
        }
        if self.width > Some(1) && heading::counts_columns(first_row) {
            let doubt = "read as a point, though it may be column numbers";
            self.notes.push(format!("{name}, line {}: {doubt}", self.line()));
        }
    }

    /// All its numbers, if they are one row or one column of at most `max_length`.
    pub(crate) fn into_vector(mut self, max_length: usize) -> Result<Noted<Vec<f64>>, Error> {
        let mut vector = Vec::new();
        let mut rows = 0;
        while let Some(row) = self.next_row()? {
            vector.extend(row);
            rows += 1;
            if rows > 1 && vector.len() > rows {
                return Err(self.error("a vector must be one row or one column of numbers"));
            }
            if vector.len() > max_length {
                let cause = format_args!("a vector has at most {max_length} numbers");
                return Err(self.lines.place(Fault::new(ErrorKind::TooLarge, cause)));
            }
        }
        Ok(Noted::new(vector, self.notes))
    }
}

/// Reads at most `max_length` numbers, written as one row or as one column.
pub fn read_vector(lines: Lines<'_>, max_length: usize) -> Result<Noted<Vec<f64>>, Error> {
    let lines = lines.expecting("text with one row or one column of numbers");
    NumberRows::new(lines, Some(1)).into_vector(max_length)
}

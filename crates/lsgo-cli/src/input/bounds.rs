//! A table of variables: their bounds, and their names and starting values if it has any.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Result, bail, ensure};
use lsgo_core::Bounds;
use lsgo_core::limits::MAX_DIMENSION;
use lsgo_input::{Column, Lines, Noted, Row, Table};

use crate::format::quoted;

const FORMATS: &str = "a text table with a header that names the columns lower and upper";
const COLUMNS: [Column; 4] = [
    Column::lower_bound("lower"),
    Column::upper_bound("upper"),
    Column::text("name").optional(),
    Column::number("start").optional(),
];

/// A spreadsheet's sum differs from ours by less than this fraction.
const SUM_TOLERANCE: f64 = 1e-9;

#[derive(Debug, PartialEq)]
pub(crate) struct Variables {
    pub(crate) bounds: Bounds,
    /// One for each variable, or none.
    pub(crate) names: Vec<String>,
    pub(crate) start: Option<Vec<f64>>,
}

/// One row.
struct Variable {
    line: usize,
    /// It may be empty.
    name: String,
    lower: f64,
    upper: f64,
    start: Option<f64>,
    /// Whether all its numbers are empty, as they also are in a subheading or a footnote.
    is_only_text: bool,
}

impl Variable {
    fn read(row: &Row<'_>) -> Result<Self> {
        let (lower, upper) = read_limits(row)?;
        let start = row.optional_number("start");
        if let Some(start) = start.filter(|start| !(lower..=upper).contains(start)) {
            bail!(row.error(format_args!("start, {start:?}, is outside [{lower:?}, {upper:?}]")));
        }
        let name = row.text("name").to_owned();
        let is_only_text = ["lower", "upper", "start"].iter().all(|&at| row.text(at).is_empty());
        Ok(Self { line: row.line(), name, lower, upper, start, is_only_text })
    }

    fn is_total(&self, sum_of_uppers: f64) -> bool {
        is_total(&self.name, self.upper, sum_of_uppers)
    }
}

/// Whether a row with this `name` and `number` looks like a spreadsheet's `sum` of those above it.
pub(super) fn is_total(name: &str, number: f64, sum: f64) -> bool {
    name.to_lowercase().starts_with("total")
        && number.is_finite()
        && (number - sum).abs() <= SUM_TOLERANCE * number.abs()
}

/// The numbers in the columns lower and upper.
pub(super) fn read_limits(row: &Row<'_>) -> Result<(f64, f64)> {
    let lower = row.number("lower")?;
    let upper = row.number("upper")?;
    if lower == f64::INFINITY {
        bail!(row.error("lower is inf, which no number reaches; for no bound, write -inf"));
    }
    if upper == f64::NEG_INFINITY {
        bail!(row.error("upper is -inf, which no number reaches; for no bound, write inf"));
    }
    if lower > upper {
        bail!(row.error(format_args!("lower, {lower:?}, is above upper, {upper:?}")));
    }
    Ok((lower, upper))
}

pub(crate) fn read_bounds(path: &Path) -> Result<Variables> {
    read(super::open(path)?).map(super::told)
}

fn read(lines: Lines<'_>) -> Result<Noted<Variables>> {
    let mut table = Table::new(lines.expecting(FORMATS), &COLUMNS)?;
    let rows = read_rows(&mut table)?;
    ensure!(!rows.is_empty(), table.error(None, "there are no variables below the header"));
    let lowers: Vec<_> = rows.iter().map(|row| row.lower).collect();
    let uppers: Vec<_> = rows.iter().map(|row| row.upper).collect();
    let mut notes = table.notes();
    if let Some(row) = rows.iter().find(|row| row.is_only_text) {
        let remark = "a row without numbers, such as this one, is a variable without bounds";
        notes.push(table.error(Some(row.line), remark).to_string());
    }
    let variables = Variables {
        bounds: Bounds::new(lowers, uppers)?,
        start: start(&rows, &table)?,
        names: names(rows),
    };
    Ok(Noted::new(variables, notes))
}

fn read_rows(table: &mut Table<'_>) -> Result<Vec<Variable>> {
    let mut variables = Vec::new();
    let mut lines_of_names = HashMap::new();
    let mut sum_of_uppers = 0.0;
    while let Some(row) = table.next_row()? {
        if variables.len() == MAX_DIMENSION {
            bail!(row.error(format_args!("a problem has at most {MAX_DIMENSION} variables")));
        }
        let variable = Variable::read(&row)?;
        if !variable.name.is_empty()
            && let Some(line) = lines_of_names.insert(variable.name.clone(), row.line())
        {
            let name = quoted(&variable.name, 40);
            bail!(row.error(format_args!("the name {name} is already on line {line}")));
        }
        if variables.len() > 1 && variable.is_total(sum_of_uppers) {
            bail!(row.error("this looks like a row of totals; delete it, or rename the variable"));
        }
        // A spreadsheet's sum skips empty cells and text.
        if variable.upper.is_finite() {
            sum_of_uppers += variable.upper;
        }
        variables.push(variable);
    }
    Ok(variables)
}

/// A fixed variable needs no start.
fn start(rows: &[Variable], table: &Table<'_>) -> Result<Option<Vec<f64>>> {
    if rows.iter().all(|row| row.start.is_none()) {
        return Ok(None);
    }
    if let Some(row) = rows.iter().find(|row| row.start.is_none() && row.lower < row.upper) {
        let cause = "start is empty, but other variables have one; give all or none";
        bail!(table.error(Some(row.line), cause));
    }
    Ok(Some(rows.iter().map(|row| row.start.unwrap_or(row.lower)).collect()))
}

/// Where only some variables have a name, the others are numbered.
fn names(rows: Vec<Variable>) -> Vec<String> {
    if rows.iter().all(|row| row.name.is_empty()) {
        return Vec::new();
    }
    let name = |(index, row): (usize, Variable)| {
        if row.name.is_empty() { format!("x{index}") } else { row.name }
    };
    rows.into_iter().enumerate().map(name).collect()
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn parse(bytes: impl Into<Vec<u8>>) -> Result<Variables, String> {
        let variables = read(Lines::new("file", Cursor::new(bytes.into())));
        variables.map(|noted| noted.value).map_err(|error| error.to_string())
    }

    #[test]
    fn every_usual_form_gives_the_same_variables() {
        let expected = Ok(Variables {
            bounds: Bounds::new([-1.5, 2.0], [3.0, 2.0]).unwrap(),
            names: vec!["Höhe, \"net\"".to_owned(), "b".to_owned()],
            start: Some(vec![0.25, 2.0]),
        });
        for text in [
            "name,lower,upper,start\n\"Höhe, \"\"net\"\"\",-1.5,3,0.25\nb,2,2,2\n",
            "\u{feff}sep=;\r\nLower and upper limits;;;\r\n;;;\r\nSTART;Upper bound;Name;LOWER\r\n0,25;3;Höhe, \"net\";-1,5\r\n\r\n;2;b;2",
            "name;lower (mm);upper [mm];start\nHöhe, \"net\";-1.500;3;0.250\nb;2;2;2",
            "name\tlower limit of old\tlower\tupper\tstart\nHöhe, \"net\"\t7\t-1.5\t3\t0.25\nb\t7\t2\t2\t2",
            "# lower upper name start\n-1.5   3 \"Höhe, \"\"net\"\"\" 0.25\n# fixed\n2 2 b 2\n",
            "\tlower\tupper\tstart\tname\tnote\n0\t-1,5\t3\t0,25\tHöhe, \"net\"\t\"two\nlines\"\n1\t2\t2\t\tb\n",
        ] {
            assert_eq!(parse(text), expected, "{text:?}");
            assert_eq!(
                parse(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()),
                expected
            );
        }
    }

    #[test]
    fn every_way_to_write_no_bound_gives_an_open_side() {
        let infinity = f64::INFINITY;
        let expected = Bounds::new([-infinity, 0.5, -infinity], [3.0, infinity, infinity]).unwrap();
        let spellings =
            [("", ""), ("-inf", "inf"), ("-Inf", "+Infinity"), ("−∞", "∞"), ("None", "NA")];
        for (below, above) in spellings {
            let text = format!(
                "Limits,,\nname,lower,upper\na,{below},3\nb,0.5,{above}\ntotal,{below},{above}\n"
            );
            let with_semicolons = text.replace(',', ";").replace('.', ",");
            for text in [text.replace(',', "\t"), with_semicolons, text] {
                assert_eq!(parse(text.clone()).unwrap().bounds, expected, "{text:?}");
            }
        }
    }

    #[test]
    fn a_row_that_could_be_a_footnote_gets_a_note() {
        let notes = |text: &str| read(Lines::new("file", Cursor::new(text))).unwrap().notes;
        assert!(notes("name,lower,upper\na,0,\nb,-inf,inf\n").is_empty());
        assert!(notes("name,lower,upper\na,0,1\nFrom the manual,,\n")[0].contains("line 3"));
    }

    #[test]
    fn what_is_wrong_or_ambiguous_is_named_with_its_line() {
        for (text, message) in [
            (&b"0,1\n0,1"[..], "the format is unknown; what is read is a text table with a header"),
            (b"lower,upper\n", "no variables below"),
            (b"lower,upper\n0,1\n\n2,1", "line 4: lower, 2.0, is above upper, 1.0"),
            (b"lower,upper\n0,5,1", "line 2: this row has 3 cells, but the header has 2 columns"),
            (b"lower,upper,lower\n0,1,2", "two columns are called lower"),
            (b"lower,upper\n0,nan", "line 2: upper, 'nan', is not a finite number"),
            (b"lower,upper\ninf,inf", "line 2: lower is inf, which no number reaches"),
            (b"lower,upper\n,-inf", "line 2: upper is -inf, which no number reaches"),
            (b"lower,upper,start\n0,,inf", "line 2: start, 'inf', is not a finite number"),
            (b"name,lower,upper\na,0,1\nb,0,\nTotal,,1", "line 4: this looks like a row of"),
            (b"lower,upper\n0", "line 2: this row ends before its upper"),
            (b"lower,upper,start\n0,1,2", "line 2: start, 2.0, is outside [0.0, 1.0]"),
            (b"lower,upper,start\n0,1,\n0,1,1", "line 2: start is empty, but other"),
            (b"name,lower,upper\na,0,1\na,0,1", "line 3: the name 'a' is already on line 2"),
            (
                b"name,lower,upper\na,0,1\nb,0,2\nTotal,0,3",
                "line 4: this looks like a row of totals",
            ),
            (b"name,lower,upper\n#a,0,1", "line 2: this could be a comment or a row"),
            (b"name,lower,upper\nH\xf6he,0,1", "line 2: this name is not Unicode"),
            (b"name,lower,upper\n\"a,0,1\nb,0,1", "line 2: a quotation mark is not closed"),
            (b"lower\tupper\n0\t1,500", "could mark decimals or thousands"),
            (b"lower;upper\n0;1.500", "the point in '1.500' could mark decimals or thousands"),
            (b"Sorted\n0,1\nlower,upper\n0,2", "line 2: this looks like a row, but stands above"),
            (b"lower;upper\n0,5;1.000", "different decimal marks"),
        ] {
            let error = parse(text).unwrap_err();
            assert!(error.contains(message), "{message}: {error}");
        }
    }

    /// Adding up the rows above each of them anew would not end in reasonable time.
    #[test]
    fn many_names_may_begin_with_total() {
        let rows: String = (0..200_000).map(|index| format!("total{index},0,1\n")).collect();
        assert_eq!(parse(format!("name,lower,upper\n{rows}")).unwrap().names.len(), 200_000);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn any_rows_give_a_box_or_name_the_file(rows in "[-0-9e.,; \t\"#xé\r\n]{0,30}", separator in "[,; \t]") {
            match parse(format!("lower{separator}upper{separator}name\n{rows}")) {
                Ok(variables) => prop_assert!([0, variables.bounds.dimension()].contains(&variables.names.len())),
                Err(message) => prop_assert!(message.starts_with("file"), "{message}"),
            }
        }
    }
}

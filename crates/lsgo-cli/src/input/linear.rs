//! A table of linear constraints: one in each row, with a column for each variable that occurs.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Result, bail, ensure};
use lsgo_core::LinearConstraint;
use lsgo_core::limits::MAX_CONSTRAINTS;
use lsgo_input::{Column, Lines, Noted, Row, Table, VariableNames};

use super::bounds::{is_total, read_limits};
use crate::format::quoted;

const FORMATS: &str = "a text table with a header that names variables, lower and upper";
const KEEP_FEASIBLE: [&str; 3] = ["keep_feasible", "keep feasible", "keep-feasible"];
const COLUMNS: [Column; 12] = [
    Column::lower_bound("lower"),
    Column::upper_bound("upper"),
    Column::text(KEEP_FEASIBLE[0]).optional(),
    Column::text(KEEP_FEASIBLE[1]).optional(),
    Column::text(KEEP_FEASIBLE[2]).optional(),
    Column::text("name").optional(),
    Column::text("note").optional(),
    Column::text("notes").optional(),
    Column::text("comment").optional(),
    Column::text("comments").optional(),
    Column::text("remarks").optional(),
    Column::text("description").optional(),
];

/// One row.
struct Condition {
    line: usize,
    /// Each after the index of its column among those of the variables.
    coefficients: Vec<(usize, f64)>,
    lower: f64,
    upper: f64,
    keeps_feasible: bool,
}

impl Condition {
    fn read(row: &Row<'_>) -> Result<Self> {
        let (lower, upper) = read_limits(row)?;
        let mut coefficients = row.other_numbers().to_vec();
        coefficients.retain(|&(_, coefficient)| coefficient != 0.0);
        let condition = Self {
            line: row.line(),
            coefficients,
            lower,
            upper,
            keeps_feasible: keeps_feasible(row)?,
        };
        if condition.has_limit() && condition.coefficients.is_empty() {
            bail!(row.error("this row has a limit, but no coefficient other than 0"));
        }
        Ok(condition)
    }

    /// Of all its numbers. A spreadsheet's sum skips empty cells and text.
    fn sum(&self) -> f64 {
        let limits = [self.lower, self.upper].into_iter().filter(|limit| limit.is_finite());
        self.coefficients.iter().map(|&(_, coefficient)| coefficient).chain(limits).sum()
    }

    fn has_limit(&self) -> bool {
        self.lower.is_finite() || self.upper.is_finite()
    }
}

fn keeps_feasible(row: &Row<'_>) -> Result<bool> {
    let text = KEEP_FEASIBLE.map(|column| row.text(column)).concat();
    match text.to_lowercase().as_str() {
        "yes" | "y" | "true" | "1" | "x" => Ok(true),
        "no" | "n" | "false" | "0" | "" => Ok(false),
        _ => bail!(
            row.error(format_args!("keep_feasible, {}, must be yes or no", quoted(&text, 40)))
        ),
    }
}

/// The constraints on `dimension` variables, which have these `names` or none.
pub(crate) fn read_linear(
    path: &Path,
    dimension: usize,
    names: &[String],
    keeps_all_feasible: bool,
) -> Result<Vec<LinearConstraint>> {
    read(super::open(path)?, dimension, names, keeps_all_feasible).map(super::told)
}

fn read(
    lines: Lines<'_>,
    dimension: usize,
    names: &[String],
    keeps_all_feasible: bool,
) -> Result<Noted<Vec<LinearConstraint>>> {
    let mut table = Table::new(lines.expecting(FORMATS), &COLUMNS)?.with_other_numbers();
    let conditions = read_rows(&mut table)?;
    let variables = variables_of_columns(&table, dimension, names)?;
    let has_limits = conditions.iter().any(Condition::has_limit);
    ensure!(has_limits, table.error(None, "no row below the header has a lower or an upper limit"));
    let mut notes = table.notes();
    if let Some(condition) = conditions.iter().find(|condition| !condition.has_limit()) {
        let remark = "a row without limits, such as this one, is no constraint";
        notes.push(table.error(Some(condition.line), remark).to_string());
    }
    let is_kept = |condition: &Condition| keeps_all_feasible || condition.keeps_feasible;
    if let Some(condition) = conditions.iter().find(|row| is_kept(row) && row.lower == row.upper) {
        let remark = "an equality, such as this one, is not kept feasible during the search";
        notes.push(table.error(Some(condition.line), remark).to_string());
    }
    let constraint = |condition: &Condition| {
        let coefficients = condition.coefficients.iter();
        let coefficients = coefficients.filter_map(|&(column, a)| Some((variables[column]?, a)));
        LinearConstraint::new(coefficients, condition.lower, condition.upper)
            .keep_feasible(is_kept(condition))
    };
    let constraints = conditions.iter().filter(|row| row.has_limit()).map(constraint).collect();
    Ok(Noted::new(constraints, notes))
}

fn read_rows(table: &mut Table<'_>) -> Result<Vec<Condition>> {
    let mut conditions = Vec::new();
    let mut sum = 0.0;
    while let Some(row) = table.next_row()? {
        if conditions.len() == MAX_CONSTRAINTS {
            bail!(row.error(format_args!("a problem has at most {MAX_CONSTRAINTS} constraints")));
        }
        let condition = Condition::read(&row)?;
        if conditions.len() > 1 && is_total(row.text("name"), condition.sum(), sum) {
            bail!(
                row.error("this looks like a row of totals; delete it, or rename the constraint")
            );
        }
        sum += condition.sum();
        conditions.push(condition);
    }
    Ok(conditions)
}

/// The variable of each column that has a heading. Skipping an unknown one would change a constraint.
fn variables_of_columns(
    table: &Table<'_>,
    dimension: usize,
    names: &[String],
) -> Result<Vec<Option<usize>>> {
    let by_name = VariableNames::new(names);
    let numbered: Vec<_> = (0..dimension).map(|index| format!("x{index}")).collect();
    let by_number = VariableNames::new(&numbered);
    let mut headings_of_variables = HashMap::new();
    let mut variables = Vec::new();
    for heading in table.other_headings() {
        let variable = by_name
            .index(heading)
            .or_else(|| by_number.index(heading))
            .or_else(|| by_number.index(&format!("x{heading}")));
        variables.push(variable);
        if heading.is_empty() {
            continue;
        }
        let Some(variable) = variable else {
            bail!(table.error(None, unknown_heading(heading, dimension)));
        };
        if let Some(earlier) = headings_of_variables.insert(variable, heading) {
            let [earlier, heading] = [earlier, heading].map(|text| quoted(text, 40));
            let cause = format!("the columns {earlier} and {heading} are of the same variable");
            bail!(table.error(None, cause));
        }
    }
    Ok(variables)
}

fn unknown_heading(heading: &str, dimension: usize) -> String {
    let shown = quoted(heading, 40);
    if heading.contains(char::REPLACEMENT_CHARACTER) {
        return format!("the heading {shown} is not Unicode; save the file as UTF-8");
    }
    format!(
        "no variable is called {shown}; a heading is a name from --bounds, or x0 to x{}, \
         or else lower, upper, keep_feasible, name or note",
        dimension - 1
    )
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use super::*;

    fn parse(text: &str) -> Result<Noted<Vec<LinearConstraint>>, String> {
        let names = ["Höhe", "b", "c"].map(String::from);
        let lines = Lines::new("file", Cursor::new(text));
        read(lines, 3, &names, false).map_err(|error| error.to_string())
    }

    #[test]
    fn every_usual_form_gives_the_same_constraints() {
        let expected = [
            LinearConstraint::new([(0, 1.5), (2, -1.0)], f64::NEG_INFINITY, 4.0)
                .keep_feasible(true),
            LinearConstraint::new([(2, 2.0)], 1.0, 1.0),
        ];
        for text in [
            "name,Höhe,c,lower,upper,keep_feasible\nroof,1.5,-1,,4,yes\nsum,,2,1,1,\n",
            "Limits;;;;\r\nLower;Upper;Keep feasible;C;HÖHE (mm)\r\n;4;TRUE;-1;1,5\r\n1;1;FALSE;2\r\n",
            "\t0\t1\t2\tlower\tupper\tkeep_feasible\n0\t1.5\t0\t-1\t-inf\t4\t1\n1\t0\t0\t2\t1\t1\t0\n",
            "x2 x0 lower upper keep_feasible\n-1 1.5 - 4 x\n2 0 1 1 no\n",
        ] {
            assert_eq!(parse(text).unwrap().value, expected, "{text:?}");
        }
    }

    #[test]
    fn what_has_no_effect_gets_a_note() {
        let notes = parse("b,lower,upper,keep_feasible\n1,,,\n1,2,2,yes\n").unwrap().notes;
        assert!(notes[0].contains("line 2: a row without limits"), "{notes:?}");
        assert!(notes[1].contains("line 3: an equality"), "{notes:?}");
    }

    #[test]
    fn what_is_wrong_or_ambiguous_is_named() {
        for (text, message) in [
            ("b,upper\n1,2", "lacks lower"),
            ("b,lower,upper\n", "no row below the header"),
            ("d,lower,upper\n1,0,1", "no variable is called 'd'"),
            ("x3,lower,upper\n1,0,1", "or x0 to x2"),
            ("b,x1,lower,upper\n1,1,0,1", "'b' and 'x1' are of the same variable"),
            ("b,lower,upper\n1,2,1", "line 2: lower, 2.0, is above upper"),
            ("b,lower,upper\n0,0,1", "line 2: this row has a limit, but no coefficient"),
            ("b,lower,upper\nnan,0,1", "line 2: the cell under 'b', 'nan', is not a finite"),
            ("b,,lower,upper\n1,2,0,1", "line 2: '2' stands in a column without a heading"),
            ("b,lower,upper,keep_feasible\n1,0,1,maybe", "'maybe', must be yes or no"),
            ("name,b,lower,upper\nu,1,,2\nv,3,1,\nTotal,4,1,2", "line 4: this looks like a row of"),
            ("lower upper b c\n0 1 5", "line 2: this row has 3 cells"),
            ("b;c;lower;upper\n0,5;1.5;0;1", "different decimal marks"),
        ] {
            let error = parse(text).unwrap_err();
            assert!(error.contains(message), "{message}: {error}");
        }
    }
}

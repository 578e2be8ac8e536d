//! Numbers and tables for people.

use lsgo_core::{Partition, Pattern};
use lsgo_grouping::Accuracy;
pub(crate) use lsgo_input::{printable, quoted, shortened};

/// `1,234,567`.
pub(crate) fn count(number: u64) -> String {
    indicatif::HumanCount(number).to_string()
}

/// `1 group`, `2 groups`.
pub(crate) fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", count(number), if number == 1 { "" } else { "s" })
}

/// `1.2346e+07`: five digits, and an exponent that lines up.
pub(crate) fn value(number: f64) -> String {
    let text = format!("{number:.4e}");
    match text.split_once('e').map(|(digits, exponent)| (digits, exponent.parse::<i32>())) {
        Some((digits, Ok(exponent))) => format!("{digits}e{exponent:+03}"),
        _ => text,
    }
}

/// `3 groups of 25 to 50 variables, 900 separable variables`.
pub(crate) fn partition(partition: &Partition) -> String {
    let sizes = || partition.groups().iter().map(Vec::len);
    let groups = counted(partition.groups().len() as u64, "group");
    let mut parts = vec![match (sizes().min(), sizes().max()) {
        (Some(least), Some(most)) if least < most => {
            format!("{groups} of {least} to {most} variables")
        }
        (Some(size), _) => format!("{groups} of {size} variables"),
        (None, _) => "no interacting variables".to_owned(),
    }];
    for (variables, kind) in
        [(partition.separable(), "separable"), (partition.undecided(), "undecided")]
    {
        if !variables.is_empty() {
            parts.push(counted(variables.len() as u64, &format!("{kind} variable")));
        }
    }
    parts.join(", ")
}

/// `200 rows, 598 nonzeros, 3 evaluations per Jacobian`.
pub(crate) fn pattern(pattern: &Pattern) -> String {
    let rows = counted((pattern.objective.len() + pattern.constraints.len()) as u64, "row");
    let nonzeros = counted(pattern.nonzeros() as u64, "nonzero");
    format!("{rows}, {nonzeros}, {} per Jacobian", counted(pattern.colors as u64, "evaluation"))
}

/// `99.8 % (1 variable misplaced)`.
pub(crate) fn accuracy(accuracy: Accuracy) -> String {
    let misplaced = counted(accuracy.misplaced as u64, "variable");
    format!("{:.1} % ({misplaced} misplaced)", 100.0 * accuracy.share())
}

/// `0-3 7 9`: runs of three or more are shortened.
pub(crate) fn indices(variables: &[usize]) -> String {
    let run = |run: &[usize]| match run {
        [first, _, .., last] => format!("{first}-{last}"),
        _ => run.iter().map(usize::to_string).collect::<Vec<_>>().join(" "),
    };
    variables.chunk_by(|a, b| a + 1 == *b).map(run).collect::<Vec<_>>().join(" ")
}

/// Rows in columns. `alignment` has an `l` or an `r` for each column.
pub(crate) fn table(alignment: &str, rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter().filter_map(|row| Some(row.get(column)?.chars().count())).max().unwrap_or(0)
    };
    let columns: Vec<_> =
        alignment.chars().enumerate().map(|(at, side)| (side, width(at))).collect();
    let cell = |(cell, &(side, width)): (&String, &(char, usize))| match side {
        'r' => format!("  {cell:>width$}"),
        _ => format!("  {cell:<width$}"),
    };
    let line = |row: &Vec<String>| row.iter().zip(&columns).map(cell).collect::<String>();
    rows.iter().map(|row| line(row).trim_end().to_owned()).collect::<Vec<_>>().join("\n")
}

/// Lines of a label and a text.
pub(crate) fn facts<'a>(facts: impl IntoIterator<Item = (&'a str, String)>) -> String {
    let rows: Vec<_> =
        facts.into_iter().map(|(label, text)| vec![label.to_owned(), text]).collect();
    table("ll", &rows)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_line_up() {
        let shown = [12_345_678.0, 0.0, -1e-120, f64::INFINITY].map(value);
        assert_eq!(shown, ["1.2346e+07", "0.0000e+00", "-1.0000e-120", "inf"]);
    }

    #[test]
    fn a_pattern_counts_the_rows_of_both_kinds() {
        let found = Pattern::new(vec![vec![0, 1], vec![2]], vec![vec![1]], 2);
        assert_eq!(pattern(&found), "3 rows, 4 nonzeros, 2 evaluations per Jacobian");
    }

    #[test]
    fn runs_of_indices_are_shortened() {
        assert_eq!(indices(&[0, 1, 2, 3, 5, 6, 9]), "0-3 5 6 9");
    }
}

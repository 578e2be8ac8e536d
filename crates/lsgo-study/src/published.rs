//! The figures in the tables of the five papers.

use std::sync::LazyLock;

/// One number of a paper's table.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Figure {
    /// The paper, such as `chen2010`.
    pub paper: &'static str,
    /// The table's number or name in it.
    pub table: &'static str,
    /// An algorithm or a grouping by its name in the catalog, or a comparison of some.
    pub column: &'static str,
    /// The problem, such as `cec2010:f4`.
    pub problem: &'static str,
    /// `separable` or `nonseparable` if it is of that part of the value; otherwise empty.
    pub part: &'static str,
    /// What it is, such as `mean` or `std`.
    pub statistic: &'static str,
    /// The number.
    pub value: f64,
    /// A word for why it is a poor target, if it is.
    pub doubt: Option<&'static str>,
}

/// Every figure, by paper and table. The crate's `data/README.md` has the sources.
pub fn figures() -> &'static [Figure] {
    static FIGURES: LazyLock<Vec<Figure>> =
        LazyLock::new(|| include_str!("../data/papers.csv").lines().skip(1).map(parse).collect());
    &FIGURES
}

fn parse(line: &'static str) -> Figure {
    let mut fields = line.split(',');
    let [paper, table, column, problem, part, statistic, value, doubt] =
        std::array::from_fn(|_| fields.next().unwrap_or_default());
    let (value, doubt) =
        (value.parse().unwrap_or(f64::NAN), Some(doubt).filter(|doubt| !doubt.is_empty()));
    Figure { paper, table, column, problem, part, statistic, value, doubt }
}

/// The published mean of `algorithm` on `problem`: the first that is not in doubt, or else the first.
pub fn mean(problem: &str, algorithm: &str) -> Option<&'static Figure> {
    let is_wanted = |f: &&Figure| {
        (f.problem, f.column, f.part, f.statistic) == (problem, algorithm, "", "mean")
    };
    figures().iter().filter(is_wanted).min_by_key(|figure| figure.doubt.is_some())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_figure_is_a_number_of_a_known_problem() {
        assert!(
            figures()
                .iter()
                .all(|f| f.value.is_finite() && f.problem.parse::<lsgo_bench::ProblemId>().is_ok())
        );
    }

    #[test]
    fn a_sound_mean_goes_before_a_swapped_one() {
        assert_eq!(
            mean("cec2010:f4", "mlcc").map(|f| (f.paper, f.value)),
            Some(("li2014", 9.61e12))
        );
    }
}

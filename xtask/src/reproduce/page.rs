//! The page of one paper: our figures beside the published ones.

use std::collections::BTreeSet;
use std::fmt::Write;

use lsgo_bench::ProblemId;
use lsgo_study::plot::{LinePlot, Series, Svg};
use lsgo_study::published::{self, Figure};
use lsgo_study::text::{grouped, scientific};
use lsgo_study::{Entry, Table};

use super::lab::{Data, Lab};
use super::measure::{Place, measure};

/// With more columns than this, a table's statistics go below each other.
const MAX_COLUMNS: usize = 9;

pub struct Page {
    pub paper: &'static str,
    title: &'static str,
    body: String,
    pub figures: Vec<(String, Svg)>,
    /// Whether each sound mean agrees.
    verdicts: Vec<bool>,
    doubts: BTreeSet<&'static str>,
}

/// The layout of one of a paper's tables.
pub struct Layout<'a> {
    /// Its name among the published figures.
    pub table: &'a str,
    pub problems: &'a [ProblemId],
    pub parts: &'a [&'a str],
    pub columns: &'a [&'a str],
    pub statistics: &'a [&'a str],
}

impl<'a> Layout<'a> {
    pub fn new(
        table: &'a str,
        problems: &'a [ProblemId],
        columns: &'a [&'a str],
        statistics: &'a [&'a str],
    ) -> Self {
        Self { table, problems, parts: &[""], columns, statistics }
    }
}

/// Within three published deviations, or within a factor of 3, or both below 1e-8.
fn agrees(ours: f64, published: f64, deviation: Option<f64>) -> bool {
    let (low, high) = (ours.min(published), ours.max(published));
    deviation.is_some_and(|deviation| high - low <= 3.0 * deviation)
        || high <= 3.0 * low
        || high < 1e-8
}

fn show(statistic: &str, value: f64) -> String {
    match statistic {
        "mean" | "median" | "std" => scientific(value),
        "outcome" => ["loss", "tie", "win"][(value + 1.0) as usize].to_owned(),
        "p_value" => format!("{value:.4}"),
        "accuracy" => format!("{value:.1} %"),
        _ => grouped(value.round() as u64),
    }
}

pub fn function_name(id: ProblemId) -> String {
    let prime = if id.suite() == lsgo_bench::Suite::Cec2010Imbalanced { "′" } else { "" };
    format!("f{prime}{}", id.number())
}

impl Page {
    pub fn new(paper: &'static str, title: &'static str) -> Self {
        Self {
            paper,
            title,
            body: String::new(),
            figures: Vec::new(),
            verdicts: Vec::new(),
            doubts: BTreeSet::new(),
        }
    }

    /// The sound means that were compared, and those of them that agree.
    pub fn agreement(&self) -> (usize, usize) {
        (self.verdicts.len(), self.verdicts.iter().filter(|&&agrees| agrees).count())
    }

    /// How many sound means the paper has.
    pub fn sound_means(&self) -> usize {
        published::figures()
            .iter()
            .filter(|f| (f.paper, f.statistic, f.doubt) == (self.paper, "mean", None))
            .count()
    }

    /// Starts a section. The `caption` is Markdown.
    pub fn section(&mut self, heading: &str, caption: &str) {
        let _ = write!(self.body, "\n## {heading}\n\n{caption}\n");
    }

    pub fn table(&mut self, table: &Table) {
        let _ = write!(self.body, "\n{}", table.markdown());
    }

    pub fn figure(&mut self, name: &str, description: &str, panels: &[Svg]) {
        let file = format!("{}-{name}.svg", self.paper);
        let _ = write!(self.body, "\n![{description}]({file})\n");
        self.figures.push((file, Svg::grid(description, 2, panels)));
    }

    pub fn published(&self, table: &str, place: Place<'_>) -> Option<&'static Figure> {
        let wanted = (self.paper, table, place.column, place.part, place.statistic);
        let problem = place.problem.to_string();
        published::figures().iter().find(|f| {
            (f.paper, f.table, f.column, f.part, f.statistic) == wanted && f.problem == problem
        })
    }

    fn entry(&mut self, data: &Data<'_>, table: &str, place: Place<'_>) -> Entry {
        let ours = measure(data, place).unwrap_or(f64::NAN);
        let text = if ours.is_nan() { "–".to_owned() } else { show(place.statistic, ours) };
        let Some(figure) = self.published(table, place) else {
            return format!("{text} / –").into();
        };
        let text = format!("{text} / {}", show(place.statistic, figure.value));
        if let Some(doubt) = figure.doubt {
            self.doubts.insert(doubt);
            return format!("{text} ({doubt})").into();
        }
        let deviation =
            self.published(table, Place { statistic: "std", ..place }).map(|figure| figure.value);
        let is_miss =
            place.statistic == "mean" && (ours.is_nan() || !agrees(ours, figure.value, deviation));
        self.verdicts.extend((place.statistic == "mean").then_some(!is_miss));
        Entry::from(if is_miss { text + " ✗" } else { text }).bold(is_miss)
    }

    /// Adds one of the paper's tables, each cell as ours / published.
    pub fn compare(
        &mut self,
        data: &Data<'_>,
        Layout { table: name, problems, parts, columns, statistics }: Layout<'_>,
    ) {
        let is_stacked = columns.len() * statistics.len() > MAX_COLUMNS;
        let rows_of_statistics: Vec<_> =
            statistics.chunks(if is_stacked { 1 } else { statistics.len() }).collect();
        let title = |column: &str, statistic: &str| match is_stacked || statistics.len() == 1 {
            true => column.to_owned(),
            false => format!("{column} {}", statistic.replace('_', " ")),
        };
        let titles = columns.iter().flat_map(|column| {
            rows_of_statistics[0].iter().map(|statistic| title(column, statistic))
        });
        let mut table = Table::new(&["function"], titles);
        for (&problem, &part) in
            problems.iter().flat_map(|problem| parts.iter().map(move |part| (problem, part)))
        {
            for &statistics in &rows_of_statistics {
                let label = format!(
                    "{} {part}{}",
                    function_name(problem),
                    if is_stacked { statistics[0] } else { "" }
                );
                let places = columns.iter().flat_map(|&column| {
                    statistics.iter().map(move |&statistic| Place {
                        problem,
                        part,
                        column,
                        statistic,
                    })
                });
                table.push(
                    [label.trim().into()]
                        .into_iter()
                        .chain(places.map(|place| self.entry(data, name, place))),
                );
            }
        }
        self.table(&table);
    }

    pub fn markdown(&self, lab: &Lab) -> String {
        let (Self { title, paper, body, .. }, (sound, agreeing)) = (self, self.agreement());
        let doubts = if self.doubts.is_empty() {
            ""
        } else {
            " A word in brackets marks a published figure that is [in doubt](../../crates/lsgo-study/data/README.md), and is not counted."
        };
        format!(
            "# {title}\n\nWritten by `cargo xtask reproduce {paper}`. {}\n\n\
             Each cell is **ours / published**, under published accounting. **{agreeing} of {sound}** sound means \
             agree, and ✗ marks the others.{doubts}\n{body}",
            lab.description(),
        )
    }
}

/// The mean error of each of `algorithms` over a run, with its published end.
pub fn convergence(data: &Data<'_>, problem: ProblemId, algorithms: &[&str]) -> Svg {
    let series = |&algorithm: &&str| {
        let curves: Vec<_> = data.runs(problem, algorithm).iter().map(|run| &run.history).collect();
        let published = published::mean(&problem.to_string(), algorithm).map(|figure| figure.value);
        Series::mean(algorithm, &curves, |curve| &curve.scores).published(published)
    };
    LinePlot::convergence(function_name(problem), "mean error")
        .with(algorithms.iter().map(series))
        .draw()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mean_agrees_by_any_of_the_three_rules() {
        assert!(agrees(3.0, 1.0, None) && agrees(0.1, 7.0, Some(2.4)) && agrees(0.0, 9e-9, None));
        assert!(
            !agrees(3.1, 1.0, Some(0.5)) && !agrees(1.0, 3.1, None) && !agrees(0.0, 2e-8, None)
        );
    }
}

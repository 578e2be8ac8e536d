//! Our figure for any place in a paper's table.

use lsgo_bench::ProblemId;
use lsgo_core::Problem;
use lsgo_study::stats::{RankSum, Summary};
use lsgo_study::{Efforts, GroupingSummary, Run};

use super::lab::Data;

/// A place in a table, in the words of the published figures.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub problem: ProblemId,
    pub part: &'a str,
    pub column: &'a str,
    pub statistic: &'a str,
}

/// The final error of each run, or one `part` of its value.
pub fn sample(data: &Data<'_>, problem: ProblemId, algorithm: &str, part: &str) -> Vec<f64> {
    let value = |run: &Run| match part {
        "separable" => run.history.separable.last().copied(),
        "nonseparable" => run.history.nonseparable.last().copied(),
        _ => Some(run.score()),
    };
    data.runs(problem, algorithm).iter().filter_map(value).collect()
}

pub fn measure(data: &Data<'_>, place: Place<'_>) -> Option<f64> {
    let Place { problem, part, column, statistic } = place;
    let of = |algorithm| sample(data, problem, algorithm, part);
    if let Some((first, others)) = column.split_once(" vs ") {
        let tests = others.split(" and ").map(|other| RankSum::new(&of(first), &of(other)));
        return match statistic {
            // Chen et al. count a win only against all others, at the 5 % level.
            "outcome" => tests.map(|test| test.outcome(0.05)).min().map(f64::from),
            _ => tests.map(|test| test.p_lower).next(),
        };
    }
    match statistic {
        "mean" => Summary::of(&of(column)).map(|summary| summary.mean),
        "median" => Summary::of(&of(column)).map(|summary| summary.median),
        "std" => Summary::of(&of(column)).map(|summary| summary.deviation),
        "phases" => {
            let phases: Vec<_> = data
                .records(problem, column)
                .iter()
                .filter_map(|record| phases(&record.efforts, part))
                .collect();
            Summary::of(&phases).map(|summary| summary.mean)
        }
        _ => median_grouping(data, place),
    }
}

/// The phases of the group that ends with most interacting variables, or the mean of the others'.
fn phases(efforts: &Efforts, part: &str) -> Option<f64> {
    let (_, &heavy) = efforts.interacting.iter().zip(&efforts.phases).max()?;
    let others =
        (efforts.phases.iter().sum::<u64>() - heavy) as f64 / (efforts.phases.len() - 1) as f64;
    Some(if part == "separable" { others } else { heavy as f64 })
}

fn median_grouping(
    data: &Data<'_>,
    Place { problem, column, statistic, .. }: Place<'_>,
) -> Option<f64> {
    let function = data.lab().instance(problem).build().ok()?;
    let truth = function.structure()?;
    if column == "ideal" {
        return Some((truth.groups().len() + truth.separable().len()) as f64);
    }
    let figure = |grouping: GroupingSummary| {
        let (captured, misplaced) = (grouping.captured? as f64, grouping.misplaced? as f64);
        Some(match statistic {
            "groups" => (grouping.groups + grouping.separable) as f64,
            "nonseparable_groups" => grouping.groups as f64,
            "evaluations" => grouping.evaluations as f64,
            "misplaced" => misplaced,
            "accuracy" => 100.0 * captured / (captured + misplaced),
            "captured_separable" => grouping.separable as f64,
            "captured_nonseparable" => {
                if truth.groups().is_empty() {
                    0.0
                } else {
                    captured
                }
            }
            _ => return None,
        })
    };
    let runs = data.runs(problem, if column == "dg" { "decc-dg" } else { column });
    Summary::of(&runs.iter().filter_map(|run| figure(run.grouping?)).collect::<Vec<_>>())
        .map(|summary| summary.median)
}

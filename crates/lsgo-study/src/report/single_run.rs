//! The page of one run: its convergence, and where its budget went.

use std::cmp::Reverse;

use lsgo_core::{Effort, Outcome};
use lsgo_plot::{Page, Svg, bars};

use crate::plot::{LinePlot, Series, sparsity};
use crate::text::{counted, grouped, scientific};
use crate::{Curve, Table};

/// Past this many groups, the lightest share one bar.
const MAX_BARS: usize = 24;
const MAX_ROWS: usize = 2000;

/// An HTML page on one run that works offline.
pub fn run_page(title: &str, outcome: &Outcome) -> String {
    let mut page = Page::new(title);
    let measure = if outcome.error.is_some() { "error" } else { "value" };
    let summary = format!(
        "The {measure} is {} after {} evaluations ({} objective calls). Seed {}; stop reason: {}; {:.2} s.",
        scientific(outcome.error.unwrap_or(outcome.best_value)),
        grouped(outcome.evaluations),
        grouped(outcome.objective_calls),
        outcome.seed,
        outcome.stop_reason,
        outcome.elapsed.as_secs_f64(),
    );
    page.text("p", &summary);
    roughness(outcome).for_each(|sentence| page.text("p", &sentence));
    outcome.notes.iter().for_each(|note| page.text("p class=gaps", &format!("Note: {note}.")));
    page.add(format_args!(
        "<div class=pair>{}{}</div>",
        convergence(outcome, measure),
        budget(outcome)
    ));
    if let Some(drawing) = sparsity("What depends on which variable", outcome) {
        page.add(drawing);
    }
    let efforts = &outcome.findings.efforts;
    if !efforts.is_empty() {
        let mut table = Table::new(&["group"], ["variables", "phases", "evaluations", "gain"]);
        for (index, effort) in efforts.iter().enumerate().take(MAX_ROWS) {
            let counts =
                [effort.variables.len() as u64, effort.phases, effort.evaluations].map(grouped);
            table.push(
                [name(index, effort)].into_iter().chain(counts).chain([scientific(effort.gain)]),
            );
        }
        page.text(
            "h2",
            &if efforts.len() > MAX_ROWS {
                format!("The first {MAX_ROWS} groups")
            } else {
                "Groups".to_owned()
            },
        );
        page.add(table.html());
    }
    page.finish()
}

/// Sentences on what the run found out about an objective that is not exact.
fn roughness(outcome: &Outcome) -> impl Iterator<Item = String> {
    let Outcome { estimate, findings, .. } = outcome;
    let estimate = estimate.map(|estimate| {
        format!(
            "The estimate of the result's value is {}, with a standard error of {}, from {}.",
            scientific(estimate.value),
            scientific(estimate.standard_error),
            counted(estimate.repeats, "repeat"),
        )
    });
    let noise = findings.noise.map(|noise| {
        format!("The noise near the result has a standard deviation of {}.", scientific(noise))
    });
    let failures = (findings.failures > 0)
        .then(|| format!("Of the objective calls, {} failed.", grouped(findings.failures)));
    [estimate, noise, failures].into_iter().flatten()
}

fn name(index: usize, effort: &Effort) -> String {
    format!("{} {index}", if effort.is_separable { "separable" } else { "group" })
}

fn convergence(outcome: &Outcome, measure: &str) -> Svg {
    let curve = Curve::new(&outcome.history);
    let has_both = [&curve.separable, &curve.nonseparable]
        .iter()
        .all(|part| part.iter().any(|&value| value != 0.0));
    let parts = has_both.then(|| {
        [
            Series::mean("separable part", &[&curve], |c| &c.separable),
            Series::mean("non-separable part", &[&curve], |c| &c.nonseparable),
        ]
    });
    LinePlot::convergence("Convergence", measure)
        .with([Series::median(measure, &[&curve])])
        .with(parts.into_iter().flatten())
        .draw()
}

fn budget(outcome: &Outcome) -> Svg {
    let findings = &outcome.findings;
    let label = |(index, effort): (usize, &Effort)| {
        (
            format!("{} ({})", name(index, effort), counted(effort.variables.len(), "variable")),
            effort.evaluations,
        )
    };
    let mut spending: Vec<_> = findings.efforts.iter().enumerate().map(label).collect();
    spending.sort_by_key(|&(_, evaluations)| Reverse(evaluations));
    if spending.len() > MAX_BARS + 1 {
        let others = spending.split_off(MAX_BARS);
        spending
            .push((counted(others.len(), "other group"), others.iter().map(|other| other.1).sum()));
    }
    spending.insert(0, ("finding the groups".to_owned(), findings.grouping_evaluations));
    let rest = outcome.evaluations.saturating_sub(spending.iter().map(|item| item.1).sum());
    spending.push((
        if findings.efforts.is_empty() { "all variables at once" } else { "outside these phases" }
            .to_owned(),
        rest,
    ));
    let bar = |(label, evaluations): (String, u64)| {
        let share = 100.0 * evaluations as f64 / outcome.evaluations as f64;
        (label, share, format!("{share:.1} %"))
    };
    bars(
        "Where the budget went",
        &spending.into_iter().filter(|item| item.1 > 0).map(bar).collect::<Vec<_>>(),
    )
}

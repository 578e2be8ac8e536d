//! The tables of a report, and the sentences that explain them.

use super::analysis::{Analysis, Entrant, LEVEL, ProblemAnalysis};
use crate::stats::Summary;
use crate::text::{counted, grouped, scientific};
use crate::{Entry, Table};

/// A table with a column for each algorithm is of no use past this many.
const MAX_COLUMNS: usize = 50;

pub(super) const STATISTICS: [&str; 5] = ["best", "median", "worst", "mean", "std"];

pub(super) fn statistics(summary: &Summary) -> [f64; 5] {
    [summary.best, summary.median, summary.worst, summary.mean, summary.deviation]
}

/// Each milestone with the summary of the runs there.
pub(super) fn at_milestones(
    problem: &ProblemAnalysis<'_>,
    entrant: &Entrant<'_>,
) -> Vec<(u64, Summary)> {
    let summary = |(at, &milestone): (usize, &u64)| {
        let scores: Vec<_> = entrant.cell.runs.iter().map(|run| run.scores[at]).collect();
        Some((milestone, Summary::of(&scores)?))
    };
    problem.info.milestones.iter().enumerate().filter_map(summary).collect()
}

fn record([wins, ties, losses]: [usize; 3]) -> String {
    format!("{wins} / {ties} / {losses}")
}

pub(super) fn ranking(analysis: &Analysis<'_>) -> Option<Table> {
    let mut table =
        Table::new(&["algorithm"], ["mean rank", "wins / ties / losses", "among the best on"]);
    for standing in &analysis.ranking {
        let rank = format!("{:.2}", standing.mean_rank);
        table.push([
            standing.info.label.clone(),
            rank,
            record(standing.record),
            standing.best_on.to_string(),
        ]);
    }
    (!analysis.ranking.is_empty()).then_some(table)
}

pub(super) fn ranking_note(analysis: &Analysis<'_>) -> String {
    if analysis.ranking.is_empty() {
        return "There is no ranking, because no problem has runs of every algorithm.".to_owned();
    }
    let mut note = format!(
        "Friedman ranks of the mean results on {}",
        counted(analysis.ranked_problems, "problem")
    );
    if analysis.ranked_problems < analysis.problems.len() {
        note += ", those with runs of every algorithm";
    }
    note += "; 1 is the best possible.";
    let is_ranked = |label: &String| analysis.ranking.iter().any(|s| s.info.label == *label);
    if !analysis.results.superseded.keys().all(is_ranked) {
        note += " An earlier revision that lacks some problems is left out.";
    }
    note.extend(
        analysis.friedman_p_value.map(|p| format!(" Friedman's test gives p = {}.", scientific(p))),
    );
    note += &format!(
        " Wins and losses count the pairs that differ in a two-sided rank-sum test at the {LEVEL} \
         level, after Holm's correction over the pairs on each problem."
    );
    if !analysis.problems.iter().all(ProblemAnalysis::has_power) {
        note += " With so few runs for so many algorithms, that test may find no difference however large it is.";
    }
    note
}

pub(super) const BOLD_NOTE: &str = "Bold marks the significantly best: those that no other algorithm beats, where at least one is beaten.";

/// Wins, ties and losses of each row against each column, on all problems that both have run.
pub(super) fn head_to_head(analysis: &Analysis<'_>) -> Option<Table> {
    let (ranking, count) = (&analysis.ranking, analysis.results.algorithms().len());
    if !(3..=MAX_COLUMNS).contains(&ranking.len()) {
        return None;
    }
    let mut records = vec![[0; 3]; count * count];
    for problem in &analysis.problems {
        for pair in &problem.comparisons {
            let [first, second] = [pair.first, pair.second].map(|at| problem.entrants[at].position);
            records[first * count + second][pair.result()] += 1;
            records[second * count + first][2 - pair.result()] += 1;
        }
    }
    let mut table =
        Table::new(&["wins / ties / losses against"], ranking.iter().map(|s| &s.info.label));
    for row in ranking {
        let against = |column: usize| {
            if column == row.position {
                String::new()
            } else {
                record(records[row.position * count + column])
            }
        };
        table.push(
            [row.info.label.clone()].into_iter().chain(ranking.iter().map(|s| against(s.position))),
        );
    }
    Some(table)
}

/// The mean and the deviation of every algorithm on every problem.
pub(super) fn overview(analysis: &Analysis<'_>) -> Option<Table> {
    let algorithms = Some(analysis.results.algorithms()).filter(|all| all.len() <= MAX_COLUMNS)?;
    let mut table = Table::new(&["problem"], algorithms.iter().map(|info| &info.label));
    for problem in &analysis.problems {
        let entry = |position| match problem.entrant(position) {
            None => Entry::from("–"),
            Some(Entrant { summary: Summary { mean, count: 1, .. }, .. }) => {
                scientific(*mean).into()
            }
            Some(Entrant { summary, is_best, .. }) => Entry::from(format!(
                "{} ± {}",
                scientific(summary.mean),
                scientific(summary.deviation)
            ))
            .bold(*is_best),
        };
        table.push(
            [Entry::from(&problem.info.label)].into_iter().chain((0..algorithms.len()).map(entry)),
        );
    }
    (!analysis.problems.is_empty()).then_some(table)
}

/// The final results on one problem, beside the published means where there are any.
pub(super) fn results(problem: &ProblemAnalysis<'_>) -> Table {
    let has_published = problem.entrants.iter().any(|entrant| entrant.published.is_some());
    let titles =
        ["runs"].into_iter().chain(STATISTICS).chain(has_published.then_some("published mean"));
    let mut table = Table::new(&["algorithm"], titles);
    for entrant in &problem.entrants {
        let published = entrant.published.map(|figure| {
            format!(
                "{} ({}{})",
                scientific(figure.value),
                figure.paper,
                if figure.doubt.is_some() { ", in doubt" } else { "" }
            )
        });
        let ours = [entrant.info.label.clone(), entrant.summary.count.to_string()]
            .into_iter()
            .chain(statistics(&entrant.summary).map(scientific));
        table.push(
            ours.map(|text| Entry::from(text).bold(entrant.is_best))
                .chain(published.map(Entry::from)),
        );
    }
    table
}

/// The competitions' table for one problem.
pub(super) fn milestones(problem: &ProblemAnalysis<'_>) -> Table {
    let mut table = Table::new(&["algorithm"], ["evaluations"].into_iter().chain(STATISTICS));
    for entrant in &problem.entrants {
        for (index, (milestone, summary)) in at_milestones(problem, entrant).into_iter().enumerate()
        {
            let label = if index == 0 { entrant.info.label.clone() } else { String::new() };
            let is_bold = entrant.is_best && milestone == problem.info.budget;
            let figures =
                statistics(&summary).map(|figure| Entry::from(scientific(figure)).bold(is_bold));
            table.push([label, grouped(milestone)].map(Entry::from).into_iter().chain(figures));
        }
    }
    table
}

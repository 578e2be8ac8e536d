//! The statistics that every form of the report shows.

use rayon::prelude::*;

use crate::published::{self, Figure};
use crate::stats::{Friedman, RankSum, Summary, holm};
use crate::{AlgorithmInfo, Cell, ProblemInfo, Results};

/// The level of significance, after Holm's correction over the pairs on one problem.
pub(super) const LEVEL: f64 = 0.05;

pub(super) struct Analysis<'a> {
    pub(super) results: &'a Results,
    /// Those that have a run.
    pub(super) problems: Vec<ProblemAnalysis<'a>>,
    /// The best first. It is empty if no problem has runs of all algorithms that have any.
    pub(super) ranking: Vec<Standing<'a>>,
    pub(super) ranked_problems: usize,
    pub(super) friedman_p_value: Option<f64>,
}

pub(super) struct ProblemAnalysis<'a> {
    pub(super) info: &'a ProblemInfo,
    /// The algorithms that have a run.
    pub(super) entrants: Vec<Entrant<'a>>,
    pub(super) comparisons: Vec<Comparison>,
}

pub(super) struct Entrant<'a> {
    /// The algorithm's position in the study.
    pub(super) position: usize,
    pub(super) info: &'a AlgorithmInfo,
    pub(super) cell: &'a Cell,
    pub(super) summary: Summary,
    /// Nothing beats it here, but something is beaten.
    pub(super) is_best: bool,
    pub(super) published: Option<&'static Figure>,
}

/// Two entrants by their positions.
pub(super) struct Comparison {
    pub(super) first: usize,
    pub(super) second: usize,
    pub(super) test: RankSum,
    pub(super) corrected: f64,
}

pub(super) struct Standing<'a> {
    pub(super) position: usize,
    pub(super) info: &'a AlgorithmInfo,
    pub(super) mean_rank: f64,
    pub(super) record: [usize; 3],
    pub(super) best_on: usize,
}

impl Comparison {
    /// 0 if the first wins, 1 for a tie, and 2 if it loses.
    pub(super) fn result(&self) -> usize {
        (1 - RankSum { p_value: self.corrected, ..self.test }.outcome(LEVEL)) as usize
    }
}

impl<'a> ProblemAnalysis<'a> {
    fn new(results: &'a Results, problem: &'a ProblemInfo) -> Self {
        let entrant = |(position, info): (usize, &'a AlgorithmInfo)| {
            let cell = results.cell(&problem.label, &info.label)?;
            let (summary, published) =
                (Summary::of(&cell.scores())?, published_mean(problem, info));
            Some(Entrant { position, info, cell, summary, is_best: false, published })
        };
        let entrants: Vec<_> =
            results.algorithms().iter().enumerate().filter_map(entrant).collect();
        let scores: Vec<_> = entrants.iter().map(|entrant| entrant.cell.scores()).collect();
        let pairs = (0..scores.len())
            .flat_map(|first| (first + 1..scores.len()).map(move |second| (first, second)));
        let compare = |(first, second): (usize, usize)| Comparison {
            first,
            second,
            test: RankSum::new(&scores[first], &scores[second]),
            corrected: 1.0,
        };
        let mut comparisons: Vec<_> = pairs.map(compare).collect();
        let corrected = holm(&comparisons.iter().map(|pair| pair.test.p_value).collect::<Vec<_>>());
        for (pair, corrected) in comparisons.iter_mut().zip(corrected) {
            pair.corrected = corrected;
        }
        let positions: Vec<_> = entrants.iter().map(|entrant| entrant.position).collect();
        let mut analysis = Self { info: problem, entrants, comparisons };
        let records = analysis.records_among(&positions);
        for (at, entrant) in analysis.entrants.iter_mut().enumerate() {
            entrant.is_best = is_best(&records, at);
        }
        analysis
    }

    /// The wins, ties and losses that the algorithms at some increasing `positions` have among them.
    fn records_among(&self, positions: &[usize]) -> Vec<[usize; 3]> {
        let place = |entrant: usize| positions.binary_search(&self.entrants[entrant].position);
        let mut records = vec![[0; 3]; positions.len()];
        for pair in &self.comparisons {
            if let (Ok(first), Ok(second)) = (place(pair.first), place(pair.second)) {
                records[first][pair.result()] += 1;
                records[second][2 - pair.result()] += 1;
            }
        }
        records
    }

    /// The entrants at these `positions`, if all have a run.
    fn all_of(&self, positions: &[usize]) -> Option<Vec<&Entrant<'a>>> {
        positions.iter().map(|&position| self.entrant(position)).collect()
    }

    pub(super) fn entrant(&self, position: usize) -> Option<&Entrant<'a>> {
        self.entrants
            .binary_search_by_key(&position, |entrant| entrant.position)
            .ok()
            .map(|at| &self.entrants[at])
    }

    /// What the figures are of.
    pub(super) fn measure(&self) -> &'static str {
        let runs = self.entrants.iter().flat_map(|entrant| &entrant.cell.runs);
        if runs.into_iter().any(|run| run.error.is_some()) { "error" } else { "value" }
    }

    /// Whether the corrected test would see even samples that do not overlap at all.
    pub(super) fn has_power(&self) -> bool {
        let most =
            self.entrants.iter().map(|entrant| entrant.summary.count).max().unwrap_or(0).min(50);
        let values: Vec<f64> = (0..2 * most).map(|value| value as f64).collect();
        RankSum::new(&values[..most], &values[most..]).p_value * (self.comparisons.len() as f64)
            < LEVEL
    }
}

/// Only the catalog's own settings, on the official instance with its budget, can be compared.
fn published_mean(problem: &ProblemInfo, algorithm: &AlgorithmInfo) -> Option<&'static Figure> {
    let budget = lsgo_bench::Instance::new(problem.label.parse().ok()?).budget();
    let is_comparable =
        problem.official && problem.budget == budget && algorithm.label == algorithm.name;
    is_comparable.then(|| published::mean(&problem.label, &algorithm.name)).flatten()
}

/// Whether nothing beats the algorithm `at` this place of the `records`, while something is beaten.
fn is_best(records: &[[usize; 3]], at: usize) -> bool {
    let is_beaten = |[_, _, losses]: &[usize; 3]| *losses > 0;
    !is_beaten(&records[at]) && records.iter().any(is_beaten)
}

/// The algorithms that have a run. A superseded revision can get no more, so it takes part only if
/// it has run every problem: otherwise it would keep the others out of the ranking for good.
fn ranked_positions(results: &Results, problems: &[ProblemAnalysis<'_>]) -> Vec<usize> {
    let takes_part = |&position: &usize| {
        let count = problems.iter().filter_map(|problem| problem.entrant(position)).count();
        let is_superseded = results.superseded.contains_key(&results.algorithms()[position].label);
        count > 0 && (!is_superseded || count == problems.len())
    };
    (0..results.algorithms().len()).filter(takes_part).collect()
}

impl<'a> Analysis<'a> {
    pub(super) fn new(results: &'a Results) -> Self {
        let problems =
            results.problems().par_iter().map(|problem| ProblemAnalysis::new(results, problem));
        let problems: Vec<_> = problems.filter(|problem| !problem.entrants.is_empty()).collect();
        let ranked = ranked_positions(results, &problems);
        let complete: Vec<_> = problems
            .iter()
            .filter_map(|problem| Some((problem, problem.all_of(&ranked)?)))
            .collect();
        let means = |(_, entrants): &(_, Vec<&Entrant<'_>>)| {
            entrants.iter().map(|entrant| entrant.summary.mean).collect()
        };
        let friedman = Friedman::new(&complete.iter().map(means).collect::<Vec<_>>());
        let records: Vec<_> =
            complete.iter().map(|(problem, _)| problem.records_among(&ranked)).collect();
        let standing = |(at, &mean_rank): (usize, &f64)| Standing {
            position: ranked[at],
            info: &results.algorithms()[ranked[at]],
            mean_rank,
            record: [0, 1, 2].map(|result| records.iter().map(|all| all[at][result]).sum()),
            best_on: records.iter().filter(|all| is_best(all, at)).count(),
        };
        let mut ranking: Vec<_> =
            friedman.iter().flat_map(|test| &test.mean_ranks).enumerate().map(standing).collect();
        ranking.sort_by(|a, b| a.mean_rank.total_cmp(&b.mean_rank));
        let friedman_p_value =
            friedman.filter(|_| ranked.len() > 2 && complete.len() > 1).map(|test| test.p_value);
        Self { results, ranked_problems: complete.len(), problems, ranking, friedman_p_value }
    }
}

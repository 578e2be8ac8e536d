//! What the need of an algorithm depends on.

use super::need::Need;
use crate::{Bounds, Options, Partition, Problem, Terms};

/// The size of a run. It tells an algorithm no more than the evaluator would.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Workload<'a> {
    /// The problem's box.
    pub bounds: &'a Bounds,
    /// The number of variables that are not fixed.
    pub free_variables: usize,
    /// The budget.
    pub evaluations: u64,
    /// Whether a time limit or a target may leave most of the budget unspent.
    pub may_end_early: bool,
    /// The problem's true structure, for ideal grouping alone.
    pub true_structure: Option<&'a Partition>,
    /// What the evaluator holds, and again that of each subrun.
    pub evaluator: Need,
}

impl<'a> Workload<'a> {
    /// That of a run on `problem`.
    pub fn new(problem: &'a dyn Problem, options: &Options) -> Self {
        /// The base point, the best point, and the two bounds of a group.
        const POINTS: usize = 4;
        let bounds = problem.bounds();
        let dimension = bounds.dimension();
        let is_partial = !options.full_evaluation && problem.constraints().count() == 0;
        let terms = problem.terms().filter(|_| is_partial);
        let cache = terms.map_or(Need::NONE, |terms| term_cache(terms, dimension));
        Self {
            bounds,
            free_variables: (0..dimension).filter(|&variable| bounds.is_free(variable)).count(),
            evaluations: options.budget,
            may_end_early: options.time_limit.is_some() || options.target.is_some(),
            true_structure: problem.structure(),
            evaluator: Need::matrix(POINTS, dimension) + cache,
        }
    }

    /// The same with another budget.
    #[must_use]
    pub fn with_evaluations(self, evaluations: u64) -> Self {
        Self { evaluations, ..self }
    }
}

/// A term and a position for each reading of a variable, where those of each variable start, and
/// the outputs and where they start.
fn term_cache(terms: &dyn Terms, dimension: usize) -> Need {
    let readings = (0..terms.count()).map(|term| terms.variables(term).len()).sum();
    Need::matrix(2, readings) + Need::matrix(1, dimension) + Need::matrix(2, terms.count())
}

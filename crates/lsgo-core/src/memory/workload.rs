//! What the need of an algorithm depends on.

use super::need::Need;
use crate::{Bounds, LinearConstraint, Options, Partition, Problem, Terms};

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
    /// The number of constraint values, those of linear constraints included.
    pub constraints: usize,
    /// What the evaluator holds, and again that of each subrun.
    pub evaluator: Need,
}

impl<'a> Workload<'a> {
    /// That of a run on `problem`.
    pub fn new(problem: &'a dyn Problem, options: &Options) -> Self {
        /// The base point, the best point, and the two bounds of a group.
        const POINTS: usize = 4;
        /// The best answer, and at least one of a batch.
        const ANSWERS: usize = 2;
        let bounds = problem.bounds();
        let dimension = bounds.dimension();
        let linear_sides: usize = options.linear.iter().map(LinearConstraint::sides).sum();
        let constraints = problem.constraints().count() + linear_sides;
        // A form that is too long is refused by name later, and not for its memory.
        let form = problem.form();
        let numbers = form.check(false).map_or(1, |()| form.numbers(dimension));
        let beside_value = constraints + numbers - usize::from(form.gives_value());
        let answers = Need::matrix(ANSWERS, beside_value) + linear_rows(&options.linear);
        let is_partial = !options.full_evaluation && beside_value == 0;
        let terms = problem.terms().filter(|_| is_partial);
        let cache = terms.map_or(Need::NONE, |terms| term_cache(terms, dimension));
        Self {
            bounds,
            free_variables: (0..dimension).filter(|&variable| bounds.is_free(variable)).count(),
            evaluations: options.budget,
            may_end_early: options.time_limit.is_some() || options.target.is_some(),
            true_structure: problem.structure(),
            constraints,
            evaluator: Need::matrix(POINTS, dimension) + answers + cache,
        }
    }

    /// The same with another budget.
    #[must_use]
    pub fn with_evaluations(self, evaluations: u64) -> Self {
        Self { evaluations, ..self }
    }
}

/// A variable and a coefficient for each entry of each side.
fn linear_rows(constraints: &[LinearConstraint]) -> Need {
    Need::matrix(2, constraints.iter().map(|each| each.sides() * each.nonzeros()).sum())
}

/// A term and a position for each reading of a variable, where those of each variable start, and
/// the outputs and where they start.
fn term_cache(terms: &dyn Terms, dimension: usize) -> Need {
    let readings = (0..terms.count()).map(|term| terms.variables(term).len()).sum();
    Need::matrix(2, readings) + Need::matrix(1, dimension) + Need::matrix(2, terms.count())
}

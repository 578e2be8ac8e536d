//! Whole algorithms, and the calls that run them.

use std::fmt::Debug;

use lsgo_core::{
    Bounds, Configurable, Evaluator, FnProblem, InputError, Optimizer, Options, Outcome, Problem,
    Rng, RunError, Stop,
};
use lsgo_optim::search_alone;

use crate::catalog::{ALGORITHMS, DEFAULT_ALGORITHM};

/// All that happens between the start and the end of a run. One value serves any number of runs.
pub trait Algorithm: Configurable + Debug + Send + Sync {
    /// Works until the evaluator says stop, or nothing is left to do.
    fn run(&self, evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<(), Stop>;

    /// Says why its parts and settings cannot work together on any problem, if so.
    fn check(&self) -> Result<(), InputError> {
        Ok(())
    }
}

impl<A: Algorithm + 'static> From<A> for Box<dyn Algorithm> {
    fn from(algorithm: A) -> Self {
        Box::new(algorithm)
    }
}

/// Minimizes `objective` within `bounds` in at most `budget` calls, with the default algorithm
/// and a fresh seed.
pub fn minimize(
    objective: impl Fn(&[f64]) -> f64 + Sync,
    bounds: Bounds,
    budget: u64,
) -> Result<Outcome, RunError> {
    let algorithm = ALGORITHMS.get(DEFAULT_ALGORITHM)?;
    solve(&FnProblem::new(bounds, objective), &*algorithm, &Options::new(budget))
}

/// Runs `algorithm` on `problem`. If the run fails, the error holds the best point until then.
pub fn solve(
    problem: &dyn Problem,
    algorithm: &dyn Algorithm,
    options: &Options,
) -> Result<Outcome, RunError> {
    algorithm.check()?;
    Evaluator::run(problem, options, |evaluator, rng| {
        let bounds = evaluator.bounds();
        if bounds.lower() != bounds.upper() {
            algorithm.run(evaluator, rng)
        } else {
            evaluator.evaluate(bounds.lower()).map(drop)
        }
    })
}

/// One optimizer on all variables at once.
#[derive(Debug, Clone)]
pub struct Standalone {
    optimizer: Box<dyn Optimizer>,
}

impl Standalone {
    /// The algorithm that is `optimizer` alone.
    pub fn new(optimizer: impl Into<Box<dyn Optimizer>>) -> Self {
        Self { optimizer: optimizer.into() }
    }
}

lsgo_core::settings!(Standalone {} parts { optimizer });

impl Algorithm for Standalone {
    fn run(&self, evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<(), Stop> {
        search_alone(&mut *self.optimizer.clone(), evaluator, rng)
    }
}

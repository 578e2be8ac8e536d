//! What several test files need.

use std::sync::Mutex;

use lsgo_bench::{Function, Instance, ProblemId, Suite};
use lsgo_cc::catalog::ALGORITHMS;
use lsgo_cc::solve;
use lsgo_core::{Bounds, ObjectiveError, Options, Outcome, Partition, Problem};
use proptest::test_runner::{Config, RngSeed};

/// A problem that keeps every value it returns, and refuses points outside its box. It claims
/// that neighbors interact in pairs, so that ideal grouping works on it.
pub(crate) struct Watched<F> {
    bounds: Bounds,
    structure: Partition,
    objective: F,
    values: Mutex<Vec<f64>>,
}

impl<F: Fn(&[f64]) -> f64 + Sync> Watched<F> {
    pub(crate) fn new(bounds: Bounds, objective: F) -> Self {
        let variables: Vec<usize> = (0..bounds.dimension()).collect();
        let pairs = variables.chunks(2).map(<[usize]>::to_vec);
        let structure = Partition::new(variables.len(), pairs).unwrap();
        Self { bounds, structure, objective, values: Mutex::default() }
    }

    /// The values since the last time of asking.
    pub(crate) fn take_values(&self) -> Vec<f64> {
        std::mem::take(&mut self.values.lock().unwrap())
    }
}

impl<F: Fn(&[f64]) -> f64 + Sync> Problem for Watched<F> {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn evaluate(&self, point: &[f64]) -> Result<f64, ObjectiveError> {
        let limits = self.bounds.lower().iter().zip(self.bounds.upper());
        assert_eq!(point.len(), limits.len());
        assert!(point.iter().zip(limits).all(|(x, (l, u))| (l..=u).contains(&x)), "{point:?}");
        let value = (self.objective)(point);
        self.values.lock().unwrap().push(value);
        Ok(value)
    }

    fn structure(&self) -> Option<&Partition> {
        Some(&self.structure)
    }
}

pub(crate) fn cube(dimension: usize) -> Bounds {
    Bounds::uniform(dimension, -5.0, 5.0).unwrap()
}

/// Neighbors interact in pairs. The minimum is 0, where every variable is 1.
pub(crate) fn pairs(x: &[f64]) -> f64 {
    x.chunks(2).map(|pair| (pair[0] - 1.0).powi(2) + (pair[0] - pair[pair.len() - 1]).powi(2)).sum()
}

pub(crate) fn algorithms() -> impl Iterator<Item = &'static str> {
    ALGORITHMS.entries().iter().map(|entry| entry.name())
}

#[track_caller]
pub(crate) fn run(problem: &dyn Problem, algorithm: &str, options: &Options) -> Outcome {
    let result = solve(problem, &*ALGORITHMS.get(algorithm).unwrap(), options);
    result.unwrap_or_else(|error| panic!("{algorithm}: {error}"))
}

pub(crate) fn functions_of_blocks() -> impl Iterator<Item = ProblemId> {
    Suite::all()
        .filter(|&suite| !matches!(suite, Suite::Applied | Suite::Classic | Suite::Constrained))
        .flat_map(Suite::problems)
}

pub(crate) fn official(name: &str) -> Function {
    lsgo_bench::problem(name).unwrap()
}

pub(crate) fn scaled(name: &str, dimension: usize) -> Function {
    Instance::new(name.parse().unwrap()).with_dimension(dimension).with_draw(1).build().unwrap()
}

/// All of an outcome but its time, with every digit.
pub(crate) fn fingerprint(mut outcome: Outcome) -> String {
    outcome.elapsed = Default::default();
    format!("{outcome:?}")
}

/// The same cases in every run.
pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

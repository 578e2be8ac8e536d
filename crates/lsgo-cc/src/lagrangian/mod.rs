//! Constraints by an augmented Lagrangian (Hestenes, Powell and Rockafellar), around any algorithm.
//!
//! The algorithm runs in rounds, each on the objective plus a penalty and from the best point of the
//! last. The run's own evaluator sees every call, and keeps the best feasible point.

mod extent;
mod penalty;
mod region;
mod round;

use lsgo_core::memory::{Need, Workload};
use lsgo_core::{Evaluator, InputError, Rng, Stop};

use self::extent::Extent;
use self::penalty::{Penalty, SAMPLES};
use self::region::Region;
pub(crate) use self::round::LUCKY;
use self::round::Round;
use crate::Algorithm;

/// A round has at most one evaluation for so many that have been spent, but at least so many per
/// variable, and so many in all. A refining one ends sooner if it stops making progress.
const SPENT_PER_EVALUATION: u64 = 6;
const SHORTEST_ROUND: u64 = 20;
const LEAST_ROUND: u64 = 400;

/// A global round looks for the best basin, and is so many times longer than those that refine its
/// result. Another follows when they have converged, or after so many.
const GLOBAL_ROUND: u64 = 2;
const MAX_REFINEMENTS: usize = 25;

/// The shares of the box over which scales are measured: at first, and around the first result.
const REACHES: [f64; 2] = [0.5, 0.1];

pub(crate) fn search(
    algorithm: &dyn Algorithm,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
) -> Result<(), Stop> {
    let mut lagrangian = Lagrangian::new(algorithm, evaluator);
    loop {
        lagrangian.play_round(evaluator, rng)?;
    }
}

/// The state between rounds. Without constraints, all rounds are global ones on the value alone.
pub(crate) struct Lagrangian<'a> {
    algorithm: &'a dyn Algorithm,
    refiner: Option<Box<dyn Algorithm>>,
    extent: Extent,
    penalty: Penalty,
    region: Region,
    start: Option<Vec<f64>>,
    /// The run's best point after the last round.
    best: Option<Vec<f64>>,
    /// Those that go with a better point from outside.
    multipliers: Vec<f64>,
    rounds: usize,
    refinements: usize,
}

impl<'a> Lagrangian<'a> {
    pub(crate) fn new(algorithm: &'a dyn Algorithm, evaluator: &Evaluator<'_>) -> Self {
        let extent = Extent::of(algorithm);
        Self {
            algorithm,
            refiner: algorithm.refiner(),
            extent,
            penalty: Penalty::new(evaluator.constraints(), extent),
            region: Region::default(),
            start: evaluator.start().map(<[f64]>::to_vec),
            best: None,
            multipliers: Vec::new(),
            rounds: 0,
            refinements: 0,
        }
    }

    /// Keeps another method's estimate of the `multipliers`, for [`follow_best`](Self::follow_best).
    pub(crate) fn take_multipliers(&mut self, multipliers: &[f64]) {
        multipliers.clone_into(&mut self.multipliers);
    }

    /// Goes on from the run's best point, if another method has found that.
    pub(crate) fn follow_best(&mut self, evaluator: &Evaluator<'_>) {
        let best = evaluator.best().map(|(point, _)| point);
        if best.is_some() && best != self.best.as_deref() {
            self.start = best.map(<[f64]>::to_vec);
            self.penalty.set_multipliers(&self.multipliers);
        }
    }

    pub(crate) fn play_round(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let whole = evaluator.bounds();
        let is_constrained = evaluator.constraints().count() > 0;
        if is_constrained {
            self.calibrate(evaluator, rng)?;
        }
        let is_over = self.penalty.has_converged() || self.refinements == MAX_REFINEMENTS;
        let is_global = self.rounds == 0 || is_over || !is_constrained;
        self.rounds += 1;
        self.refinements = if is_global { 0 } else { self.refinements + 1 };
        if is_global {
            self.penalty.relax();
            self.region = Region::default();
        }
        let refiner = self.refiner.as_deref().filter(|_| !is_global);
        let refined = self.start.as_deref().filter(|_| !is_global);
        let narrow = refined
            .filter(|_| refiner.is_none())
            .and_then(|start| self.region.around(start, whole));
        let round = Round {
            algorithm: refiner.unwrap_or(self.algorithm),
            bounds: narrow.as_ref().unwrap_or(whole),
            penalty: &self.penalty,
            start: self.start.as_deref(),
            length: round_length(is_global, evaluator),
            patience: (!is_global).then(|| shortest_round(whole.free_variables().len())),
        };
        if let Some((point, constraints)) = round.play(evaluator, rng)? {
            self.penalty.update(&constraints);
            refined.into_iter().for_each(|start| self.region.follow(start, &point, whole));
            self.start = Some(point);
        }
        self.best = evaluator.best().map(|(point, _)| point.to_vec());
        Ok(())
    }

    fn calibrate(&mut self, evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<(), Stop> {
        if let Some(&reach) = REACHES.get(self.rounds) {
            let center =
                self.start.clone().unwrap_or_else(|| self.extent.center(evaluator.bounds()));
            self.penalty.calibrate(&center, reach, evaluator, rng)?;
        }
        if self.rounds > 0 {
            self.penalty.recalibrate(evaluator, rng)?;
        }
        Ok(())
    }
}

/// What the first round holds under so many `constraints`.
pub(crate) fn memory_need(
    algorithm: &dyn Algorithm,
    workload: &Workload<'_>,
    constraints: usize,
) -> Result<Need, InputError> {
    let first_round =
        (GLOBAL_ROUND * shortest_round(workload.free_variables)).min(workload.evaluations);
    let round = algorithm.memory_need(&workload.with_evaluations(first_round))?;
    // The evaluator and the penalty each have the constraint values of a batch.
    let batch = round.batch().max(SAMPLES as u64);
    let constraint_values = Need::matrix(2, constraints).times(batch);
    Ok(round + constraint_values)
}

fn shortest_round(variables: usize) -> u64 {
    (SHORTEST_ROUND * variables as u64).max(LEAST_ROUND)
}

/// It depends on the budget only where that ends, so a run is good whenever it is stopped.
fn round_length(is_global: bool, evaluator: &Evaluator<'_>) -> u64 {
    let shortest = shortest_round(evaluator.bounds().free_variables().len());
    let factor = if is_global { GLOBAL_ROUND } else { 1 };
    let length = factor * shortest.max(evaluator.evaluations() / SPENT_PER_EVALUATION);
    let left = evaluator.budget() - evaluator.evaluations();
    // A stub of a round is worth less than a longer last one. If nothing is left, one call finds
    // out whether the budget has been raised.
    if left < length + length / 2 { left.max(1) } else { length }
}

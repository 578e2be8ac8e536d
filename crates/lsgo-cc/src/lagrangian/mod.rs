//! Constraints by an augmented Lagrangian (Hestenes, Powell and Rockafellar), around any algorithm.
//!
//! The algorithm runs in rounds, each on the objective plus a penalty and from the best point of the
//! last. The run's own evaluator sees every call, and keeps the best feasible point.

mod extent;
mod penalty;
mod region;
mod round;

use lsgo_core::memory::{Need, Workload};
use lsgo_core::{Evaluator, InputError, Options, Rng, Stop};

use self::extent::Extent;
use self::penalty::{Penalty, SAMPLES};
use self::region::Region;
use self::round::Round;
use crate::Algorithm;

/// The budget is cut into about so many rounds, or into fewer if they would be shorter than so many
/// evaluations per variable.
const ROUNDS: std::ops::RangeInclusive<u64> = 5..=14;
const SHORTEST_ROUND: u64 = 20;

/// Without a budget, a round has one evaluation for so many that have been spent. A run that is
/// stopped has then had about the rounds, and of about the length, that it would have planned.
const SPENT_PER_EVALUATION: u64 = 10;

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
    let whole = evaluator.bounds();
    let extent = Extent::of(algorithm);
    let mut penalty = Penalty::new(evaluator.constraints(), extent);
    let refiner = algorithm.refiner();
    let mut start = evaluator.start().map(<[f64]>::to_vec);
    let mut refinements = 0;
    let mut region = Region::default();
    for number in 0.. {
        if let Some(&reach) = REACHES.get(number) {
            penalty.calibrate(
                &start.clone().unwrap_or_else(|| extent.center(whole)),
                reach,
                evaluator,
                rng,
            )?;
        }
        if number > 0 {
            penalty.recalibrate(evaluator, rng)?;
        }
        let is_global = number == 0 || penalty.has_converged() || refinements == MAX_REFINEMENTS;
        refinements = if is_global { 0 } else { refinements + 1 };
        if is_global {
            penalty.relax();
            region = Region::default();
        }
        let refiner = refiner.as_deref().filter(|_| !is_global);
        let narrow = start
            .as_ref()
            .filter(|_| !is_global && refiner.is_none())
            .and_then(|start| region.around(start, whole));
        let round = Round {
            algorithm: refiner.unwrap_or(algorithm),
            bounds: narrow.as_ref().unwrap_or(whole),
            penalty: &penalty,
            start: start.as_deref(),
            length: round_length(is_global, evaluator),
        };
        if let Some((point, constraints)) = round.play(evaluator, rng)? {
            penalty.update(&constraints);
            start
                .iter()
                .filter(|_| !is_global)
                .for_each(|start| region.follow(start, &point, whole));
            start = Some(point);
        }
    }
    Ok(())
}

/// What the first round holds under so many `constraints`.
pub(crate) fn memory_need(
    algorithm: &dyn Algorithm,
    workload: &Workload<'_>,
    constraints: usize,
) -> Result<Need, InputError> {
    let first_round = workload.evaluations / ROUNDS.end() * GLOBAL_ROUND;
    let round = algorithm.memory_need(&workload.with_evaluations(first_round))?;
    // The evaluator and the penalty each have the constraint values of a batch.
    let batch = round.batch().max(SAMPLES as u64);
    let constraint_values = Need::matrix(2, constraints).times(batch);
    Ok(round + constraint_values)
}

fn round_length(is_global: bool, evaluator: &Evaluator<'_>) -> u64 {
    let variables = evaluator.bounds().free_variables().len().max(1) as u64;
    let factor = if is_global { GLOBAL_ROUND } else { 1 };
    let budget = evaluator.budget();
    if budget == Options::NO_BUDGET {
        let grown = evaluator.evaluations() / SPENT_PER_EVALUATION;
        return factor * grown.max(SHORTEST_ROUND * variables);
    }
    let left = budget - evaluator.evaluations();
    let rounds = (budget / (SHORTEST_ROUND * variables)).clamp(*ROUNDS.start(), *ROUNDS.end());
    let length = budget / rounds * factor;
    // A stub of a round is worth less than a longer last one. If nothing is left, one call finds
    // out whether the budget has been raised.
    if left < length + length / 2 || length == 0 { left.max(1) } else { length }
}

//! One turn of a search: its batches go to the objective, and their values come back.

use lsgo_core::{Rng, Stop};
use lsgo_optim::{Batch, Search, Status};

use super::objective::Objective;

/// A turn on n variables lasts until it has had so many gradients, each of n and so many more
/// evaluations, or one evaluation for every so many of the run so far if that is less.
const GRADIENTS: u64 = 6;
const BESIDE_GRADIENT: u64 = 5;
const SPENT_PER_TURN: u64 = 40;

/// That never cuts it below so many. A first iteration often fails, and says little.
const SHORT_TURN: u64 = 60;

/// Under random noise, gains grow ever harder to tell from luck. A turn on all variables then lasts
/// for at least one evaluation in so many of the run so far, and one on fewer for less.
const SPENT_PER_NOISY_TURN: u64 = 100;

/// So many empty batches in a row end a search, which would else never give way.
pub(super) const MAX_EMPTY_BATCHES: usize = 100;

#[derive(Debug, Default)]
pub(super) struct Driver {
    batch: Batch,
    values: Vec<f64>,
}

/// The evaluations after which a turn on so many `variables` begins no further iteration, when the run
/// has `spent` so many.
pub(super) fn usual_turn_length(variables: u64, spent: u64) -> u64 {
    (GRADIENTS * (variables + BESIDE_GRADIENT)).min(SHORT_TURN.max(spent / SPENT_PER_TURN))
}

/// The same, or more under random noise.
pub(super) fn turn_length(variables: u64, objective: &Objective<'_, '_>) -> u64 {
    let spent = objective.evaluations();
    let usual = usual_turn_length(variables, spent);
    if !objective.landscape.noise.is_random {
        return usual;
    }
    usual.max(spent / SPENT_PER_NOISY_TURN * variables / objective.bounds().dimension() as u64)
}

impl Driver {
    /// Runs whole iterations of a `search` on some `variables` for a turn of this `length`.
    pub(super) fn turn(
        &mut self,
        search: &mut dyn Search,
        variables: &[usize],
        mut is_disturbed: bool,
        length: u64,
        objective: &mut Objective<'_, '_>,
        rng: &mut Rng,
    ) -> Result<Status, Stop> {
        let start = objective.evaluations();
        let end = start + length;
        let mut status = Status::Busy;
        let mut empty_batches = 0;
        while status == Status::Busy || (status == Status::Ready && objective.evaluations() < end) {
            self.batch.clear();
            search.ask(&objective.landscape.site(variables, is_disturbed), &mut self.batch, rng);
            objective.evaluate(variables, &mut self.batch, &mut self.values)?;
            let mut site = objective.landscape.site(variables, is_disturbed);
            site.offer(self.batch.points(), &self.values);
            status = search.tell(&mut site, &self.values, rng);
            is_disturbed = false;
            empty_batches = if self.batch.is_empty() { empty_batches + 1 } else { 0 };
            if empty_batches > MAX_EMPTY_BATCHES {
                status = Status::Converged;
            }
        }
        if objective.evaluations() == start {
            // A turn must cost something, or the run might never end.
            self.batch.push_probe([]);
            objective.evaluate(variables, &mut self.batch, &mut self.values)?;
        }
        objective.confirm(variables, || search.center(), objective.evaluations() - start)?;
        let landscape = &mut objective.landscape;
        landscape.scales.follow(variables, landscape.incumbent.point());
        Ok(status)
    }
}

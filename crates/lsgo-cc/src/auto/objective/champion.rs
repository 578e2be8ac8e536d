//! Under random noise, the lowest value is only the luckiest. A point must win a duel of fresh
//! repeats to stay the incumbent, and the run's result is the last winner.

use lsgo_core::{Estimate, Stop};
use lsgo_optim::Batch;

use super::Objective;
use crate::auto::mechanisms::Mechanism;

/// A gain of so many times the noise is no luck, even among thousands of calls.
const CERTAIN: f64 = 8.0;

/// A duel is decided when the means differ by so many standard errors.
const DECISIVE: f64 = 2.5;

/// The repeats that a duel starts with, and that it may always take, for each side.
const FIRST_REPEATS: usize = 2;
const LEAST_LIMIT: usize = 4;

/// Each side may take one evaluation for so many of the turn that led to the duel.
const TURN_PER_REPEAT: u64 = 8;

/// One evaluation in so many of the budget goes to the final estimate, within these limits.
const BUDGET_PER_REPEAT: u64 = 50;
const FINAL_REPEATS: [u64; 2] = [3, 200];

/// So many repeats show the noise better than a difference table.
const TELLING_REPEATS: usize = 10;

/// A point with fresh values of the objective itself.
#[derive(Debug, Clone)]
pub(super) struct Champion {
    point: Vec<f64>,
    repeats: Vec<f64>,
    calls: usize,
}

impl Champion {
    fn new(point: Vec<f64>) -> Self {
        Self { point, repeats: Vec::new(), calls: 0 }
    }

    /// +∞ if every repeat has failed.
    fn mean(&self) -> f64 {
        match self.repeats.len() {
            0 => f64::INFINITY,
            count => self.repeats.iter().map(|value| value / count as f64).sum(),
        }
    }
}

impl Objective<'_, '_> {
    /// Whether the lowest value seen says too little of which point is best.
    fn needs_champion(&self) -> bool {
        let is_false = |(_, lowest)| self.calls.failures.is_failure(lowest);
        self.mechanisms.has(Mechanism::Duels)
            && (self.landscape.noise.is_random || self.calls.evaluator.best().is_some_and(is_false))
    }

    /// Ends a turn of this `cost` on some `variables`. The incumbent that it left, or else the
    /// `center` of its search, meets the champion, and the winner is the incumbent.
    pub(in crate::auto) fn confirm(
        &mut self,
        variables: &[usize],
        center: impl FnOnce() -> Option<Vec<f64>>,
        cost: u64,
    ) -> Result<(), Stop> {
        if !self.needs_champion() {
            return Ok(());
        }
        let mut challenger = Champion::new(self.landscape.incumbent.point().to_vec());
        let limit = LEAST_LIMIT.max((cost / TURN_PER_REPEAT) as usize);
        let winner = match self.champion.clone().filter(|_| !self.has_surely_gained()) {
            None => self.repeat(&mut challenger, FIRST_REPEATS).map(|()| challenger)?,
            Some(mut champion) => {
                self.check(&mut champion)?;
                let center = center().unwrap_or_default();
                variables
                    .iter()
                    .zip(center)
                    .for_each(|(&variable, x)| challenger.point[variable] = x);
                if challenger.point == champion.point {
                    champion
                } else {
                    self.duel(champion, challenger, limit)?
                }
            }
        };
        if !winner.repeats.is_empty() {
            let value = self.calls.lens.apply(winner.mean());
            self.landscape.incumbent.set(&self.all, winner.point.iter().copied(), value);
            self.calls.evaluator.recommend(&winner.point, &winner.repeats);
            self.champion = Some(winner);
        }
        Ok(())
    }

    fn has_surely_gained(&self) -> bool {
        let confirmed = |champion: &Champion| self.calls.lens.apply(champion.mean());
        self.champion.as_ref().map_or(f64::INFINITY, confirmed) - self.value()
            > CERTAIN * self.noise()
    }

    /// Calls the objective once more at the `champion`, and drops its old values if they no longer hold.
    fn check(&mut self, champion: &mut Champion) -> Result<(), Stop> {
        let mean = champion.mean();
        let known = champion.repeats.len();
        self.repeat(champion, champion.calls + 1)?;
        let has_drifted = |fresh: &f64| (fresh - mean).abs() > CERTAIN * self.raw_noise();
        if champion.repeats.get(known).is_some_and(has_drifted) {
            champion.repeats.drain(..known);
            champion.calls = 1;
            self.repeat(champion, FIRST_REPEATS)?;
        }
        Ok(())
    }

    /// Makes the incumbent the first champion, as soon as one is needed.
    pub(super) fn crown_if_needed(&mut self) -> Result<(), Stop> {
        if self.champion.is_none() { self.confirm(&[], || None, 0) } else { Ok(()) }
    }

    /// Doubles the repeats of both until the winner is clear or each has had the `limit`.
    fn duel(
        &mut self,
        mut champion: Champion,
        mut challenger: Champion,
        limit: usize,
    ) -> Result<Champion, Stop> {
        let noise = self.raw_noise();
        let mut calls = FIRST_REPEATS;
        loop {
            self.repeat(&mut challenger, calls)?;
            let lead = champion.mean() - challenger.mean();
            let counts = [&champion, &challenger].map(|side| side.repeats.len() as f64);
            let error = noise * (counts[0].recip() + counts[1].recip()).sqrt();
            if !lead.is_finite() || lead.abs() > DECISIVE * error || calls >= limit {
                return Ok(if lead > 0.0 { challenger } else { champion });
            }
            calls = limit.min(2 * calls);
            // It won with some luck, which further repeats wear off.
            let wanted = calls.max(champion.calls + 1);
            self.repeat(&mut champion, wanted)?;
        }
    }

    /// Calls the objective at a point until it has had so many `calls`.
    fn repeat(&mut self, side: &mut Champion, calls: usize) -> Result<(), Stop> {
        let mut values = Vec::new();
        self.evaluate_raw(&repeats(&side.point, calls.saturating_sub(side.calls)), &mut values)?;
        side.calls += values.len();
        side.repeats.extend(values.into_iter().filter(|value| value.is_finite()));
        Ok(())
    }

    /// If a batch of this `size` would leave too little of the budget, spends that on repeats of the
    /// result. They took no part in choosing it, so their mean is free of luck.
    pub(super) fn estimate_before_the_end(&mut self, size: usize) -> Result<(), Stop> {
        let Some(champion) = &self.champion else { return Ok(()) };
        let budget = self.calls.evaluator.budget();
        let left = budget - self.evaluations();
        let wanted = (budget / BUDGET_PER_REPEAT).clamp(FINAL_REPEATS[0], FINAL_REPEATS[1]);
        if left >= wanted + size as u64 || left < FIRST_REPEATS as u64 {
            return Ok(());
        }
        let point = if self.has_surely_gained() {
            self.landscape.incumbent.point()
        } else {
            &champion.point
        };
        let point = point.to_vec();
        let batch = repeats(&point, left as usize);
        let mut values = Vec::new();
        self.calls.unscreened(&self.all, &mut self.landscape.incumbent, &batch, &mut values)?;
        values.retain(|&value| !self.calls.failures.is_failure(value));
        self.calls.evaluator.recommend(&point, &values);
        if let Some(estimate) = Estimate::of(&values).filter(|_| values.len() >= TELLING_REPEATS) {
            self.findings().noise = Some(estimate.standard_error * (values.len() as f64).sqrt());
        }
        Ok(())
    }
}

/// So many probes that change nothing of a `point`.
fn repeats(point: &[f64], count: usize) -> Batch {
    let mut batch = Batch::default();
    batch.set_base(point);
    (0..count).for_each(|_| batch.push_probe([]));
    batch
}

//! L-BFGS within bounds, on gradients that come with the values. An iteration is about one evaluation.

use std::collections::VecDeque;

use lsgo_core::precision::round_off;
use lsgo_core::{Evaluator, Rng, Stop};

use super::memory::{Memory, SHORT};
use crate::repair::clamp;
use crate::vector::{Descent, Model, Sample, Space, Step};

/// Wolfe's conditions: the share of the promised fall that a step must deliver, and the share of the
/// slope that may be left after it.
const SUFFICIENT: f64 = 1e-4;
const FLATTENED: f64 = 0.9;

const MAX_TRIALS: usize = 25;

/// A step that is too short grows by this factor, and one that is too long shrinks to within these shares.
const LONGER: f64 = 4.0;
const SHORTER: [f64; 2] = [0.05, 0.5];

/// The first step, as a share of the region.
const FIRST_STEP: f64 = 0.05;

#[derive(Debug)]
pub(crate) struct GivenGradient {
    at: Sample,
    /// The latest steps and changes of the gradient, the oldest first.
    pairs: VecDeque<[Vec<f64>; 2]>,
}

impl GivenGradient {
    pub(crate) fn new(at: Sample) -> Self {
        Self { at, pairs: VecDeque::new() }
    }

    fn is_held(&self, j: usize, space: &Space) -> bool {
        let (lower, upper) = space.bounds(j);
        let slope = self.at.gradient[j];
        (self.at.x[j] == lower && slope >= 0.0)
            || (self.at.x[j] == upper && slope <= 0.0)
            || !slope.is_finite()
    }

    /// The step of L-BFGS among the variables that no bound holds.
    fn direction(&self, space: &Space) -> Vec<f64> {
        let n = self.at.x.len();
        let free: Vec<usize> = (0..n).filter(|&j| !self.is_held(j, space)).collect();
        let select = |vector: &[f64]| free.iter().map(|&j| vector[j]).collect::<Vec<_>>();
        let mut memory = Memory::default();
        self.pairs
            .iter()
            .for_each(|[step, change]| memory.push(&select(step), &select(change), 0.0, SHORT));
        let diagonal: Vec<f64> = free.iter().map(|&j| space.width(j).powi(2)).collect();
        let mut uphill = select(&self.at.gradient);
        memory.apply(&mut uphill, &diagonal, SHORT);
        let shares = free.iter().zip(&uphill).map(|(&j, entry)| entry.abs() / space.width(j));
        let factor = if memory.len() == 0 { FIRST_STEP / shares.fold(0.0, f64::max) } else { 1.0 };
        let mut direction = vec![0.0; n];
        free.iter().zip(uphill).for_each(|(&j, entry)| direction[j] = -factor * entry);
        direction
    }

    /// The lowest point along a `direction`, if any is below the start.
    fn search(
        &self,
        direction: &[f64],
        noise: f64,
        space: &mut Space,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<Option<Sample>, Stop> {
        let mut best: Option<Sample> = None;
        let mut length = 1.0;
        let mut may_grow = true;
        for _ in 0..MAX_TRIALS {
            let x = space.walk(&self.at.x, direction, length);
            let step: Vec<f64> =
                x.iter().zip(&self.at.x).map(|(there, here)| there - here).collect();
            let slope = |at: &Sample| {
                let moved = step.iter().zip(&at.gradient).filter(|(step, _)| **step != 0.0);
                moved.map(|(step, slope)| step * slope).sum::<f64>()
            };
            let promise = -slope(&self.at);
            if promise.abs() <= noise || promise.is_nan() {
                break;
            }
            let trial = space.sample(x, evaluator)?;
            let gain = self.at.value - trial.value;
            let is_lowest = best.as_ref().is_none_or(|best| trial.value < best.value);
            if gain > SUFFICIENT * promise.abs() && is_lowest {
                let is_steep = -slope(&trial) > FLATTENED * promise;
                best = Some(trial);
                if !(is_steep && may_grow) {
                    break;
                }
                length *= LONGER;
            } else if best.is_some() {
                break;
            } else {
                // The vertex of the parabola through the start, its slope and the trial.
                length *= clamp(promise / (2.0 * (promise - gain)), SHORTER[0], SHORTER[1]);
                may_grow = false;
            }
        }
        Ok(best)
    }
}

impl Descent for GivenGradient {
    fn name(&self) -> &'static str {
        "gradient"
    }

    fn sample(&self) -> &Sample {
        &self.at
    }

    fn iterate(
        &mut self,
        model: &mut Model,
        evaluator: &mut Evaluator<'_>,
        _: &mut Rng,
    ) -> Result<Step, Stop> {
        let space = &mut model.space;
        let noise = round_off(self.at.value);
        let direction = self.direction(space);
        if !direction.iter().all(|entry| entry.is_finite()) {
            return Ok(Step::Converged);
        }
        let Some(next) = self.search(&direction, noise, space, evaluator)? else {
            let had_memory = !self.pairs.is_empty();
            self.pairs.clear();
            return Ok(if had_memory { Step::Gained(0.0) } else { Step::Converged });
        };
        let difference =
            |new: &[f64], old: &[f64]| new.iter().zip(old).map(|(new, old)| new - old).collect();
        if self.pairs.len() == SHORT {
            self.pairs.pop_front();
        }
        self.pairs.push_back([
            difference(&next.x, &self.at.x),
            difference(&next.gradient, &self.at.gradient),
        ]);
        let gain = self.at.value - next.value;
        self.at = next;
        Ok(Step::Gained(gain))
    }
}

//! L-BFGS within bounds, on gradients that come with the values. An iteration is about one evaluation.

use lsgo_core::{Evaluator, Rng, Stop};

use super::bounded::confine;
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

/// With up to so many variables at their bounds, the model is solved exactly within those.
const MAX_HELD: usize = 64;

#[derive(Debug)]
pub(crate) struct GivenGradient {
    at: Sample,
    memory: Memory,
}

impl GivenGradient {
    pub(crate) fn new(at: Sample) -> Self {
        Self { at, memory: Memory::default() }
    }

    fn room(&self, j: usize, space: &Space) -> (f64, f64) {
        let (lower, upper) = space.bounds(j);
        (lower - self.at.x[j], upper - self.at.x[j])
    }

    fn is_held(&self, j: usize, space: &Space) -> bool {
        let (low, high) = self.room(j, space);
        let slope = self.at.gradient[j];
        (low == 0.0 && slope >= 0.0) || (high == 0.0 && slope <= 0.0) || !slope.is_finite()
    }

    fn direction(&mut self, space: &Space) -> Vec<f64> {
        let n = self.at.x.len();
        let is_held: Vec<bool> = (0..n).map(|j| self.is_held(j, space)).collect();
        let downhill = |j: usize| if is_held[j] { 0.0 } else { -self.at.gradient[j] };
        let mut direction: Vec<f64> = (0..n).map(downhill).collect();
        let diagonal: Vec<f64> = (0..n).map(|j| space.width(j).powi(2)).collect();
        self.memory.apply(&mut direction, &diagonal, SHORT);
        if self.memory.len() == 0 {
            let longest = (0..n).map(|j| direction[j].abs() / space.width(j)).fold(0.0, f64::max);
            direction.iter_mut().for_each(|entry| *entry *= FIRST_STEP / longest);
        } else if (1..=MAX_HELD).contains(&is_held.iter().filter(|&&is_held| is_held).count()) {
            let room = |j: usize| if is_held[j] { (0.0, 0.0) } else { self.room(j, space) };
            let rooms: Vec<_> = (0..n).map(room).collect();
            let times_inverse = |vector: &mut [f64]| self.memory.apply(vector, &diagonal, SHORT);
            confine(&mut direction, |j| rooms[j], 2 * MAX_HELD, times_inverse);
        }
        (0..n).filter(|&j| is_held[j]).for_each(|j| direction[j] = 0.0);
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
        let noise = lsgo_core::precision::round_off(self.at.value);
        let direction = self.direction(space);
        if !direction.iter().all(|entry| entry.is_finite()) {
            return Ok(Step::Converged);
        }
        let Some(next) = self.search(&direction, noise, space, evaluator)? else {
            let had_memory = self.memory.len() > 0;
            self.memory.clear();
            return Ok(if had_memory { Step::Gained(0.0) } else { Step::Converged });
        };
        let step: Vec<f64> =
            next.x.iter().zip(&self.at.x).map(|(there, here)| there - here).collect();
        let change = |j: usize| match step[j] == 0.0 && self.is_held(j, space) {
            true => 0.0,
            false => next.gradient[j] - self.at.gradient[j],
        };
        let change: Vec<f64> = (0..step.len()).map(change).collect();
        self.memory.push(&step, &change, 0.0, SHORT);
        let gain = self.at.value - next.value;
        self.at = next;
        Ok(Step::Gained(gain))
    }
}

//! Levenberg and Marquardt's method within bounds.
//!
//! A trial costs far less than a Jacobian. So each iteration searches for its damping, and bends its
//! steps along the valley by what the trials show of the second order.

use lsgo_core::{Evaluator, Rng, Stop};

use super::algebra::{Hessian, Row, System, add_row, times};
use super::{Descent, Model, Sample, Space, Step};
use crate::sums::dot;

/// The damping at first, its range, and its factor from trial to trial. It is relative to the squared
/// lengths of the Jacobian's columns.
const FIRST_DAMPING: f64 = 1e-3;
const DAMPINGS: [f64; 2] = [1e-15, 1e12];
const FACTOR: f64 = 10.0;

/// A column's length counts for at least this share of what it did an iteration ago. A parameter whose
/// effect fades would else run off.
const MEMORY: f64 = 0.7;

/// Columns within this factor of the median are scaled alike, since their variables' sizes tell more
/// than the slopes at one point. The others are scaled by their lengths, as Marquardt did.
const ALIKE: f64 = 30.0;

/// Another trial must promise this share of the gain so far, or that share of the value.
const WORTH_A_TRIAL: [f64; 2] = [0.02, 0.5];

/// The corrections of a trial, and the share of its step that each may be.
const CORRECTIONS: usize = 3;
const LONGEST_CORRECTION: f64 = 0.75;

/// The rounds in which variables that leave their bounds are stopped there, by this weight.
const BOUND_ROUNDS: usize = 4;
const STOPPED: f64 = 1e20;

/// A gain below so many times the noise is none.
const VISIBLE: f64 = 4.0;

#[derive(Debug)]
pub(super) struct LevenbergMarquardt {
    at: Sample,
    damping: f64,
    lengths: Vec<f64>,
}

/// The residuals' linear model at a sample, in variables that give a usual column a length of 1.
struct Linearization<'a> {
    at: &'a Sample,
    jacobian: Vec<Row>,
    units: Vec<f64>,
    system: System,
}

/// A point, with the value that the model gave it.
struct Trial {
    sample: Sample,
    predicted: f64,
}

impl LevenbergMarquardt {
    pub(super) fn new(at: Sample) -> Self {
        Self { lengths: vec![0.0; at.x.len()], at, damping: FIRST_DAMPING }
    }

    fn update_units(&mut self, jacobian: &[Row], space: &Space) -> Vec<f64> {
        let mut squares = vec![0.0; self.lengths.len()];
        jacobian.iter().flatten().for_each(|&(j, slope)| squares[j] += slope * slope);
        for (length, square) in self.lengths.iter_mut().zip(squares) {
            *length = f64::max(MEMORY * *length, square.sqrt());
        }
        let effects: Vec<f64> = (0..)
            .zip(&self.lengths)
            .map(|(j, length)| length * space.size(j, self.at.x[j]))
            .collect();
        let mut seen: Vec<f64> =
            effects.iter().copied().filter(|effect| effect.is_normal()).collect();
        seen.sort_by(f64::total_cmp);
        let median = seen.get(seen.len() / 2).copied().unwrap_or(1.0);
        let unit = |(j, &effect): (usize, &f64)| match effect.is_normal() {
            true => space.size(j, self.at.x[j]) / median.clamp(effect / ALIKE, effect * ALIKE),
            false => space.size(j, self.at.x[j]) / median,
        };
        effects.iter().enumerate().map(unit).collect()
    }
}

impl Descent for LevenbergMarquardt {
    fn name(&self) -> &'static str {
        "least-squares"
    }

    fn sample(&self) -> &Sample {
        &self.at
    }

    fn iterate(
        &mut self,
        model: &mut Model,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Step, Stop> {
        let Some(jacobian) = model.jacobian(&self.at, evaluator, rng)? else {
            return Ok(Step::Stuck);
        };
        let units = self.update_units(&jacobian, &model.space);
        let Some(mut linear) = Linearization::new(&self.at, jacobian, units) else {
            return Ok(Step::Stuck);
        };
        let start = self.at.value;
        let visible = VISIBLE * model.value_noise(&self.at);

        // Less damping for as long as that pays. If the first trial fails, more until one succeeds.
        let mut best: Option<Trial> = None;
        let mut damping = self.damping;
        let mut failures = 0;
        while (DAMPINGS[0]..=DAMPINGS[1]).contains(&damping) {
            let step = linear.step(damping, &model.space);
            let predicted = step.as_ref().map_or(f64::NAN, |step| linear.predict(step));
            if best.as_ref().is_some_and(|best| !is_worthwhile(predicted, best, start)) {
                break;
            }
            if start - predicted <= visible && predicted <= start {
                if failures > 0 {
                    break;
                }
                damping /= FACTOR;
                continue;
            }
            let trial = match step.filter(|_| predicted < start) {
                Some(step) => Some(linear.trial(&step, model, evaluator)?),
                None => None,
            };
            let to_beat = best.as_ref().map_or(start, |best| best.sample.value);
            match trial.filter(|sample| sample.value < to_beat) {
                Some(sample) => {
                    best = Some(Trial { sample, predicted });
                    self.damping = (damping / FACTOR.sqrt()).max(DAMPINGS[0]);
                    if failures > 0 {
                        break;
                    }
                    damping /= FACTOR;
                }
                None if best.is_some() => break,
                None => {
                    failures += 1;
                    damping *= FACTOR;
                }
            }
        }
        let Some(Trial { sample, .. }) = best else {
            /// The errors of the differences account for the first failures.
            const EXCUSED: usize = 6;
            self.damping = FIRST_DAMPING;
            return Ok(if failures > EXCUSED { Step::Stuck } else { Step::Converged });
        };
        self.at = sample;
        let gain = start - self.at.value;
        Ok(if gain > visible { Step::Gained(gain) } else { Step::Converged })
    }
}

fn is_worthwhile(predicted: f64, best: &Trial, start: f64) -> bool {
    let reached = best.sample.value;
    let promise = best.predicted - predicted;
    promise > (WORTH_A_TRIAL[0] * (start - reached)).min(WORTH_A_TRIAL[1] * reached)
}

impl<'a> Linearization<'a> {
    fn new(at: &'a Sample, mut jacobian: Vec<Row>, units: Vec<f64>) -> Option<Self> {
        jacobian.iter_mut().flatten().for_each(|(j, slope)| *slope *= units[*j]);
        let mut normal = Hessian::zero(units.len());
        jacobian.iter().for_each(|row| normal.add_square(1.0, row.clone()));
        normal.condense();
        Some(Self { at, jacobian, units, system: System::new(&normal, std::iter::empty())? })
    }

    /// −Jᵀr.
    fn downhill(&self, residuals: &[f64]) -> Vec<f64> {
        let mut downhill = vec![0.0; self.units.len()];
        self.jacobian.iter().zip(residuals).for_each(|(row, r)| add_row(&mut downhill, -r, row));
        downhill
    }

    /// The step that solves (JᵀJ + damping·I)·u = −Jᵀr in the variables that no bound stops.
    fn step(&mut self, damping: f64, space: &Space) -> Option<Vec<f64>> {
        let room = |j: usize| {
            let (lower, upper) = space.bounds(j);
            ((lower - self.at.x[j]) / self.units[j], (upper - self.at.x[j]) / self.units[j])
        };
        let rooms: Vec<_> = (0..self.units.len()).map(room).collect();
        let mut right = self.downhill(&self.at.rows);
        let is_held = |(&(low, high), &slope): (&(f64, f64), &f64)| {
            (low == 0.0 && slope < 0.0) || (high == 0.0 && slope > 0.0)
        };
        let weight = |is_held: bool| if is_held { STOPPED } else { damping };
        let mut diagonal: Vec<f64> = rooms.iter().zip(&right).map(is_held).map(weight).collect();
        let mut step = Vec::new();
        for _ in 0..BOUND_ROUNDS {
            self.system.factor(&diagonal).then_some(())?;
            step = self.system.solve(right.clone());
            step.truncate(rooms.len());
            let mut is_inside = true;
            for (j, &(low, high)) in rooms.iter().enumerate() {
                let inside = step[j].max(low).min(high);
                if inside != step[j] && diagonal[j] != STOPPED {
                    diagonal[j] = STOPPED;
                    right[j] = STOPPED * inside;
                    is_inside = false;
                }
                step[j] = inside;
            }
            if is_inside {
                break;
            }
        }
        Some(step)
    }

    fn residuals_after(&self, step: &[f64]) -> Vec<f64> {
        self.jacobian.iter().zip(&self.at.rows).map(|(row, r)| r + times(row, step)).collect()
    }

    fn predict(&self, step: &[f64]) -> f64 {
        let residuals = self.residuals_after(step);
        residuals.iter().map(|r| r * r).sum::<f64>() / 2.0
    }

    fn sample(
        &self,
        step: &[f64],
        space: &mut Space,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<Sample, Stop> {
        let direction: Vec<f64> = step.iter().zip(&self.units).map(|(u, unit)| u * unit).collect();
        space.sample(space.walk(&self.at.x, &direction, 1.0), evaluator)
    }

    /// The best of the latest `step` and its corrections, which aim at the residuals that were predicted.
    fn trial(
        &mut self,
        step: &[f64],
        model: &mut Model,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<Sample, Stop> {
        let expected = self.residuals_after(step);
        let mut best = self.sample(step, &mut model.space, evaluator)?;
        let mut bent = step.to_vec();
        for _ in 0..CORRECTIONS {
            let errors: Vec<f64> = best.rows.iter().zip(&expected).map(|(r, e)| r - e).collect();
            let mut correction = self.system.solve(self.downhill(&errors));
            correction.truncate(step.len());
            let is_short =
                dot(&correction, &correction) < LONGEST_CORRECTION.powi(2) * dot(step, step);
            let after =
                self.jacobian.iter().zip(&best.rows).map(|(row, r)| r + times(row, &correction));
            let promise = best.value - after.map(|r| r * r).sum::<f64>() / 2.0;
            let gain = (self.at.value - best.value).max(0.0);
            if !is_short || promise <= (WORTH_A_TRIAL[0] * gain).min(WORTH_A_TRIAL[1] * best.value)
            {
                break;
            }
            bent.iter_mut().zip(correction).for_each(|(u, change)| *u += change);
            let corrected = self.sample(&bent, &mut model.space, evaluator)?;
            if corrected.value >= best.value {
                break;
            }
            best = corrected;
        }
        Ok(best)
    }
}

//! The search along a step, by the value plus a penalty on each violation.

use lsgo_core::{Evaluator, Stop};

use super::kinks::has_any_kinks;
use super::linear::Linearization;
use super::subproblem::{Plan, Subproblem};
use crate::repair::clamp;
use crate::vector::algebra::{largest, times};
use crate::vector::{Model, Sample};

/// A penalty is at least so many times its multiplier, and falls by half of the way to that at a time.
const ABOVE_MULTIPLIER: f64 = 2.0;

/// A penalty is at most so many times what is needed. Those of an infeasible start would else linger.
const MOST_EXCESS: f64 = 10.0;

/// That of an inactive constraint is at least this, in units of the value's slope.
const LEAST_PENALTY: f64 = 0.3;

/// A step must deliver this share of the fall that its slope promises. One that delivers less than the
/// second share is also tried shorter, and one that delivers more than the third, longer.
const SUFFICIENT: f64 = 1e-4;
const POOR: f64 = 0.2;
const AMPLE: f64 = 0.75;

/// A step shrinks to within these shares, or grows by that factor.
const SHORTER: [f64; 2] = [0.1, 0.5];
const LONGER: f64 = 2.0;
const MAX_TRIALS: usize = 8;

/// A longer step may have at most so many times the violation.
const ASTRAY: f64 = 4.0;

/// A trial has one correction for every so many evaluations of a Jacobian, within these limits, while the
/// penalties on its errors are this share of the promise.
const COST_PER_CORRECTION: u64 = 8;
const CORRECTIONS: [u64; 2] = [1, 5];
const WORTH_CORRECTING: f64 = 0.02;

/// Sets the `penalties` of all rows so that the step of a `plan` leads downhill.
pub(super) fn update_penalties(penalties: &mut [f64], plan: &Plan, subproblem: &Subproblem) {
    for &(row, unit) in subproblem.rows.iter().chain(&subproblem.far_rows) {
        let scale = subproblem.slope_unit / unit;
        let needed = (ABOVE_MULTIPLIER * plan.multipliers[row].abs()).max(LEAST_PENALTY * scale);
        penalties[row] = match plan.elastic_price {
            Some(price) => price * scale,
            None => needed.max(needed.midpoint(penalties[row]).min(MOST_EXCESS * needed)),
        };
    }
}

pub(super) struct Merit<'a> {
    pub(super) linear: &'a Linearization<'a>,
    pub(super) penalties: &'a [f64],
    pub(super) plan: &'a Plan,
}

/// A point along the step.
pub(super) struct Trial {
    pub(super) sample: Sample,
    pub(super) length: f64,
    pub(super) gain: f64,
}

impl Merit<'_> {
    /// The penalties, if each row has the value that `rows` gives.
    fn penalty(&self, rows: impl Fn(usize) -> f64, model: &Model) -> f64 {
        let term = |row: usize| self.penalties[row] * self.linear.violation(row, rows(row), model);
        model.space.constraint_rows().map(term).sum()
    }

    /// How far the merit falls from the start to a `sample`. Until the objective has a value, only the
    /// constraints count.
    fn gain(&self, sample: &Sample, model: &Model) -> f64 {
        let start = self.linear.at;
        let fall = if start.value.is_finite() { start.value - sample.value } else { 0.0 };
        let gain = fall + self.at_start(model) - self.penalty(|row| sample.rows[row], model);
        if gain.is_nan() { f64::NEG_INFINITY } else { gain }
    }

    fn predicted_penalty(&self, step: &[f64], model: &Model) -> f64 {
        self.penalty(
            |row| self.linear.at.rows[row] + times(&self.linear.jacobian[row], step),
            model,
        )
    }

    /// The penalties before the step.
    pub(super) fn at_start(&self, model: &Model) -> f64 {
        self.penalty(|row| self.linear.at.rows[row], model)
    }

    /// The fall over the whole step, to the first order.
    pub(super) fn promise(&self, model: &Model) -> f64 {
        self.at_start(model) - self.predicted_penalty(&self.plan.step, model) - self.plan.changes[0]
    }

    /// The deviation of the merit's noise.
    pub(super) fn noise(&self, model: &Model) -> f64 {
        let at = self.linear.at;
        let is_felt = |&row: &usize| self.linear.violation(row, at.rows[row], model) > 0.0;
        let of_row = |row: usize| self.penalties[row] * model.noise.at(row, at.rows[row]);
        let of_value = if at.value.is_finite() { model.value_noise(at) } else { 0.0 };
        of_value + model.space.constraint_rows().filter(is_felt).map(of_row).sum::<f64>()
    }

    /// The best point that is found along the step, if any gains enough.
    pub(super) fn search(
        &self,
        subproblem: &mut Subproblem,
        model: &mut Model,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<Option<Trial>, Stop> {
        let promise = self.promise(model);
        // A violation that the step removes is not removed twice.
        let may_grow = self.plan.elastic_price.is_some() || self.at_start(model) < POOR * promise;
        let mut best: Option<Trial> = None;
        let mut length = 1.0;
        for _ in 0..MAX_TRIALS {
            let trial = self.trial(length, promise, subproblem, model, evaluator)?;
            let share = trial.gain / (length * promise);
            // Beyond the step, nothing is known of constraints that it does not touch.
            let is_astray = |best: &Trial| {
                length > 1.0
                    && model.space.violation(&trial.sample)
                        > ASTRAY * model.space.violation(&best.sample)
            };
            let is_better =
                best.as_ref().is_none_or(|best| trial.gain > best.gain && !is_astray(best));
            if is_better && share > SUFFICIENT {
                best = Some(trial);
            } else if best.is_some() {
                break;
            }
            length *= match share {
                AMPLE.. if length >= 1.0 && may_grow => LONGER,
                POOR.. => break,
                _ if length > 1.0 => break,
                _ => clamp(0.5 / (1.0 - share), SHORTER[0], SHORTER[1]),
            };
        }
        match best {
            Some(best) if best.length < 1.0 && has_any_kinks(&model.space) => {
                self.cross_kink(best, promise, subproblem, model, evaluator).map(Some)
            }
            best => Ok(best),
        }
    }

    /// A point `before` a kink would show the same piece again. This looks for one beyond it that still gains.
    fn cross_kink(
        &self,
        mut before: Trial,
        promise: f64,
        subproblem: &mut Subproblem,
        model: &mut Model,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<Trial, Stop> {
        let mut too_long = (before.length / SHORTER[0]).min(1.0);
        for _ in 0..MAX_TRIALS {
            if before.gain < AMPLE * before.length * promise {
                break;
            }
            let length = (before.length * too_long).sqrt();
            let trial = self.trial(length, promise, subproblem, model, evaluator)?;
            if trial.gain > 0.0 {
                before = trial;
            } else {
                too_long = length;
            }
        }
        Ok(before)
    }

    /// A step of some `length`, bent back to the constraints. On curved ones a straight step would be
    /// refused however good it is (Maratos, 1978).
    fn trial(
        &self,
        length: f64,
        promise: f64,
        subproblem: &mut Subproblem,
        model: &mut Model,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<Trial, Stop> {
        let step: Vec<f64> = self.plan.step.iter().map(|entry| length * entry).collect();
        let reach = |step: &[f64], model: &Model| {
            largest((0..).zip(step).map(|(j, d)| d / model.space.width(j)))
        };
        let predicted = self.predicted_penalty(&step, model);
        let mut sample =
            model.space.sample(model.space.walk(&self.linear.at.x, &step, 1.0), evaluator)?;
        let mut gain = self.gain(&sample, model);
        for _ in 0..(model.cost / COST_PER_CORRECTION).clamp(CORRECTIONS[0], CORRECTIONS[1]) {
            let penalty = self.penalty(|row| sample.rows[row], model);
            let is_barred = !sample.value.is_finite() && penalty > 0.0;
            if !(is_barred || penalty - predicted > WORTH_CORRECTING * length * promise) {
                break;
            }
            let change = subproblem.correction(self.linear, &step, &sample.rows, &model.space);
            let is_short = reach(&change, model) <= reach(&step, model)
                && change.iter().all(|d| d.is_finite());
            if !is_short {
                break;
            }
            let corrected =
                model.space.sample(model.space.walk(&sample.x, &change, 1.0), evaluator)?;
            let corrected_gain = self.gain(&corrected, model);
            let is_closer = self.penalty(|row| corrected.rows[row], model) < penalty;
            if !(corrected_gain > gain || (is_barred && is_closer)) {
                break;
            }
            sample = corrected;
            gain = corrected_gain;
        }
        Ok(Trial { sample, length, gain })
    }
}

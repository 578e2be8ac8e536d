//! The Hessian of the Lagrangian, learned from Jacobians.

use lsgo_core::{Evaluator, Form, Stop};

use super::bulk::Bulk;
use super::elements::{Element, largest_element};
use super::linear::Linearization;
use crate::vector::algebra::{Hessian, Row, add_row};
use crate::vector::{Model, Sample};

/// A slope is off by at most so many times the noise over the step of its difference.
const SLOPE_ERROR: f64 = 10.0;

/// The step of a second difference is at least this share of a variable's size, and at least so many
/// steps of a first one.
const SECOND_STEP: f64 = 1e-3;
const SECOND_STEPS: f64 = 5.0;

/// All lengths are shares of the regions that the descent began with.
#[derive(Debug)]
pub(super) struct Curvature {
    units: Vec<f64>,
    elements: Vec<Element>,
    pub(super) bulk: Bulk,
    /// The point and the Jacobian of the last iteration.
    previous: Option<(Vec<f64>, Vec<Row>)>,
}

fn is_long(row: usize, jacobian: &[Row], model: &Model) -> bool {
    jacobian[row].len() > largest_element(jacobian.len(), model.space.dimension())
        && model.space.linear[row].is_none()
}

impl Curvature {
    /// As much as makes the first step along the `gradient` a share of the region that is the `radius`.
    pub(super) fn guess(gradient: &[f64], radius: f64, model: &Model) -> Self {
        let units: Vec<f64> = (0..gradient.len()).map(|j| model.space.width(j)).collect();
        let steepest =
            gradient.iter().zip(&units).map(|(g, unit)| (g * unit).abs()).fold(0.0, f64::max);
        Self {
            elements: vec![Element::default(); model.space.rows()],
            bulk: Bulk::uniform(units.len(), steepest / radius),
            units,
            previous: None,
        }
    }

    /// Makes the next Jacobian the first of a new series, because its errors are others.
    pub(super) fn break_series(&mut self) {
        self.previous = None;
    }

    /// Learns from a new `jacobian` `at` a sample. The rows have these `weights` in the Lagrangian.
    pub(super) fn learn(&mut self, at: &Sample, jacobian: &[Row], weights: &[f64], model: &Model) {
        let in_units =
            |row: &Row| row.iter().map(|&(j, slope)| (j, slope * self.units[j])).collect();
        let jacobian: Vec<Row> = jacobian.iter().map(in_units).collect();
        if let Some((x, before)) = self.previous.take().filter(|(x, _)| *x != at.x) {
            let step: Vec<f64> = (0..x.len()).map(|j| (at.x[j] - x[j]) / self.units[j]).collect();
            let share = model.step_share();
            let per_noise =
                |j: usize| SLOPE_ERROR * self.units[j] / (share * model.space.size(j, x[j]));
            let mut change = vec![0.0; x.len()];
            let mut noise = 0.0;
            for (row, element) in self.elements.iter_mut().enumerate() {
                let is_exact = !model.space.is_unknown(row);
                let own_noise = if is_exact { 0.0 } else { model.noise.at(row, at.rows[row]) };
                if is_long(row, &jacobian, model) {
                    add_row(&mut change, weights[row], &jacobian[row]);
                    add_row(&mut change, -weights[row], &before[row]);
                    noise = f64::hypot(noise, weights[row] * own_noise);
                } else if model.space.linear[row].is_none() {
                    element
                        .update(&before[row], &jacobian[row], &step, |j| own_noise * per_noise(j));
                }
            }
            let is_visible = (0..x.len()).any(|j| change[j].abs() > noise * per_noise(j));
            if is_visible {
                self.bulk.update(step, Some(change));
            } else if !self.bulk.expects_less(&step, |j| noise * per_noise(j)) {
                self.bulk.update(step, None);
            }
        }
        self.previous = Some((at.x.clone(), jacobian));
    }

    /// Measures the long rows' curvature in each variable, for the price of a Jacobian. That is all of
    /// it where they are sums of functions of one variable, as objectives often are.
    pub(super) fn measure_diagonal(
        &mut self,
        linear: &Linearization<'_>,
        weights: &[f64],
        model: &mut Model,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<(), Stop> {
        let Linearization { at, jacobian, .. } = *linear;
        let n = at.x.len();
        let matters = |&row: &usize| is_long(row, jacobian, model) && weights[row] != 0.0;
        let long: Vec<usize> = (0..jacobian.len()).filter(matters).collect();
        if long.is_empty() || model.cost < n as u64 {
            return Ok(());
        }
        let mut slopes = vec![0.0; n];
        long.iter().for_each(|&row| add_row(&mut slopes, weights[row], &jacobian[row]));
        let noise = long.iter().map(|&row| weights[row] * model.noise.at(row, at.rows[row]));
        let share = SECOND_STEP.max(SECOND_STEPS * model.step_share());
        let error = SLOPE_ERROR * noise.fold(0.0, f64::hypot) * share / model.step_share();
        let space = &mut model.space;
        let places: Vec<f64> =
            (0..n).map(|j| space.inward(j, at.x[j], share * space.size(j, at.x[j]))).collect();
        let mut curvatures = vec![0.0; n];
        space.probe(
            &at.x,
            n,
            |j| [(j, places[j])],
            evaluator,
            |j, rows| {
                let step = places[j] - at.x[j];
                let change: f64 =
                    long.iter().map(|&row| weights[row] * (rows[row] - at.rows[row])).sum();
                let bend = change - slopes[j] * step;
                if bend.abs() > error {
                    curvatures[j] = 2.0 * bend * (self.units[j] / step).powi(2);
                }
            },
        )?;
        self.bulk.set_diagonal(&curvatures);
        Ok(())
    }

    /// In the variables' own units. Residuals add the squares of their slopes (Gauss and Newton).
    pub(super) fn hessian(&self, jacobian: &[Row], weights: &[f64], model: &Model) -> Hessian {
        let mut hessian = Hessian::zero(self.units.len());
        self.bulk.add_to(&mut hessian);
        for ((element, &weight), row) in self.elements.iter().zip(weights).zip(jacobian) {
            element.add_to(&mut hessian, weight, row);
        }
        hessian.rescale(&self.units.iter().map(|unit| unit.recip()).collect::<Vec<_>>(), 1.0);
        if let Form::Residuals(count) = model.space.form {
            jacobian[..count].iter().for_each(|row| hessian.add_square(1.0, row.clone()));
        }
        hessian.condense();
        hessian
    }
}

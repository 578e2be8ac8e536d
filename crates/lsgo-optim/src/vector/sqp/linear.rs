//! The linear model of all rows at one sample.

use lsgo_core::Form;

use super::kinks::Kinks;
use crate::vector::algebra::{Row, add_row};
use crate::vector::{Model, Sample};

/// Inequalities must hold exactly, so steps aim inside them: by so many times their noise, and this
/// share of what they vary by.
const NOISE_MARGIN: f64 = 2.0;
const LEAST_MARGIN: f64 = 1e-12;

/// One that guards the objective leaves room for so many steps of a difference too.
const GUARD_STEPS: f64 = 2.0;

pub(super) struct Linearization<'a> {
    pub(super) at: &'a Sample,
    pub(super) jacobian: &'a [Row],
    pub(super) kinks: &'a Kinks,
    /// For each row, how far below 0 it is meant to stay.
    pub(super) margins: Vec<f64>,
}

impl<'a> Linearization<'a> {
    pub(super) fn new(
        at: &'a Sample,
        jacobian: &'a [Row],
        kinks: &'a Kinks,
        model: &Model,
    ) -> Self {
        let space = &model.space;
        let mut margins = vec![0.0; space.rows()];
        for row in space.constraint_rows().filter(|&row| !space.is_equality(row)) {
            let parts =
                jacobian[row].iter().map(|&(j, slope)| slope.abs() * space.size(j, at.x[j]));
            let share =
                if space.is_guard[row] { GUARD_STEPS * model.step_share() } else { LEAST_MARGIN };
            margins[row] = NOISE_MARGIN * model.noise.at(row, 0.0) + share * parts.sum::<f64>();
        }
        Self { at, jacobian, kinks, margins }
    }

    /// The value's gradient, for these `weights` of the rows.
    pub(super) fn gradient(&self, weights: &[f64], model: &Model) -> Vec<f64> {
        let mut gradient = vec![0.0; self.at.x.len()];
        for row in (0..model.space.objective_rows()).filter(|&row| weights[row] != 0.0) {
            add_row(&mut gradient, weights[row], &self.jacobian[row]);
        }
        gradient
    }

    /// How far a constraint `row` of this `value` is from its aim.
    pub(super) fn violation(&self, row: usize, value: f64, model: &Model) -> f64 {
        let shifted = value + self.margins[row];
        if shifted < 0.0 && !model.space.is_equality(row) { 0.0 } else { shifted.abs() }
    }
}

/// The weight of each row in the Lagrangian `at` a sample. Without a value, only constraints count.
pub(super) fn weights(at: &Sample, multipliers: &[f64], model: &Model) -> Vec<f64> {
    let weight = |&row: &f64| match model.space.form {
        _ if !at.value.is_finite() => 0.0,
        Form::Residuals(_) => row,
        _ => 1.0,
    };
    at.rows[..model.space.objective_rows()]
        .iter()
        .map(weight)
        .chain(multipliers.iter().copied())
        .collect()
}

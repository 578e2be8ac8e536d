//! Stating a problem as a function that lists its conditions as it goes.

use lsgo_core::{Bounds, ConstrainedProblem, Constraints};

use crate::classic::{Built, Posed};

/// The constraint values at one point.
#[derive(Default)]
pub(super) struct Conditions {
    inequalities: Vec<f64>,
    equalities: Vec<f64>,
}

impl Conditions {
    pub(super) fn at_most(&mut self, quantity: f64, limit: f64) {
        self.inequalities.push(quantity - limit);
    }

    pub(super) fn at_least(&mut self, quantity: f64, limit: f64) {
        self.at_most(limit, quantity);
    }

    /// Two inequalities, which keep `quantity` within `limit` of 0.
    pub(super) fn within(&mut self, quantity: f64, limit: f64) {
        self.at_most(quantity, limit);
        self.at_least(quantity, -limit);
    }

    pub(super) fn equal(&mut self, quantity: f64, target: f64) {
        self.equalities.push(quantity - target);
    }
}

/// The problem of minimizing what `model` returns, with a lower and an upper bound for each variable
/// in `ranges`. The model must list the same conditions at every point.
pub(super) fn pose(
    ranges: &[[f64; 2]],
    start: Option<Vec<f64>>,
    model: impl Fn(&[f64], &mut Conditions) -> f64 + Send + Sync + 'static,
) -> Built {
    let side = |side: usize| ranges.iter().map(|range| range[side]).collect::<Vec<_>>();
    let bounds = Bounds::new(side(0), side(1))?;
    let mut listed = Conditions::default();
    model(&bounds.center(), &mut listed);
    let constraints = Constraints::new(listed.inequalities.len(), listed.equalities.len())?;
    let problem = ConstrainedProblem::new(bounds, constraints, move |point, values| {
        let mut conditions = Conditions {
            inequalities: Vec::with_capacity(constraints.inequalities()),
            equalities: Vec::with_capacity(constraints.equalities()),
        };
        let value = model(point, &mut conditions);
        let (inequalities, equalities) = values.split_at_mut(constraints.inequalities());
        inequalities.copy_from_slice(&conditions.inequalities);
        equalities.copy_from_slice(&conditions.equalities);
        Ok(value)
    });
    Ok(Posed::new(start, problem))
}

/// Every two numbers below `count`, the lower one first.
pub(super) fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|second| (0..second).map(move |first| (first, second)))
}

/// The columns of a square table that is filled row by row with `count` entries.
pub(super) fn columns_for(count: usize) -> usize {
    (count - 1).isqrt() + 1
}

pub(super) fn dot(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(a, b)| a * b).sum()
}

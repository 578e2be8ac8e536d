//! The penalty on the constraints: its weights, its multipliers, and how they change.

use lsgo_core::{Constraints, Evaluator, Rng, Stop};

use super::extent::Extent;

/// The points by which the objective and the constraints are brought to one scale.
pub(super) const SAMPLES: usize = 16;

/// The share of the box over which the scales are checked, and the factor by which they may be off.
const CLOSE: f64 = 1e-3;
const FAR_OFF: f64 = 30.0;

/// The penalty starts about so many times more curved than the objective.
const FIRST_STIFFNESS: f64 = 10.0;

/// It grows so many times after a round that has left more than this share of the residual.
const GROWTH: f64 = 5.0;
const PROGRESS: f64 = 0.1;
const MAX_STIFFNESS: f64 = 1e12;

/// A residual this small is round-off, which more stiffness does not cure.
const LEAST_RESIDUAL: f64 = 1e-12;

/// Below this residual, further rounds would gain next to nothing.
const CONVERGED: f64 = 1e-10;

/// The multipliers approach an inequality from outside. So the penalty aims inside it, by this share
/// of the residual and at most by this share of the constraint's scale.
const MARGIN: f64 = 0.5;
const MAX_MARGIN: f64 = 1e-4;

#[derive(Debug, Clone, Copy)]
struct Term {
    is_equality: bool,
    /// How much the constraint varies.
    scale: f64,
    multiplier: f64,
    /// ρ, in the constraint's own unit.
    weight: f64,
}

impl Term {
    /// How far the constraint's `value` is from where the multiplier would stay as it is.
    fn residual(&self, value: f64, margin: f64) -> f64 {
        let slack = -self.multiplier / self.weight;
        let shifted = value + margin * self.scale;
        // Unlike `max`, this keeps a NaN.
        if self.is_equality {
            value
        } else if shifted < slack {
            slack
        } else {
            shifted
        }
    }
}

#[derive(Debug)]
pub(super) struct Penalty {
    constraints: Constraints,
    extent: Extent,
    terms: Vec<Term>,
    /// How much the objective varies, for each variable.
    scale: f64,
    stiffness: f64,
    /// The largest residual after the last round, and the margin. Both are shares of the scales.
    residual: f64,
    margin: f64,
    is_feasible: bool,
}

/// The standard deviation of the finite `values`, unless it is 0.
fn spread(values: impl Iterator<Item = f64>) -> Option<f64> {
    let values: Vec<_> = values.filter(|value| value.is_finite()).collect();
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let variance =
        values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / values.len() as f64;
    Some(variance.sqrt())
        .filter(|deviation| deviation.is_normal() && *deviation > 1e-13 * mean.abs())
}

/// The values and the constraint values of `count` points around `center`, within a share of the
/// `extent` that is the `reach`.
fn sample(
    center: &[f64],
    extent: Extent,
    reach: f64,
    count: usize,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
) -> Result<(Vec<f64>, Vec<f64>), Stop> {
    let bounds = evaluator.bounds();
    let mut values = Vec::new();
    let mut constraints = Vec::new();
    let mut points = rng.points(count, &extent.around(center, bounds));
    for ((_, j), x) in points.indexed_iter_mut() {
        *x = (center[j] + reach * (*x - center[j])).clamp(bounds.lower()[j], bounds.upper()[j]);
    }
    evaluator.evaluate_constrained(points.view(), &mut values, &mut constraints)?;
    Ok((values, constraints))
}

impl Penalty {
    pub(super) fn new(constraints: Constraints, extent: Extent) -> Self {
        let term = |index| Term {
            is_equality: index >= constraints.inequalities(),
            scale: 1.0,
            multiplier: 0.0,
            weight: 1.0,
        };
        Self {
            constraints,
            extent,
            terms: (0..constraints.count()).map(term).collect(),
            scale: 1.0,
            stiffness: FIRST_STIFFNESS,
            residual: f64::INFINITY,
            margin: 0.0,
            is_feasible: false,
        }
    }

    /// Measures the scales around `center`, over a share of the box that is the `reach`.
    pub(super) fn calibrate(
        &mut self,
        center: &[f64],
        reach: f64,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let (values, constraints) = sample(center, self.extent, reach, SAMPLES, evaluator, rng)?;
        let variables = evaluator.bounds().free_variables().len() as f64;
        self.scale =
            spread(values.into_iter()).map_or(self.scale, |spread| spread / variables.sqrt());
        for (index, term) in self.terms.iter_mut().enumerate() {
            let values = constraints.iter().copied().skip(index).step_by(self.constraints.count());
            term.scale = spread(values).unwrap_or(term.scale);
        }
        self.weigh();
        Ok(())
    }

    /// Corrects the scales that are far off close to the best point, as those of steep constraints are.
    pub(super) fn recalibrate(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let Some(center) = evaluator.best().map(|(point, _)| point.to_vec()) else { return Ok(()) };
        let (_, constraints) = sample(&center, self.extent, CLOSE, SAMPLES / 2, evaluator, rng)?;
        for (index, term) in self.terms.iter_mut().enumerate() {
            let values = constraints.iter().copied().skip(index).step_by(self.constraints.count());
            // Extrapolated to the usual reach, unless it is so flat here that its bound is out of sight.
            let distance = values.clone().map(f64::abs).fold(f64::INFINITY, f64::min);
            let scale = spread(values).map(|spread| (spread * 0.1 / CLOSE).max(distance));
            if let Some(scale) =
                scale.filter(|scale| (scale / term.scale).ln().abs() > FAR_OFF.ln())
            {
                (term.scale, term.multiplier) = (scale, 0.0);
                (self.stiffness, self.residual) = (FIRST_STIFFNESS, f64::INFINITY);
            }
        }
        self.weigh();
        Ok(())
    }

    /// Whether the last round has ended at a feasible point, and left the multipliers as they were.
    pub(super) fn has_converged(&self) -> bool {
        self.is_feasible && self.residual < CONVERGED
    }

    /// Takes as many `multipliers` as there are.
    pub(super) fn set_multipliers(&mut self, multipliers: &[f64]) {
        self.terms
            .iter_mut()
            .zip(multipliers)
            .for_each(|(term, &multiplier)| term.multiplier = multiplier);
    }

    /// Makes the walls soft again, so that a search can pass through them to other basins.
    pub(super) fn relax(&mut self) {
        (self.stiffness, self.residual) = (FIRST_STIFFNESS, f64::INFINITY);
        self.weigh();
    }

    fn weigh(&mut self) {
        for term in &mut self.terms {
            term.weight = (self.stiffness * self.scale / term.scale.powi(2)).clamp(1e-280, 1e280);
        }
    }

    /// Σ λ·r + ρ/2·r², with r = h for an equality and r = max(g, −λ/ρ) for an inequality.
    pub(super) fn at(&self, constraints: &[f64]) -> f64 {
        let cost = |(term, &value): (&Term, &f64)| {
            let residual = term.residual(value, self.margin);
            residual * (term.multiplier + 0.5 * term.weight * residual)
        };
        self.terms.iter().zip(constraints).map(cost).sum()
    }

    /// λ ← λ + ρ·r, for the `constraints` at the best point of a round.
    pub(super) fn update(&mut self, constraints: &[f64]) {
        let mut largest = 0.0_f64;
        let mut largest_of_inequalities = 0.0_f64;
        for (term, &value) in self.terms.iter_mut().zip(constraints) {
            let residual = term.residual(value, self.margin);
            term.multiplier += term.weight * residual;
            largest = largest.max(residual.abs() / term.scale);
            if !term.is_equality {
                largest_of_inequalities = largest_of_inequalities.max(residual.abs() / term.scale);
            }
        }
        self.is_feasible = self.constraints.violation(constraints) == 0.0;
        if largest > PROGRESS * self.residual && (largest > LEAST_RESIDUAL || !self.is_feasible) {
            self.stiffness = (GROWTH * self.stiffness).min(MAX_STIFFNESS);
        }
        self.residual = largest;
        self.margin = (MARGIN * largest_of_inequalities).clamp(LEAST_RESIDUAL, MAX_MARGIN);
        self.weigh();
    }
}

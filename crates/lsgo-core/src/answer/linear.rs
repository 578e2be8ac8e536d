//! Constraints that the run computes itself.

use crate::{Constraints, InputError, Rng};

/// The condition lower ≤ Σ aⱼ·xⱼ ≤ upper, for [`Options::linear`](crate::Options::linear).
///
/// ```
/// // x₁ − x₀ ≥ 0.001, and the objective is never called where that fails.
/// let order = lsgo_core::LinearConstraint::new([(0, -1.0), (1, 1.0)], 1e-3, f64::INFINITY);
/// let options = lsgo_core::Options::new(1000).linear([order.keep_feasible(true)]);
/// ```
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct LinearConstraint {
    coefficients: Vec<(usize, f64)>,
    lower: f64,
    upper: f64,
    keeps_feasible: bool,
}

impl LinearConstraint {
    /// Each of the `coefficients` comes after its variable. Equal limits make an equality, and an
    /// infinite one is left out.
    pub fn new(
        coefficients: impl IntoIterator<Item = (usize, f64)>,
        lower: f64,
        upper: f64,
    ) -> Self {
        let mut coefficients: Vec<_> = coefficients.into_iter().collect();
        coefficients.sort_by_key(|&(variable, _)| variable);
        coefficients.dedup_by(|later, earlier| {
            let is_same = later.0 == earlier.0;
            earlier.1 += if is_same { later.1 } else { 0.0 };
            is_same
        });
        coefficients.retain(|&(_, coefficient)| coefficient != 0.0);
        Self { coefficients, lower, upper, keeps_feasible: false }
    }

    /// Whether the problem is never called where it fails. That has no effect on an equality.
    pub fn keep_feasible(self, keeps_feasible: bool) -> Self {
        Self { keeps_feasible, ..self }
    }

    pub(crate) fn nonzeros(&self) -> usize {
        self.coefficients.len()
    }

    /// The constraint values that it stands for.
    pub(crate) fn sides(&self) -> usize {
        let has_lower = self.lower.is_finite() && self.lower != self.upper;
        usize::from(has_lower) + usize::from(self.upper.is_finite())
    }

    fn check(&self, index: usize, dimension: usize) -> Result<(), InputError> {
        let name = format!("linear constraint {index}");
        for &(variable, coefficient) in &self.coefficients {
            InputError::require_variables(&name, &[variable], dimension)?;
            if !coefficient.is_finite() {
                let name = format!("the coefficient of variable {variable} in {name}");
                return Err(InputError::setting(&name, "finite", coefficient));
            }
        }
        let Self { lower, upper, .. } = *self;
        let can_hold = lower <= upper && lower < f64::INFINITY && upper > f64::NEG_INFINITY;
        let expected = "a range that holds a number, with the lower limit first";
        let name = format!("the limits of {name}");
        InputError::require(can_hold, &name, expected, format_args!("[{lower}, {upper}]"))
    }
}

/// One side of a [`LinearConstraint`], as a constraint value: Σ aⱼ·xⱼ − limit.
#[derive(Debug, Clone, PartialEq)]
pub struct LinearRow {
    /// Its position among the run's constraint values.
    pub position: usize,
    /// In the order of their variables.
    pub coefficients: Vec<(usize, f64)>,
    /// What the sum is compared with.
    pub limit: f64,
    /// Whether the problem is not called where it is above 0.
    pub is_guard: bool,
}

impl LinearRow {
    /// Its value at a full `point`.
    pub fn value(&self, point: &[f64]) -> f64 {
        self.coefficients.iter().map(|&(j, coefficient)| coefficient * point[j]).sum::<f64>()
            - self.limit
    }
}

/// All linear constraints of a run.
#[derive(Debug, Default)]
pub(crate) struct LinearRows {
    rows: Vec<LinearRow>,
    inequalities: usize,
    has_guards: bool,
}

impl LinearRows {
    /// The rows of the `given` constraints, placed after a problem's `own`.
    pub(crate) fn new(
        given: &[LinearConstraint],
        own: Constraints,
        dimension: usize,
    ) -> Result<Self, InputError> {
        let mut inequalities = Vec::new();
        let mut equalities = Vec::new();
        for (index, constraint) in given.iter().enumerate() {
            constraint.check(index, dimension)?;
            let row = |sign: f64, limit: f64, is_guard: bool| LinearRow {
                position: 0,
                coefficients: constraint.coefficients.iter().map(|&(j, a)| (j, sign * a)).collect(),
                limit: sign * limit,
                is_guard,
            };
            if constraint.lower == constraint.upper {
                equalities.push(row(1.0, constraint.upper, false));
                continue;
            }
            for (sign, limit) in [(-1.0, constraint.lower), (1.0, constraint.upper)] {
                inequalities
                    .extend(limit.is_finite().then(|| row(sign, limit, constraint.keeps_feasible)));
            }
        }
        let count = inequalities.len();
        let positions = (own.inequalities()..).take(count).chain(own.count() + count..);
        let rows = inequalities.into_iter().chain(equalities).zip(positions);
        let rows: Vec<_> = rows.map(|(row, position)| LinearRow { position, ..row }).collect();
        Ok(Self { has_guards: rows.iter().any(|row| row.is_guard), rows, inequalities: count })
    }

    /// These together with a problem's `own`.
    pub(crate) fn added_to(&self, own: Constraints) -> Result<Constraints, InputError> {
        let equalities = own.equalities() + self.rows.len() - self.inequalities;
        Constraints::new(own.inequalities() + self.inequalities, equalities)?
            .with_tolerance(own.tolerance())
    }

    #[inline]
    pub(crate) fn rows(&self) -> &[LinearRow] {
        &self.rows
    }

    #[inline]
    pub(crate) fn inequalities(&self) -> usize {
        self.inequalities
    }

    #[inline]
    pub(crate) fn has_guards(&self) -> bool {
        self.has_guards
    }

    /// Whether the problem must not be called at `point`.
    pub(crate) fn bars(&self, point: &[f64]) -> bool {
        self.rows.iter().any(|row| row.is_guard && row.value(point) > 0.0)
    }

    /// Writes their values at `point` among all constraint `values`.
    #[inline]
    pub(crate) fn write(&self, point: &[f64], values: &mut [f64]) {
        self.rows.iter().for_each(|row| values[row.position] = row.value(point));
    }

    /// What a journal tells them from others by, if there are any. It is part of the journal's
    /// format, and so must never change.
    pub(crate) fn digest(&self) -> Option<String> {
        let mix = |state: u64, row: &LinearRow| {
            let LinearRow { coefficients, limit, is_guard, .. } = row;
            let entries = coefficients.iter().flat_map(|&(j, a)| [j as u64, a.to_bits()]);
            let words = entries.chain([limit.to_bits(), u64::from(*is_guard)]);
            words.fold(state, |state, word| Rng::derive_seed(state ^ word, ""))
        };
        (!self.rows.is_empty()).then(|| format!("{:016x}", self.rows.iter().fold(0, mix)))
    }
}

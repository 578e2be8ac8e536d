//! Conditions on a point besides the box.

use crate::InputError;
use crate::limits::MAX_CONSTRAINTS;

/// How many constraint values come with each value of a problem: first those of the inequalities,
/// which hold at or below 0, and then those of the equalities, which hold within a tolerance of 0.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Constraints {
    inequalities: usize,
    equalities: usize,
    tolerance: f64,
}

impl Constraints {
    /// No constraints.
    pub const NONE: Self = Self { inequalities: 0, equalities: 0, tolerance: 1e-6 };

    /// So many `inequalities` and `equalities`, the latter with a tolerance of 1e-6.
    pub fn new(inequalities: usize, equalities: usize) -> Result<Self, InputError> {
        let count = inequalities.saturating_add(equalities);
        let limit = format_args!("at most {MAX_CONSTRAINTS}");
        InputError::require(count <= MAX_CONSTRAINTS, "the number of constraints", limit, count)?;
        Ok(Self { inequalities, equalities, ..Self::NONE })
    }

    /// Sets how far from 0 an equality still holds.
    pub fn with_tolerance(self, tolerance: f64) -> Result<Self, InputError> {
        let is_valid = tolerance >= 0.0 && tolerance.is_finite();
        InputError::require(is_valid, "the tolerance", "a number from 0 up", tolerance)?;
        Ok(Self { tolerance, ..self })
    }

    /// The number of inequalities.
    pub fn inequalities(self) -> usize {
        self.inequalities
    }

    /// The number of equalities.
    pub fn equalities(self) -> usize {
        self.equalities
    }

    /// How far from 0 an equality still holds.
    pub fn tolerance(self) -> f64 {
        self.tolerance
    }

    /// The number of constraints of both kinds.
    #[inline]
    pub fn count(self) -> usize {
        self.inequalities + self.equalities
    }

    /// The farthest that a constraint which does not hold is from 0: 0 at a feasible point, and +∞
    /// if one of the `values` is NaN.
    pub fn violation(self, values: &[f64]) -> f64 {
        let miss = |(index, &value): (usize, &f64)| match value {
            _ if value.is_nan() => f64::INFINITY,
            _ if index < self.inequalities => value,
            _ if value.abs() > self.tolerance => value.abs(),
            _ => 0.0,
        };
        let misses = values.iter().enumerate().map(miss);
        misses.fold(0.0, |most, miss| if miss > most { miss } else { most })
    }
}

//! Which number stands where in an answer.

use crate::{Constraints, InputError};

/// The parts of a problem's answers: the value, and then the constraint values.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Layout {
    constraints: Constraints,
    width: usize,
}

impl Layout {
    pub(crate) fn new(constraints: Constraints) -> Self {
        Self { constraints, width: 1 + constraints.count() }
    }

    #[inline]
    pub(crate) fn constraints(self) -> Constraints {
        self.constraints
    }

    /// The numbers in an answer.
    #[inline]
    pub(crate) fn width(self) -> usize {
        self.width
    }

    /// Whether an answer is just a value, so that a list of values is a list of answers.
    #[inline]
    pub(crate) fn is_scalar(self) -> bool {
        self.width == 1
    }

    #[inline]
    pub(crate) fn value(self, answer: &[f64]) -> f64 {
        answer[0]
    }

    #[inline]
    pub(crate) fn set_value(self, answer: &mut [f64], value: f64) {
        answer[0] = value;
    }

    #[inline]
    pub(crate) fn constraint_values(self, answer: &[f64]) -> &[f64] {
        &answer[1..]
    }

    /// Puts an `answer` together from its parts.
    #[inline]
    pub(crate) fn write(
        self,
        answer: &mut [f64],
        value: f64,
        constraints: &[f64],
    ) -> Result<(), InputError> {
        let expected = self.constraints.count();
        InputError::require_length("the list of constraints", expected, constraints.len())?;
        answer[0] = value;
        answer[1..].copy_from_slice(constraints);
        Ok(())
    }

    /// The answers of `count` points from `first` on, among those of a batch.
    #[inline]
    pub(crate) fn rows(self, answers: &mut [f64], first: usize, count: usize) -> &mut [f64] {
        &mut answers[first * self.width..][..count * self.width]
    }
}

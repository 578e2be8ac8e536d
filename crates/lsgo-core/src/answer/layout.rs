//! Which number stands where in an answer.

use super::form::Form;
use super::linear::LinearRows;
use crate::{Constraints, InputError};

/// The parts of a run's answers: the value, the constraint values, and the *vector* of residuals, terms
/// or derivatives. Among the inequalities, and again among the equalities, linear ones come last.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Layout {
    constraints: Constraints,
    form: Form,
    width: usize,
}

impl Layout {
    pub(crate) fn new(constraints: Constraints, form: Form, dimension: usize) -> Self {
        let vector = form.numbers(dimension) - usize::from(form.gives_value());
        Self { constraints, form, width: 1 + constraints.count() + vector }
    }

    /// All of them, the linear ones too.
    #[inline]
    pub(crate) fn constraints(self) -> Constraints {
        self.constraints
    }

    #[inline]
    pub(crate) fn form(self) -> Form {
        self.form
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
        &answer[1..=self.constraints.count()]
    }

    #[inline]
    pub(crate) fn vector(self, answer: &[f64]) -> &[f64] {
        &answer[1 + self.constraints.count()..]
    }

    #[inline]
    pub(crate) fn vector_mut(self, answer: &mut [f64]) -> &mut [f64] {
        &mut answer[1 + self.constraints.count()..]
    }

    /// Writes the value and the vector of an `answer` from the `numbers` of the objective.
    #[inline]
    pub(crate) fn write_objective(
        self,
        answer: &mut [f64],
        numbers: &[f64],
    ) -> Result<(), InputError> {
        let skipped = usize::from(self.form.gives_value());
        let vector = self.vector_mut(answer);
        InputError::require_length(self.form.title(), skipped + vector.len(), numbers.len())?;
        vector.copy_from_slice(&numbers[skipped..]);
        answer[0] = self.form.value(numbers);
        Ok(())
    }

    /// Writes the problem's `own` constraint values, and those of the `linear` ones at the `point`.
    #[inline]
    pub(crate) fn write_constraints(
        self,
        answer: &mut [f64],
        own: &[f64],
        linear: &LinearRows,
        point: &[f64],
    ) -> Result<(), InputError> {
        let expected = self.constraints.count() - linear.rows().len();
        InputError::require_length("the list of constraints", expected, own.len())?;
        let (inequalities, equalities) =
            own.split_at(self.constraints.inequalities() - linear.inequalities());
        let values = &mut answer[1..];
        values[..inequalities.len()].copy_from_slice(inequalities);
        values[self.constraints.inequalities()..][..equalities.len()].copy_from_slice(equalities);
        linear.write(point, values);
        Ok(())
    }

    /// The answers of `count` points from `first` on, among those of a batch.
    #[inline]
    pub(crate) fn rows(self, answers: &mut [f64], first: usize, count: usize) -> &mut [f64] {
        &mut answers[first * self.width..][..count * self.width]
    }
}

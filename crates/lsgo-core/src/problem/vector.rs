//! A closure that answers with residuals, terms or a gradient.

use std::fmt;

use super::closures::AnyError;
use crate::{Answers, Bounds, Constraints, Form, InputError, ObjectiveError, Problem};

/// A closure that fills a list with the numbers of a [`Form`], and then with its constraint values.
///
/// ```
/// use lsgo_core::{Bounds, Form, Problem, VectorProblem};
///
/// let problem = VectorProblem::new(Bounds::unbounded(2)?, Form::Residuals(2), |x, residuals| {
///     residuals[0] = 10.0 * (x[1] - x[0] * x[0]);
///     residuals[1] = 1.0 - x[0];
///     Ok(())
/// });
/// assert_eq!(problem.evaluate(&[0.0, 0.0])?, 0.5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct VectorProblem<F> {
    bounds: Bounds,
    form: Form,
    constraints: Constraints,
    objective: F,
}

impl<F: Fn(&[f64], &mut [f64]) -> Result<(), AnyError> + Sync> VectorProblem<F> {
    /// The problem of minimizing the value that the numbers of `objective` stand for, within `bounds`.
    pub fn new(bounds: Bounds, form: Form, objective: F) -> Self {
        Self { bounds, form, constraints: Constraints::NONE, objective }
    }

    /// Has the closure write the values of these `constraints` too.
    #[must_use]
    pub fn with_constraints(self, constraints: Constraints) -> Self {
        Self { constraints, ..self }
    }

    /// The objective's numbers and the constraint values, in a `buffer`.
    fn call<'b>(
        &self,
        point: &[f64],
        buffer: &'b mut Vec<f64>,
    ) -> Result<(&'b [f64], &'b [f64]), ObjectiveError> {
        InputError::require_length("the point", self.bounds.dimension(), point.len())?;
        self.form.check(false)?;
        let numbers = self.form.numbers(point.len());
        // A number that the closure forgets must not pass for a good one.
        buffer.clear();
        buffer.resize(numbers + self.constraints.count(), f64::NAN);
        (self.objective)(point, buffer).map_err(ObjectiveError::new)?;
        Ok(buffer.split_at(numbers))
    }
}

impl<F: Fn(&[f64], &mut [f64]) -> Result<(), AnyError> + Sync> Problem for VectorProblem<F> {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn evaluate(&self, point: &[f64]) -> Result<f64, ObjectiveError> {
        Ok(self.form.value(self.call(point, &mut Vec::new())?.0))
    }

    fn constraints(&self) -> Constraints {
        self.constraints
    }

    fn form(&self) -> Form {
        self.form
    }

    fn answer(&self, answers: &mut Answers<'_>) -> Result<(), ObjectiveError> {
        let mut buffer = Vec::new();
        answers.points().enumerate().try_for_each(|(row, point)| {
            let (numbers, constraints) = self.call(point, &mut buffer)?;
            Ok(answers.give_numbers(row, numbers, constraints)?)
        })
    }
}

impl<F> fmt::Debug for VectorProblem<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("VectorProblem").field("form", &self.form).finish_non_exhaustive()
    }
}

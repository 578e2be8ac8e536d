//! Problems that are a closure with bounds.

use std::error::Error;
use std::fmt;

use ndarray::{ArrayView2, Axis, aview1};

use crate::{Answers, Bounds, Constraints, InputError, ObjectiveError, Problem};

pub(super) type AnyError = Box<dyn Error + Send + Sync>;

/// A closure with bounds.
pub struct FnProblem<F> {
    bounds: Bounds,
    objective: F,
}

impl<F: Fn(&[f64]) -> f64 + Sync> FnProblem<F> {
    /// The problem of minimizing `objective` within `bounds`.
    pub fn new(bounds: Bounds, objective: F) -> Self {
        Self { bounds, objective }
    }
}

impl<F: Fn(&[f64]) -> f64 + Sync> Problem for FnProblem<F> {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn evaluate(&self, point: &[f64]) -> Result<f64, ObjectiveError> {
        InputError::require_length("the point", self.bounds.dimension(), point.len())?;
        Ok((self.objective)(point))
    }
}

/// A closure that may fail. Its error ends the run, and comes back with the best point so far.
pub struct FallibleProblem<F> {
    bounds: Bounds,
    objective: F,
}

impl<F: Fn(&[f64]) -> Result<f64, E> + Sync, E: Into<AnyError>> FallibleProblem<F> {
    /// The problem of minimizing `objective` within `bounds`.
    pub fn new(bounds: Bounds, objective: F) -> Self {
        Self { bounds, objective }
    }
}

impl<F: Fn(&[f64]) -> Result<f64, E> + Sync, E: Into<AnyError>> Problem for FallibleProblem<F> {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn evaluate(&self, point: &[f64]) -> Result<f64, ObjectiveError> {
        InputError::require_length("the point", self.bounds.dimension(), point.len())?;
        (self.objective)(point).map_err(ObjectiveError::new)
    }
}

/// A closure that takes a whole batch, one point a row, and writes a value for each.
pub struct BatchProblem<F> {
    bounds: Bounds,
    objective: F,
}

impl<F> BatchProblem<F>
where
    F: Fn(ArrayView2<'_, f64>, &mut [f64]) -> Result<(), AnyError> + Sync,
{
    /// The problem of minimizing `objective` within `bounds`.
    pub fn new(bounds: Bounds, objective: F) -> Self {
        Self { bounds, objective }
    }
}

impl<F> Problem for BatchProblem<F>
where
    F: Fn(ArrayView2<'_, f64>, &mut [f64]) -> Result<(), AnyError> + Sync,
{
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn evaluate(&self, point: &[f64]) -> Result<f64, ObjectiveError> {
        let mut value = [0.0];
        self.evaluate_batch(aview1(point).insert_axis(Axis(0)), &mut value).map(|()| value[0])
    }

    fn evaluate_batch(
        &self,
        points: ArrayView2<'_, f64>,
        values: &mut [f64],
    ) -> Result<(), ObjectiveError> {
        InputError::require_length("the point", self.bounds.dimension(), points.ncols())?;
        InputError::require_length("the list of values", points.nrows(), values.len())?;
        // A value that the closure forgets must not pass for a good one.
        values.fill(f64::NAN);
        (self.objective)(points, values).map_err(ObjectiveError::new)
    }

    fn batch_size(&self) -> usize {
        usize::MAX
    }
}

/// A closure that returns a point's value and writes its constraint values.
pub struct ConstrainedProblem<F> {
    bounds: Bounds,
    constraints: Constraints,
    objective: F,
}

impl<F: Fn(&[f64], &mut [f64]) -> Result<f64, AnyError> + Sync> ConstrainedProblem<F> {
    /// The problem of minimizing `objective` within `bounds` and under `constraints`.
    pub fn new(bounds: Bounds, constraints: Constraints, objective: F) -> Self {
        Self { bounds, constraints, objective }
    }

    fn call(&self, point: &[f64]) -> Result<(f64, Vec<f64>), ObjectiveError> {
        InputError::require_length("the point", self.bounds.dimension(), point.len())?;
        let mut constraints = vec![f64::NAN; self.constraints.count()];
        Ok(((self.objective)(point, &mut constraints).map_err(ObjectiveError::new)?, constraints))
    }
}

impl<F: Fn(&[f64], &mut [f64]) -> Result<f64, AnyError> + Sync> Problem for ConstrainedProblem<F> {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn evaluate(&self, point: &[f64]) -> Result<f64, ObjectiveError> {
        self.call(point).map(|(value, _)| value)
    }

    fn constraints(&self) -> Constraints {
        self.constraints
    }

    fn answer(&self, answers: &mut Answers<'_>) -> Result<(), ObjectiveError> {
        answers.points().enumerate().try_for_each(|(row, point)| {
            let (value, constraints) = self.call(point)?;
            Ok(answers.give(row, value, &constraints)?)
        })
    }
}

macro_rules! debug_by_bounds {
    ($($problem:ident),*) => {$(
        impl<F> fmt::Debug for $problem<F> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($problem)).field("bounds", &self.bounds).finish_non_exhaustive()
            }
        }
    )*};
}

debug_by_bounds!(FnProblem, FallibleProblem, BatchProblem, ConstrainedProblem);

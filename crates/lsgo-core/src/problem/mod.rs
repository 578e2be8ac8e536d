//! What is minimized.

mod answers;
mod closures;
mod request;
mod sum_of_terms;
mod terms;
mod vector;

use ndarray::ArrayView2;

pub use self::answers::Answers;
pub use self::closures::{BatchProblem, ConstrainedProblem, FallibleProblem, FnProblem};
pub(crate) use self::request::Request;
pub use self::sum_of_terms::SumOfTerms;
pub use self::terms::Terms;
pub use self::vector::VectorProblem;
use crate::{Bounds, Constraints, Form, InputError, ObjectiveError, Partition};

/// A function to minimize over a box. Only [`bounds`](Self::bounds) and
/// [`evaluate`](Self::evaluate) are required.
pub trait Problem: Sync {
    /// The box. No point outside it is passed to the other methods by an evaluator.
    fn bounds(&self) -> &Bounds;

    /// The value at `point`. NaN and +∞ are allowed and rank last; an error ends the run.
    fn evaluate(&self, point: &[f64]) -> Result<f64, ObjectiveError>;

    /// Writes the value of each row of `points`. Override [`batch_size`](Self::batch_size) with it.
    fn evaluate_batch(
        &self,
        points: ArrayView2<'_, f64>,
        values: &mut [f64],
    ) -> Result<(), ObjectiveError> {
        InputError::require_length("the list of values", points.nrows(), values.len())?;
        for (point, value) in points.rows().into_iter().zip(values) {
            *value = match point.as_slice() {
                Some(point) => self.evaluate(point)?,
                None => self.evaluate(&point.to_vec())?,
            };
        }
        Ok(())
    }

    /// The constraint values that come with each value. Override [`answer`](Self::answer) with it.
    fn constraints(&self) -> Constraints {
        Constraints::NONE
    }

    /// What the objective answers with. For more than a value, override [`answer`](Self::answer) too.
    fn form(&self) -> Form {
        Form::Value
    }

    /// What an evaluator calls, and by default [`evaluate_batch`](Self::evaluate_batch). Override it
    /// to give more than a value, to answer points as they finish, or to break off a long call.
    fn answer(&self, answers: &mut Answers<'_>) -> Result<(), ObjectiveError> {
        answers.give_all(|points, values| self.evaluate_batch(points, values))
    }

    /// The most points in one call of [`answer`](Self::answer) or
    /// [`Terms::evaluate_term`]. The stop rules are checked between calls.
    fn batch_size(&self) -> usize {
        1
    }

    /// The terms that the value is made of, so that only those a change touches are recomputed.
    fn terms(&self) -> Option<&dyn Terms> {
        None
    }

    /// Which variables truly interact. Only ideal grouping and the accuracy measure read it.
    fn structure(&self) -> Option<&Partition> {
        None
    }

    /// The lowest value in the box, if known. It serves reports; no algorithm can read it.
    fn minimum(&self) -> Option<f64> {
        None
    }

    /// How far the `value` at `point` lies above the minimum. Override it if the subtraction
    /// would lose digits.
    fn error(&self, point: &[f64], value: f64) -> Option<f64> {
        let _ = point;
        self.minimum().map(|minimum| value - minimum)
    }

    /// The two parts of the value at `point`, if known. They serve reports; no algorithm can read
    /// them.
    fn parts(&self, point: &[f64]) -> Option<Parts> {
        let _ = point;
        None
    }
}

/// A value without its bias, split by the kind of variables that it comes from.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Parts {
    /// From the variables that interact with no other.
    pub separable: f64,
    /// From the groups of interacting variables.
    pub nonseparable: f64,
}

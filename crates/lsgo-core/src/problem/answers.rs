//! One call of a problem, whose points may be answered in any order.

use std::fmt;
use std::panic::{AssertUnwindSafe, RefUnwindSafe, catch_unwind, resume_unwind};
use std::slice::ChunksExact;

use ndarray::ArrayView2;

use super::request::Request;
use crate::variables::matrix;
use crate::{Form, InputError, ObjectiveError};

/// Turns a value, with the seed of its call, into the value that the run gets.
type Filter<'a> = &'a (dyn Fn(f64, u64) -> f64 + Sync + RefUnwindSafe);

/// The points of one call of [`Problem::answer`](crate::Problem::answer), and the place for their
/// values.
///
/// An answer is in the journal as soon as it is given. If the call ends early, the run counts the
/// answers up to the first one that is missing.
pub struct Answers<'a> {
    request: &'a Request<'a>,
    /// The row of the first point in its batch.
    first: usize,
    points: &'a [f64],
    /// The same before any [relay](Self::relay) has changed them. Linear constraints are on these.
    proposed: &'a [f64],
    answers: &'a mut [f64],
    is_given: &'a mut Vec<bool>,
    /// The answers before the first that is missing.
    complete: usize,
    has_reached_target: bool,
    filter: Option<Filter<'a>>,
}

impl<'a> Answers<'a> {
    pub(crate) fn new(
        request: &'a Request<'a>,
        first: usize,
        points: &'a [f64],
        answers: &'a mut [f64],
        is_given: &'a mut Vec<bool>,
    ) -> Self {
        is_given.clear();
        Self {
            request,
            first,
            points,
            proposed: points,
            answers,
            is_given,
            complete: 0,
            has_reached_target: false,
            filter: None,
        }
    }

    /// The points, in the order of their rows.
    pub fn points(&self) -> ChunksExact<'a, f64> {
        self.points.chunks_exact(self.request.batch.dimension())
    }

    /// The points as a matrix, one a row.
    pub fn matrix(&self) -> ArrayView2<'a, f64> {
        matrix(self.points, self.points().len(), self.request.batch.dimension())
    }

    /// Answers the point in `row` with its `value`, and with the values of the problem's
    /// `constraints`. Each row takes one answer.
    pub fn give(&mut self, row: usize, value: f64, constraints: &[f64]) -> Result<(), InputError> {
        self.give_numbers(row, &[value], constraints)
    }

    /// The same with the `numbers` of the problem's [form](crate::Problem::form) in place of a value.
    pub fn give_numbers(
        &mut self,
        row: usize,
        numbers: &[f64],
        constraints: &[f64],
    ) -> Result<(), InputError> {
        let layout = self.request.goal.layout;
        self.write_constraints(row, constraints)?;
        let answer = layout.rows(self.answers, row, 1);
        layout.write_objective(answer, numbers)?;
        if let Some(filter) = self.filter {
            layout.set_value(
                answer,
                filter(layout.value(answer), self.request.seed(self.first + row)),
            );
        }
        self.accept(row);
        Ok(())
    }

    /// Answers a point at which the objective was not called, because one of the `constraints` that
    /// protect it fails. It ranks last.
    pub fn give_constraints(&mut self, row: usize, constraints: &[f64]) -> Result<(), InputError> {
        self.write_constraints(row, constraints)?;
        let goal = self.request.goal;
        goal.write_no_value(goal.layout.rows(self.answers, row, 1));
        self.accept(row);
        Ok(())
    }

    fn write_constraints(&mut self, row: usize, constraints: &[f64]) -> Result<(), InputError> {
        let layout = self.request.goal.layout;
        self.is_given.resize(self.answers.len() / layout.width(), false);
        let is_open = self.is_given.get(row) == Some(&false);
        InputError::require(is_open, "the row", "that of a point without an answer", row)?;
        let dimension = self.request.batch.dimension();
        let point = &self.proposed[row * dimension..][..dimension];
        let answer = layout.rows(self.answers, row, 1);
        layout.write_constraints(answer, constraints, self.request.linear, point)
    }

    /// Records the answer that has been written to `row`, and counts those that now have no gap.
    fn accept(&mut self, row: usize) {
        let layout = self.request.goal.layout;
        self.request.record(self.first + row, layout.rows(self.answers, row, 1));
        self.is_given[row] = true;
        while self.is_given.get(self.complete) == Some(&true) {
            let answer = layout.rows(self.answers, self.complete, 1);
            self.has_reached_target |= self.request.reaches_target(answer);
            self.complete += 1;
        }
    }

    /// Whether the run is about to end, so that the call may return without its other answers.
    pub fn is_called_off(&self) -> bool {
        self.has_reached_target || self.request.is_called_off()
    }

    /// Ends the run as [interrupted](crate::StopReason::Interrupted), once this call has returned.
    pub fn interrupt(&mut self) {
        self.request.halt.withdrawn.raise();
    }

    /// Lets a problem that wraps another one hand its call on. `answer` sees other `points`, if there
    /// are any, and each value that it gives goes through `filter` before it is recorded.
    #[doc(hidden)]
    pub fn relay(
        &mut self,
        points: Option<&[f64]>,
        filter: Filter<'_>,
        answer: impl FnOnce(&mut Answers<'_>) -> Result<(), ObjectiveError>,
    ) -> Result<(), ObjectiveError> {
        let points = points.unwrap_or(self.points);
        InputError::require_length("the list of coordinates", self.points.len(), points.len())?;
        let outer = self.filter;
        let both = |value, seed| {
            let value = filter(value, seed);
            outer.map_or(value, |outer| outer(value, seed))
        };
        let mut inner = Answers::new(self.request, self.first, points, self.answers, self.is_given);
        inner.proposed = self.proposed;
        inner.filter = Some(&both);
        // The answers that were given before a panic count.
        let result = catch_unwind(AssertUnwindSafe(|| answer(&mut inner)));
        self.complete = inner.complete;
        self.has_reached_target = inner.has_reached_target;
        result.unwrap_or_else(|panic| resume_unwind(panic))
    }

    /// Answers all points by one call of `evaluate`, which writes a value for each.
    #[inline]
    pub(super) fn give_all(
        &mut self,
        evaluate: impl FnOnce(ArrayView2<'_, f64>, &mut [f64]) -> Result<(), ObjectiveError>,
    ) -> Result<(), ObjectiveError> {
        if !self.request.goal.layout.is_scalar() {
            return self.give_all_beside_linear(evaluate);
        }
        let count = self.answers.len();
        evaluate(matrix(self.points, count, self.request.batch.dimension()), self.answers)?;
        if let Some(filter) = self.filter {
            for (row, value) in (self.first..).zip(self.answers.iter_mut()) {
                *value = filter(*value, self.request.seed(row));
            }
        }
        self.request.record(self.first, self.answers);
        self.complete = count;
        Ok(())
    }

    /// The same where an answer is more than a value. The run itself can add only linear constraints.
    #[cold]
    fn give_all_beside_linear(
        &mut self,
        evaluate: impl FnOnce(ArrayView2<'_, f64>, &mut [f64]) -> Result<(), ObjectiveError>,
    ) -> Result<(), ObjectiveError> {
        let layout = self.request.goal.layout;
        if layout.width() > 1 + self.request.linear.rows().len() {
            let has_constraints = layout.form() == Form::Value;
            let part =
                if has_constraints { "a problem with constraints" } else { layout.form().title() };
            let needs = "its own `Problem::answer`, which gives their values";
            return Err(InputError::Incompatible { part, needs }.into());
        }
        let mut values = vec![f64::NAN; self.points().len()];
        evaluate(self.matrix(), &mut values)?;
        Ok((0..).zip(values).try_for_each(|(row, value)| self.give(row, value, &[]))?)
    }

    pub(crate) fn complete(&self) -> usize {
        self.complete
    }
}

impl fmt::Debug for Answers<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Answers").field("points", &self.points().len()).finish_non_exhaustive()
    }
}

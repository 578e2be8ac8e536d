//! One call of a problem, whose points may be answered in any order.

use std::fmt;
use std::slice::ChunksExact;

use ndarray::ArrayView2;

use super::worker::{Job, matrix};
use crate::{InputError, ObjectiveError, Problem};

/// The points of one call of [`Problem::answer`], and the place for their values.
///
/// An answer is in the journal as soon as it is given. If the call ends early, the run counts the
/// answers up to the first one that is missing.
pub struct Answers<'a> {
    job: &'a Job<'a>,
    /// The place of the first point in its batch.
    first: usize,
    points: &'a [f64],
    responses: &'a mut [f64],
    is_given: &'a mut Vec<bool>,
    /// The answers before the first that is missing.
    complete: usize,
    has_reached_target: bool,
}

impl<'a> Answers<'a> {
    pub(super) fn new(
        job: &'a Job<'a>,
        first: usize,
        points: &'a [f64],
        responses: &'a mut [f64],
        is_given: &'a mut Vec<bool>,
    ) -> Self {
        is_given.clear();
        Self { job, first, points, responses, is_given, complete: 0, has_reached_target: false }
    }

    /// The points, in the order of their rows.
    pub fn points(&self) -> ChunksExact<'a, f64> {
        self.points.chunks_exact(self.job.dimension)
    }

    /// The points as a matrix, one a row.
    pub fn matrix(&self) -> ArrayView2<'a, f64> {
        matrix(self.points, self.points().len(), self.job.dimension)
    }

    /// Answers the point in `row` with its `value`, and with the values of the problem's
    /// `constraints`. Each row takes one answer.
    pub fn give(&mut self, row: usize, value: f64, constraints: &[f64]) -> Result<(), InputError> {
        let width = self.job.goal.width();
        self.is_given.resize(self.responses.len() / width, false);
        let is_open = self.is_given.get(row) == Some(&false);
        InputError::require(is_open, "the row", "that of a point without an answer", row)?;
        InputError::require_length("the list of constraints", width - 1, constraints.len())?;
        let response = &mut self.responses[row * width..][..width];
        response[0] = value;
        response[1..].copy_from_slice(constraints);
        self.job.record(self.first + row, response);
        self.is_given[row] = true;
        while self.is_given.get(self.complete) == Some(&true) {
            let response = &self.responses[self.complete * width..][..width];
            self.has_reached_target |= self.job.reaches_target(response);
            self.complete += 1;
        }
        Ok(())
    }

    /// Whether the run is about to end, so that the call may return without its other answers.
    pub fn is_called_off(&self) -> bool {
        self.has_reached_target || self.job.is_called_off()
    }

    /// Ends the run as [interrupted](crate::StopReason::Interrupted), once this call has returned.
    pub fn interrupt(&mut self) {
        self.job.halt.withdrawn.raise();
    }

    /// Answers all points by one call of [`Problem::evaluate_batch`].
    #[inline]
    pub(crate) fn give_all(
        &mut self,
        problem: &(impl Problem + ?Sized),
    ) -> Result<(), ObjectiveError> {
        if self.job.goal.width() > 1 {
            let needs = "its own `Problem::answer`, which gives their values";
            return Err(
                InputError::Incompatible { part: "a problem with constraints", needs }.into()
            );
        }
        problem.evaluate_batch(
            matrix(self.points, self.responses.len(), self.job.dimension),
            self.responses,
        )?;
        self.job.record(self.first, self.responses);
        self.complete = self.responses.len();
        Ok(())
    }

    pub(super) fn complete(&self) -> usize {
        self.complete
    }
}

impl fmt::Debug for Answers<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Answers").field("points", &self.points().len()).finish_non_exhaustive()
    }
}

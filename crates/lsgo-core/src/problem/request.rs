//! A batch as it is put to a problem.

use crate::answer::{Goal, LinearRows};
use crate::journal::Recording;
use crate::stop::Halt;
use crate::variables::Batch;

/// The points that need answers, where those are recorded, and what calls the work off.
pub(crate) struct Request<'a> {
    pub(crate) batch: &'a Batch<'a>,
    pub(crate) goal: &'a Goal,
    pub(crate) linear: &'a LinearRows,
    pub(crate) halt: &'a Halt,
    pub(crate) recording: Option<Recording<'a>>,
    /// The seed of the call for the batch's row 0. The other rows count on from it.
    pub(crate) first_seed: u64,
}

impl Request<'_> {
    /// Puts the `answers` of the points from `first` on in the journal, if there is one.
    #[inline]
    pub(crate) fn record(&self, first: usize, answers: &[f64]) {
        if let Some(recording) = &self.recording {
            recording.record(self.batch, first, answers);
        }
    }

    /// How many of `count` points from `first` on come before one that a linear constraint bars.
    #[inline]
    pub(crate) fn allowed(&self, first: usize, count: usize) -> usize {
        if !self.linear.has_guards() {
            return count;
        }
        let mut point = Vec::new();
        let is_allowed = |&row: &usize| {
            self.batch.copy_point(row, &mut point);
            !self.linear.bars(&point)
        };
        (first..first + count).take_while(is_allowed).count()
    }

    /// Answers the point in `row` without the problem, as the first of the `answers`.
    pub(crate) fn bar(&self, row: usize, answers: &mut [f64]) {
        let mut point = Vec::new();
        self.batch.copy_point(row, &mut point);
        let answer = self.goal.layout.rows(answers, 0, 1);
        answer.fill(f64::NAN);
        self.linear.write(&point, &mut answer[1..]);
        self.goal.write_no_value(answer);
        self.record(row, answer);
    }

    /// A seed for the call in `row`, which depends only on the run's seed and the call's number.
    #[inline]
    pub(crate) fn seed(&self, row: usize) -> u64 {
        self.first_seed.wrapping_add(row as u64)
    }

    pub(crate) fn reaches_target(&self, answer: &[f64]) -> bool {
        self.halt.at(self.goal.rank(answer)).is_some()
    }

    pub(crate) fn is_called_off(&self) -> bool {
        self.halt.external().is_some() || self.recording.as_ref().is_some_and(Recording::is_broken)
    }
}

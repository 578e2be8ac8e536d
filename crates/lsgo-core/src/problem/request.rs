//! A batch as it is put to a problem.

use crate::answer::Goal;
use crate::journal::Recording;
use crate::stop::Halt;
use crate::variables::Batch;

/// The points that need answers, where those are recorded, and what calls the work off.
pub(crate) struct Request<'a> {
    pub(crate) batch: &'a Batch<'a>,
    pub(crate) goal: &'a Goal,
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

//! When a run enters its best value: at the milestones, and in a thinned history.

use crate::Checkpoint;

/// The history grows by a fourteenth between entries: about 32 to a factor of ten.
const HISTORY_SPACING: u64 = 14;

pub(super) struct Chronicle {
    /// The milestones still to come, the next one last.
    ahead: Vec<u64>,
    next_in_history: u64,
    pub(super) milestones: Vec<Checkpoint>,
    pub(super) history: Vec<Checkpoint>,
}

impl Chronicle {
    pub(super) fn new(milestones: &[u64]) -> Self {
        let mut ahead = milestones.to_vec();
        ahead.sort_unstable_by(|a, b| b.cmp(a));
        ahead.dedup();
        Self { ahead, next_in_history: 1, milestones: Vec::new(), history: Vec::new() }
    }

    /// One that enters nothing.
    pub(super) fn silent() -> Self {
        Self { next_in_history: u64::MAX, ..Self::new(&[]) }
    }

    /// Leaves out all up to so many `evaluations`.
    pub(super) fn skip(&mut self, evaluations: u64) {
        while self.ahead.pop_if(|next| *next <= evaluations).is_some() {}
        while self.next_in_history <= evaluations {
            self.next_in_history += self.next_in_history.div_ceil(HISTORY_SPACING);
        }
    }

    #[inline]
    pub(super) fn is_due(&self, evaluations: u64) -> bool {
        evaluations == self.next_in_history || self.ahead.last() == Some(&evaluations)
    }

    #[cold]
    pub(super) fn enter(&mut self, checkpoint: Checkpoint) {
        if self.ahead.last() == Some(&checkpoint.evaluations) {
            self.milestones.push(checkpoint);
        }
        if checkpoint.evaluations == self.next_in_history {
            self.history.push(checkpoint);
        }
        self.skip(checkpoint.evaluations);
    }

    pub(super) fn end(&mut self, last: Checkpoint) {
        self.history.pop_if(|entry| entry.evaluations == last.evaluations);
        self.history.push(last);
    }
}

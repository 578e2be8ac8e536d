//! The best point of a run.

use crate::answer::{Layout, Rank};

pub(super) struct Best {
    pub(super) rank: Rank,
    pub(super) point: Vec<f64>,
    pub(super) constraint_values: Vec<f64>,
}

impl Best {
    pub(super) const NONE: Self =
        Self { rank: Rank::LAST, point: Vec::new(), constraint_values: Vec::new() };

    /// Takes a better `answer`. Its point is left to the caller, who can often save the copy.
    #[inline]
    pub(super) fn improve(&mut self, rank: Rank, answer: &[f64], layout: Layout) {
        self.rank = rank;
        layout.constraint_values(answer).clone_into(&mut self.constraint_values);
    }
}

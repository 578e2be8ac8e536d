//! The best point of a run.

use crate::Estimate;
use crate::answer::{Layout, Rank};

pub(super) struct Best {
    pub(super) rank: Rank,
    pub(super) point: Vec<f64>,
    pub(super) constraint_values: Vec<f64>,
    pub(super) vector: Vec<f64>,
}

/// The point that an algorithm believes best, where noise makes the lowest value a matter of luck.
pub(super) struct Recommendation {
    pub(super) point: Vec<f64>,
    /// That of one of its calls.
    pub(super) vector: Vec<f64>,
    /// The lowest of its values and their mean, as algorithms see them.
    pub(super) lowest: f64,
    pub(super) estimate: Estimate,
}

impl Best {
    pub(super) const NONE: Self = Self {
        rank: Rank::LAST,
        point: Vec::new(),
        constraint_values: Vec::new(),
        vector: Vec::new(),
    };

    /// Takes a better `answer`. Its point is left to the caller, who can often save the copy.
    #[inline]
    pub(super) fn improve(&mut self, rank: Rank, answer: &[f64], layout: Layout) {
        self.rank = rank;
        layout.constraint_values(answer).clone_into(&mut self.constraint_values);
        layout.vector(answer).clone_into(&mut self.vector);
    }
}

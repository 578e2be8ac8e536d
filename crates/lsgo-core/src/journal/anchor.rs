//! What is kept of a run that starts afresh.

use crate::answer::Layout;

/// A state of a run from which it can go on without its past.
#[derive(Debug, Clone, Default)]
pub(crate) struct Anchor {
    pub(crate) evaluations: u64,
    pub(crate) calls: u64,
    /// The best answer and then its point, or nothing.
    pub(super) best: Vec<f64>,
}

impl Anchor {
    pub(super) fn count(&mut self, calls: u64, is_charged: bool) {
        self.calls += calls;
        self.evaluations += calls * u64::from(is_charged);
    }

    /// The best answer and its point, if any call has returned a value.
    pub(crate) fn answer_and_point(&self, layout: Layout) -> Option<(&[f64], &[f64])> {
        self.best.split_at_checked(layout.width())
    }
}

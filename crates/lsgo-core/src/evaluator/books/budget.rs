//! Counting calls against the budget.

use crate::{Accounting, Options};

pub(crate) struct Budget {
    limit: u64,
    /// The larger limits that follow when this one is spent, the next one last.
    extensions: Vec<u64>,
    /// The calls that were charged.
    evaluations: u64,
    calls: u64,
    /// The evaluations before the algorithm's latest start, which it does not see.
    before_restart: u64,
    accounting: Accounting,
    is_overhead: bool,
}

impl Budget {
    pub(super) fn new(limit: u64, accounting: Accounting) -> Self {
        Self {
            limit,
            extensions: Vec::new(),
            evaluations: 0,
            calls: 0,
            before_restart: 0,
            accounting,
            is_overhead: false,
        }
    }

    pub(super) fn accounting(&self) -> Accounting {
        self.accounting
    }

    /// Takes a journal's `limits`, each of which holds once the one before is spent.
    pub(crate) fn schedule(&mut self, mut limits: Vec<u64>) {
        limits.reverse();
        self.extensions = limits;
        self.extend();
    }

    fn extend(&mut self) -> bool {
        let Some(limit) = self.extensions.pop() else { return false };
        self.limit = limit;
        true
    }

    /// Takes over the counts of an earlier run.
    pub(super) fn resume_at(&mut self, evaluations: u64, calls: u64) {
        while evaluations > self.limit && self.extend() {}
        self.evaluations = evaluations.min(self.limit);
        self.calls = calls;
    }

    /// Hides what has been spent from the algorithm.
    pub(crate) fn restart(&mut self) {
        self.before_restart = self.evaluations;
    }

    pub(crate) fn limit(&self) -> u64 {
        self.limit
    }

    #[inline]
    pub(crate) fn limit_since_restart(&self) -> u64 {
        match self.limit {
            Options::NO_BUDGET => Options::NO_BUDGET,
            limit => limit - self.before_restart,
        }
    }

    #[inline]
    pub(super) fn evaluations(&self) -> u64 {
        self.evaluations
    }

    #[inline]
    pub(crate) fn evaluations_since_restart(&self) -> u64 {
        self.evaluations - self.before_restart
    }

    #[inline]
    pub(crate) fn calls(&self) -> u64 {
        self.calls
    }

    /// Whether nothing is left, and no larger limit follows.
    pub(crate) fn is_spent(&self) -> bool {
        self.evaluations == self.limit && self.extensions.is_empty()
    }

    /// The evaluations that are left, after moving on to a larger limit if this one is spent.
    #[inline]
    pub(crate) fn left(&mut self) -> u64 {
        if self.evaluations == self.limit {
            self.extend();
        }
        self.limit - self.evaluations
    }

    #[inline]
    pub(super) fn is_overhead(&self) -> bool {
        self.is_overhead
    }

    /// Says whether the calls from now on are overhead, and returns what held before.
    #[inline]
    pub(crate) fn set_overhead(&mut self, is_overhead: bool) -> bool {
        std::mem::replace(&mut self.is_overhead, is_overhead)
    }

    /// Whether a call now counts as an evaluation.
    #[inline]
    pub(crate) fn is_charging(&self) -> bool {
        !(self.is_overhead && self.accounting == Accounting::Published)
    }

    #[inline]
    pub(super) fn count_call(&mut self, is_charged: bool) {
        self.calls += 1;
        self.evaluations += u64::from(is_charged);
    }
}

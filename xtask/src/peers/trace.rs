//! What a peer has reached, and when.

use std::time::Duration;

use lsgo_core::Constraints;

use super::Task;

/// How far a peer may miss an inequality. SLSQP ends on the boundary, on either side of it.
pub(super) const SLACK: f64 = 1e-6;

#[derive(Default)]
pub struct Trace {
    /// Each feasible value that was the best so far, with the number of its evaluation.
    records: Vec<(u64, f64)>,
    pub evaluations: u64,
    /// The time from each answer to the next request.
    pub own_time: Duration,
    pub is_out_of_time: bool,
}

impl Trace {
    /// Counts an `answer`: a value, and then the values of the `constraints`.
    pub(super) fn add(&mut self, answer: &[f64], constraints: Constraints) {
        self.evaluations += 1;
        let is_feasible = constraints.violation(&answer[1..=constraints.count()]) <= SLACK;
        if is_feasible && answer[0] < self.best() {
            self.records.push((self.evaluations, answer[0]));
        }
    }

    pub(super) fn has_ended(&self, task: &Task<'_>) -> bool {
        self.evaluations >= task.budget || self.best() <= task.target
    }

    /// The best feasible value, or +∞.
    pub fn best(&self) -> f64 {
        self.best_within(self.evaluations)
    }

    /// The same among the first `evaluations`.
    pub fn best_within(&self, evaluations: u64) -> f64 {
        let record = self.records.iter().rfind(|&&(number, _)| number <= evaluations);
        record.map_or(f64::INFINITY, |&(_, value)| value)
    }

    pub fn evaluations_to_reach(&self, target: f64) -> Option<u64> {
        self.records.iter().find(|&&(_, value)| value <= target).map(|&(number, _)| number)
    }
}

#[test]
fn only_points_within_the_slack_count() {
    let mut trace = Trace::default();
    for answer in [[1.0, 2e-6, 0.0], [2.0, -1.0, -2e-6], [5.0, 9e-7, -9e-7], [4.0, -1.0, 0.0]] {
        trace.add(&answer, Constraints::new(1, 1).unwrap());
    }
    assert_eq!([2, 3, 4].map(|mark| trace.best_within(mark)), [f64::INFINITY, 5.0, 4.0]);
    assert_eq!([5.0, 3.0].map(|target| trace.evaluations_to_reach(target)), [Some(3), None]);
}

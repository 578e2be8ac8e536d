//! The stop rules that every thread can check between two calls.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::constraints::{Goal, Rank};
use crate::{Interrupt, Options, StopReason};

#[derive(Clone)]
pub(super) struct Halt {
    /// The time limit, and when the first call was made. Replaying a journal does not count.
    time_limit: Option<(Duration, Arc<OnceLock<Instant>>)>,
    interrupt: Interrupt,
    /// Raised when the problem ends the run, and for a share whose calls will be dropped because
    /// an earlier one has ended it.
    pub(super) withdrawn: Interrupt,
    target: f64,
}

impl Halt {
    pub(super) fn new(options: &Options, goal: Goal) -> Self {
        Self {
            time_limit: options.time_limit.map(|limit| (limit, Arc::default())),
            interrupt: options.interrupt.clone(),
            withdrawn: Interrupt::new(),
            target: options.target.map_or(f64::NEG_INFINITY, |target| goal.sign * target),
        }
    }

    pub(super) fn share(&self) -> Self {
        Self { withdrawn: Interrupt::new(), ..self.clone() }
    }

    #[inline]
    pub(super) fn start_clock(&self) {
        if let Some((_, started)) = &self.time_limit {
            started.get_or_init(Instant::now);
        }
    }

    /// The reason to stop that does not come from the values, if there is one.
    #[inline]
    pub(super) fn external(&self) -> Option<StopReason> {
        let has_passed = |(limit, started): &(Duration, Arc<OnceLock<Instant>>)| {
            started.get().is_some_and(|started| started.elapsed() >= *limit)
        };
        if self.interrupt.is_raised() || self.withdrawn.is_raised() {
            Some(StopReason::Interrupted)
        } else {
            self.time_limit.as_ref().is_some_and(has_passed).then_some(StopReason::TimeLimit)
        }
    }

    /// The reason to stop at a response of this `rank`, if there is one.
    #[inline]
    pub(super) fn at(&self, rank: Rank) -> Option<StopReason> {
        (rank.value <= self.target && rank.violation == 0.0).then_some(match rank.value {
            f64::NEG_INFINITY => StopReason::Unbounded,
            _ => StopReason::Target,
        })
    }
}

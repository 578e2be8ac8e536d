//! The stop rules that every thread can check between two calls.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::answer::Rank;
use crate::{Interrupt, StopReason};

#[derive(Clone)]
pub(crate) struct Halt {
    clock: Option<Clock>,
    interrupt: Interrupt,
    /// Raised when the problem ends the run, and for a subrun whose calls will be dropped because
    /// an earlier one has ended it.
    pub(crate) withdrawn: Interrupt,
    /// As algorithms see values: to be minimized.
    target: f64,
}

/// A time limit that counts from the first call, so that replaying a journal is free.
#[derive(Clone)]
struct Clock {
    limit: Duration,
    started: Arc<OnceLock<Instant>>,
}

impl Clock {
    #[inline]
    fn has_run_out(&self) -> bool {
        self.started.get().is_some_and(|started| started.elapsed() >= self.limit)
    }
}

impl Halt {
    pub(crate) fn new(
        time_limit: Option<Duration>,
        interrupt: Interrupt,
        target: Option<f64>,
    ) -> Self {
        Self {
            clock: time_limit.map(|limit| Clock { limit, started: Arc::default() }),
            interrupt,
            withdrawn: Interrupt::new(),
            target: target.unwrap_or(f64::NEG_INFINITY),
        }
    }

    pub(crate) fn for_subrun(&self) -> Self {
        Self { withdrawn: Interrupt::new(), ..self.clone() }
    }

    #[inline]
    pub(crate) fn start_clock(&self) {
        if let Some(clock) = &self.clock {
            clock.started.get_or_init(Instant::now);
        }
    }

    /// The reason to stop that does not come from the values, if there is one.
    #[inline]
    pub(crate) fn external(&self) -> Option<StopReason> {
        if self.interrupt.is_raised() || self.withdrawn.is_raised() {
            Some(StopReason::Interrupted)
        } else if self.clock.as_ref().is_some_and(Clock::has_run_out) {
            Some(StopReason::TimeLimit)
        } else {
            None
        }
    }

    /// The reason to stop at an answer of this `rank`, if there is one.
    #[inline]
    pub(crate) fn at(&self, rank: Rank) -> Option<StopReason> {
        let has_reached_target = rank.value <= self.target && rank.violation == 0.0;
        has_reached_target.then_some(match rank.value {
            f64::NEG_INFINITY => StopReason::Unbounded,
            _ => StopReason::Target,
        })
    }
}

//! The stop rules that every thread can check between two calls.

use std::time::{Duration, Instant};

use crate::{Interrupt, Options, StopReason};

pub(super) struct Halt {
    started: Instant,
    time_limit: Option<Duration>,
    interrupt: Interrupt,
    /// Raised for a share whose calls will be dropped, because an earlier one has ended the run.
    pub(super) superseded: Interrupt,
    target: f64,
}

impl Halt {
    pub(super) fn new(options: &Options) -> Self {
        Self {
            started: Instant::now(),
            time_limit: options.time_limit,
            interrupt: options.interrupt.clone(),
            superseded: Interrupt::new(),
            target: options.target,
        }
    }

    pub(super) fn share(&self) -> Self {
        Self { interrupt: self.interrupt.clone(), superseded: Interrupt::new(), ..*self }
    }

    pub(super) fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// The reason to stop that does not come from the values, if there is one.
    #[inline]
    pub(super) fn external(&self) -> Option<StopReason> {
        if self.interrupt.is_raised() || self.superseded.is_raised() {
            Some(StopReason::Interrupted)
        } else if self.time_limit.is_some_and(|limit| self.elapsed() >= limit) {
            Some(StopReason::TimeLimit)
        } else {
            None
        }
    }

    /// The reason to stop at `value`, if there is one.
    #[inline]
    pub(super) fn at(&self, value: f64) -> Option<StopReason> {
        (value <= self.target).then_some(match value {
            f64::NEG_INFINITY => StopReason::Unbounded,
            _ => StopReason::Target,
        })
    }
}

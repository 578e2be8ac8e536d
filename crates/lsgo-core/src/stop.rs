//! How a run ends.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// The evaluator's word that the run is over. Pass it up with `?`.
///
/// Only the evaluator makes one, and from then on it answers every request with another.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Stop(pub(crate) StopReason);

impl Stop {
    /// Why the run is over.
    pub fn reason(self) -> StopReason {
        self.0
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the run has stopped ({})", self.0)
    }
}

impl std::error::Error for Stop {}

/// Why a run ended. It displays as one word in snake case, such as `time_limit`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StopReason {
    /// The budget was spent.
    Budget,
    /// A feasible point reached the target.
    Target,
    /// The time limit passed.
    TimeLimit,
    /// The [`Interrupt`] was raised.
    Interrupted,
    /// A [callback](crate::Options::stop_when) said so.
    Callback,
    /// The objective returned −∞, which nothing can beat.
    Unbounded,
    /// The algorithm had nothing left to do.
    Finished,
    /// Something went wrong: see [`RunError::Failed`](crate::RunError::Failed).
    Failed,
}

impl fmt::Display for StopReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Budget => "budget",
            Self::Target => "target",
            Self::TimeLimit => "time_limit",
            Self::Interrupted => "interrupted",
            Self::Callback => "callback",
            Self::Unbounded => "unbounded",
            Self::Finished => "finished",
            Self::Failed => "failed",
        })
    }
}

/// A flag that ends a run from outside, such as from a signal handler. Clones share the flag.
#[derive(Debug, Clone, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// A flag that is not raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks every run that holds this flag to stop after the calls under way.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether the flag has been raised.
    #[inline]
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

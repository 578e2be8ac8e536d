//! How a run ends.

mod halt;
mod interrupt;

use std::fmt;

pub(crate) use self::halt::Halt;
pub use self::interrupt::Interrupt;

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

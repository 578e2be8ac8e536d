//! How a run goes wrong.

use crate::{InputError, JournalError, ObjectiveError, Outcome};

/// Why a run broke off.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// The objective returned an error or panicked.
    #[error("the objective failed at call {call}: {error}")]
    #[non_exhaustive]
    Objective {
        /// The number of the call, from 1. For a batch call, that of its first point.
        call: u64,
        /// What the objective returned.
        error: ObjectiveError,
    },
    /// The algorithm refused the problem, or the evaluator refused the algorithm's points.
    #[error(transparent)]
    Refused(InputError),
    /// The journal could not be written or read.
    #[error(transparent)]
    Journal(JournalError),
}

/// Why a run did not end well.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RunError {
    /// The input was refused before the objective was ever called.
    #[error(transparent)]
    Input(#[from] InputError),
    /// The journal was refused before the objective was ever called.
    #[error(transparent)]
    Journal(#[from] JournalError),
    /// The run broke off.
    #[error("{cause}")]
    #[non_exhaustive]
    Failed {
        /// What went wrong.
        cause: Failure,
        /// The work until then, with the best point.
        so_far: Box<Outcome>,
    },
}

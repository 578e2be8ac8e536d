//! What every thread needs to compute a batch, and what it reports.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::cache::TermCache;
use crate::problem::Request;
use crate::{ObjectiveError, Problem, Terms};

/// A request, and what answers it.
pub(super) struct Job<'a> {
    pub(super) problem: &'a dyn Problem,
    pub(super) request: &'a Request<'a>,
    /// The terms and their outputs at the base point, if the batch is computed term by term.
    pub(super) by_terms: Option<(&'a dyn Terms, &'a TermCache)>,
}

/// How many points got their answer, and the error of the next one if it failed.
pub(crate) struct Answered {
    pub(crate) count: usize,
    pub(crate) error: Option<ObjectiveError>,
}

impl Answered {
    #[inline]
    pub(crate) fn without_error(count: usize) -> Self {
        Self { count, error: None }
    }
}

/// Turns a panic of the objective into its error, so that the run keeps its best point.
pub(super) fn catch_panic(
    call: impl FnOnce() -> Result<(), ObjectiveError>,
) -> Result<(), ObjectiveError> {
    // The run ends here, so buffers left half written are never read again.
    catch_unwind(AssertUnwindSafe(call)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str);
        let message = message.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
        Err(ObjectiveError::new(format!("it panicked: {message}")))
    })
}

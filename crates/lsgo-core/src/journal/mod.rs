//! A file that records every evaluation, so that a run resumes by replay.

mod contents;
mod error;
mod header;
mod record;
mod recorder;
mod storage;
mod summary;

use std::fmt::Display;
use std::path::PathBuf;

pub use self::error::{JournalError, JournalFault};
pub(crate) use self::record::{Call, child_stream};
pub(crate) use self::recorder::{Anchor, Recalled, Recorder};
pub use self::summary::JournalSummary;

/// Where a run records its evaluations, for [`Options::journal`](crate::Options::journal).
///
/// A run whose journal exists starts again from its seed and is fed the recorded values, so it ends
/// with the same bits as an unbroken one. It may have a larger budget, other stop rules and another
/// number of threads. Other bounds or settings are refused.
#[derive(Debug, Clone)]
#[must_use]
pub struct Journal {
    path: PathBuf,
    settings: Vec<(String, String)>,
    labels: Vec<(String, String)>,
}

impl Journal {
    /// The journal at `path`, which is created if it does not exist or is empty.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), settings: Vec::new(), labels: Vec::new() }
    }

    /// Adds something that must be the same when the run resumes, such as the version of a model.
    pub fn setting(mut self, name: &str, value: impl Display) -> Self {
        self.settings.retain(|(other, _)| other != name);
        self.settings.push((name.to_owned(), value.to_string()));
        self
    }

    /// Adds something for the journal's readers, which is never compared.
    pub fn label(mut self, name: &str, value: impl Display) -> Self {
        self.labels.push((name.to_owned(), value.to_string()));
        self
    }
}

impl<P: Into<PathBuf>> From<P> for Journal {
    fn from(path: P) -> Self {
        Self::new(path)
    }
}

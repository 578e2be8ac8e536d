//! A file that records every evaluation, so that a run resumes by replay.

mod anchor;
mod contents;
mod error;
mod header;
mod lock;
mod marker;
mod record;
mod recorder;
mod storage;
mod stream;
mod summary;
mod tape;

use std::fmt::Display;
use std::path::PathBuf;

pub(crate) use self::anchor::Anchor;
pub use self::error::{JournalError, JournalFault};
pub(crate) use self::recorder::{Recorder, RunFacts};
pub(crate) use self::stream::{Recording, Stream};
pub use self::summary::JournalSummary;
pub(crate) use self::tape::{Plan, Recalled};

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

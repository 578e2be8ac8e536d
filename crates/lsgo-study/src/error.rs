//! Why a study cannot be read, run or reported.

use std::io;
use std::path::{Path, PathBuf};

use lsgo_core::InputError;

/// Why a study cannot be read, run or reported.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A study file is wrong.
    #[error("line {line}: {message}")]
    #[non_exhaustive]
    File {
        /// The place, from 1.
        line: usize,
        /// What is wrong there.
        message: String,
    },
    /// A setting of the study is out of range.
    #[error(transparent)]
    Input(#[from] InputError),
    /// A run would need more than the limits allow. No run was started.
    #[error("{algorithm} on {problem}: {cause}")]
    #[non_exhaustive]
    TooLarge {
        /// The label of its problem.
        problem: String,
        /// The label of its algorithm.
        algorithm: String,
        /// The need and the limit.
        cause: Box<InputError>,
    },
    /// A built-in problem cannot be built.
    #[error(transparent)]
    Problem(#[from] lsgo_bench::Error),
    /// The folder holds a study with other settings. Nothing in it was changed.
    #[error("{} was made with other settings: {difference}; choose another folder", path.display())]
    #[non_exhaustive]
    Conflict {
        /// The folder, or the file in it.
        path: PathBuf,
        /// What differs.
        difference: String,
    },
    /// A path is not what it should be. Nothing there was changed.
    #[error("{} {reason}", path.display())]
    #[non_exhaustive]
    Foreign {
        /// The file or the folder.
        path: PathBuf,
        /// What it is.
        reason: String,
    },
    /// A file could not be read or written.
    #[error("cannot {action} {}: {cause}", path.display())]
    #[non_exhaustive]
    Io {
        /// What was tried, such as "write".
        action: &'static str,
        /// The file or the folder.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
}

impl Error {
    pub(crate) fn io(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Io { action, path: path.to_owned(), cause }
    }
}

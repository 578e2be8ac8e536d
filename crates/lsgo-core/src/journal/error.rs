//! Why a journal cannot be used.

use std::io;
use std::path::PathBuf;

use crate::limits::NO_BUDGET;

/// The format that this release writes. It reads all earlier ones too.
pub(super) const FORMAT: u32 = 2;

/// A journal that cannot be used. One that is refused is left untouched.
#[derive(Debug, thiserror::Error)]
#[error("the journal {} {fault}", path.display())]
#[non_exhaustive]
pub struct JournalError {
    /// The file.
    pub path: PathBuf,
    /// What is wrong with it.
    pub fault: JournalFault,
}

/// What is wrong with a journal.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum JournalFault {
    /// The system cannot open, read or write it.
    #[error("cannot be used: {0}")]
    Io(#[from] io::Error),
    /// Another run has it open.
    #[error("is in use by another run")]
    InUse,
    /// Its file system has no locks, and the file that stands for one is there.
    #[error(
        "is in use by {owner}, as far as can be told on a file system without locks; \
         if that run has ended, remove {}",
        marker.display()
    )]
    #[non_exhaustive]
    Marked {
        /// The file that stands for the lock.
        marker: PathBuf,
        /// The process that it names, in words.
        owner: String,
    },
    /// It is some other file.
    #[error(
        "is refused: that file is not a journal. Its format is unknown; what is read is the binary \
         file that a run with a journal writes"
    )]
    NotAJournal,
    /// Its run was ended before it had written its settings.
    #[error("is empty")]
    Empty,
    /// Its settings cannot be read.
    #[error("has a damaged header")]
    Damaged,
    /// A later release has written it.
    #[error("has format {0}, which needs a later release of lsgo; this one reads up to {FORMAT}")]
    Format(u32),
    /// It belongs to another run.
    #[error("belongs to another run: its {name} is {recorded}, not {given}")]
    #[non_exhaustive]
    Differs {
        /// The first setting that differs.
        name: String,
        /// Its value in the journal.
        recorded: String,
        /// Its value in this run.
        given: String,
    },
    /// Its budget is larger than this run's.
    #[error("has a budget of {}, which can be raised but not lowered to {given}", shown(*recorded))]
    #[non_exhaustive]
    Budget {
        /// The journal's budget.
        recorded: u64,
        /// This run's.
        given: u64,
    },
}

fn shown(budget: u64) -> String {
    if budget == NO_BUDGET { "inf".to_owned() } else { budget.to_string() }
}

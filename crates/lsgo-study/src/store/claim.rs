//! One process's hold on one run. The system releases it when the process dies.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use super::{Record, files, sealed};
use crate::{Error, write_atomically};

/// A locked, empty file beside the run's place.
///
/// It only saves work. Some cluster file systems have no locks, or locks that hold on one node
/// alone. Several processes then get a claim, and each stores the same result.
pub(crate) struct Claim {
    _lock: File,
    marker: PathBuf,
}

impl Claim {
    /// Nothing, if another process holds the run. Whoever gets a claim must look again whether the
    /// run has been stored meanwhile.
    pub(crate) fn try_new(path: &Path) -> Result<Option<Self>, Error> {
        files::create_parent(path)?;
        let marker = path.with_extension("part");
        let file = File::options().create(true).write(true).truncate(false).open(&marker);
        let file = file.map_err(Error::io("write", &marker))?;
        let is_taken = matches!(file.try_lock(), Err(TryLockError::WouldBlock));
        // The last holder may have removed the file since it was opened.
        Ok((!is_taken && marker.exists()).then(|| Self { _lock: file, marker }))
    }

    /// The record is drafted in a file that no other process shares.
    pub(crate) fn store(self, record: &Record) -> Result<(), Error> {
        let path = self.marker.with_extension("json");
        write_atomically(&path, |out| out.write_all(&sealed::seal(record)))
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        // A file that stays behind is taken over by the next claim.
        let _ = fs::remove_file(&self.marker);
    }
}

//! One process's hold on one run. The system releases it when the process dies.

use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};

use super::{Record, files, sealed};
use crate::Error;

/// A locked file beside the run's place, which becomes the record.
pub(crate) struct Claim {
    file: File,
    draft: PathBuf,
}

impl Claim {
    /// Nothing, if another process holds the run. Whoever gets a claim must look again whether the
    /// run has been stored meanwhile.
    pub(crate) fn try_new(path: &Path) -> Result<Option<Self>, Error> {
        files::create_parent(path)?;
        let draft = path.with_extension("part");
        let file = File::options().create(true).write(true).truncate(false).open(&draft);
        let file = file.map_err(Error::io("write", &draft))?;
        // Where there are no locks, a run may be done twice, with the same result.
        let is_taken = matches!(file.try_lock(), Err(TryLockError::WouldBlock));
        // The last holder may have renamed or removed the file since it was opened.
        Ok((!is_taken && draft.exists()).then(|| Self { file, draft }))
    }

    pub(crate) fn store(mut self, record: &Record) -> Result<(), Error> {
        let path = self.draft.with_extension("json");
        self.file
            .set_len(0)
            .and_then(|()| self.file.write_all(&sealed::seal(record)))
            .and_then(|()| self.file.sync_all())
            .and_then(|()| fs::rename(&self.draft, &path))
            .map_err(Error::io("write", &path))?;
        self.draft.clear();
        Ok(())
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        // A draft that stays behind is taken over by the next claim.
        let _ = fs::remove_file(&self.draft);
    }
}

//! Keeping a second run out of a journal.

use std::fs::{File, TryLockError};
use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use super::error::JournalFault;
use super::marker::Marker;

/// A reader holds the lock for a moment, and so does a process that is being killed.
const PATIENCE: Duration = Duration::from_millis(200);
const PAUSE: Duration = Duration::from_millis(10);

/// The right to write to a journal.
pub(super) struct Lock {
    /// Whether the file system has no locks, as Lustre and NFS may be mounted.
    is_stand_in: bool,
    marker: Option<Marker>,
}

impl Lock {
    pub(super) fn take(file: &File, path: &Path) -> Result<Self, JournalFault> {
        let started = Instant::now();
        loop {
            match Self::after(file.try_lock(), path) {
                Err(JournalFault::InUse | JournalFault::Marked { .. })
                    if started.elapsed() < PATIENCE =>
                {
                    std::thread::sleep(PAUSE);
                }
                result => return result,
            }
        }
    }

    /// Systems say in several ways that they have no locks, so any error counts.
    fn after(attempt: Result<(), TryLockError>, path: &Path) -> Result<Self, JournalFault> {
        match attempt {
            Ok(()) => {
                // Another machine may have mounted the same folder without locks.
                Marker::require_none(path)?;
                Ok(Self { is_stand_in: false, marker: None })
            }
            Err(TryLockError::WouldBlock) => Err(JournalFault::InUse),
            Err(TryLockError::Error(refusal)) => match Marker::place(path) {
                Ok(marker) => Ok(Self { is_stand_in: true, marker: Some(marker) }),
                Err(JournalFault::Io(error)) => Err(no_way_to_lock(&refusal, &error).into()),
                Err(fault) => Err(fault),
            },
        }
    }

    pub(super) fn is_stand_in(&self) -> bool {
        self.is_stand_in
    }

    pub(super) fn release(&mut self, file: &File) {
        // A process that was forked meanwhile has the lock too, and would keep it.
        let _ = file.unlock();
        self.marker = None;
    }
}

fn no_way_to_lock(refusal: &io::Error, error: &io::Error) -> io::Error {
    let message = format!(
        "its file system has no locks ({refusal}), and a file that stands for one cannot be made \
         beside it ({error}); put the journal in a folder that you can write to"
    );
    io::Error::new(error.kind(), message)
}

/// Whether a run has the journal open.
pub(super) fn is_locked(file: &File, path: &Path) -> bool {
    matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock))
        || Marker::require_none(path).is_err()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// ENOLCK, ENOSYS and EOPNOTSUPP on Linux.
    const REFUSALS: [i32; 3] = [37, 38, 95];

    fn refused(code: i32) -> Result<(), TryLockError> {
        Err(TryLockError::Error(io::Error::from_raw_os_error(code)))
    }

    #[test]
    fn without_locks_one_run_at_a_time_has_the_journal() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("run.journal");
        let file = File::create(&path).unwrap();
        for code in REFUSALS {
            let mut first = Lock::after(refused(code), &path).unwrap();
            assert!(first.is_stand_in() && is_locked(&file, &path));
            for attempt in [refused(code), Ok(())] {
                let message = Lock::after(attempt, &path).err().unwrap().to_string();
                assert!(message.contains("without locks"), "{message}");
                assert!(message.ends_with("run.journal.in-use"), "{message}");
            }
            first.release(&file);
            assert!(!is_locked(&file, &path));
        }
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }

    #[test]
    fn if_no_marker_can_be_made_the_error_names_locks() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("gone/run.journal");
        let message = Lock::after(refused(REFUSALS[0]), &path).err().unwrap().to_string();
        assert!(message.contains("has no locks"), "{message}");
    }
}

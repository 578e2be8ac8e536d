//! A file that stands for a lock, where the file system has none.
//!
//! Creating a file that does not exist yet succeeds for only one process, on network file systems
//! too. But such a file outlasts a killed run, so it names its process, and is cleared away when
//! that is known to have ended.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::error::JournalFault;

/// The file beside a journal that says it is in use. It is removed when this is dropped.
pub(super) struct Marker(PathBuf);

impl Marker {
    /// Marks `journal` as used by this process.
    pub(super) fn place(journal: &Path) -> Result<Self, JournalFault> {
        let path = marker_path(journal);
        if has_ended(&path) {
            // Of two runs that find it abandoned, the later must not remove the earlier one's.
            let _sole_right = Self::create(with_suffix(&path, ".clearing"))?;
            if has_ended(&path) {
                fs::remove_file(&path)?;
            }
        }
        Self::create(path)
    }

    /// Refuses a `journal` that has a marker, unless its process has ended.
    pub(super) fn require_none(journal: &Path) -> Result<(), JournalFault> {
        let path = marker_path(journal);
        if path.exists() && !has_ended(&path) { Err(in_use(path)) } else { Ok(()) }
    }

    fn create(path: PathBuf) -> Result<Self, JournalFault> {
        let mut file = match File::create_new(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => return Err(in_use(path)),
            file => file?,
        };
        let marker = Self(path);
        file.write_all(Owner::this_process().to_text().as_bytes())?;
        file.sync_data()?;
        Ok(marker)
    }
}

impl Drop for Marker {
    fn drop(&mut self) {
        // One that stays behind is cleared by the next run, or named in its error.
        let _ = fs::remove_file(&self.0);
    }
}

/// All links to a journal lead to one marker.
fn marker_path(journal: &Path) -> PathBuf {
    let journal = journal.canonicalize().unwrap_or_else(|_| journal.to_owned());
    with_suffix(&journal, ".in-use")
}

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

fn has_ended(marker: &Path) -> bool {
    Owner::read(marker).is_some_and(|owner| owner.has_ended())
}

fn in_use(marker: PathBuf) -> JournalFault {
    let owner = match Owner::read(&marker) {
        Some(Owner { process, host, .. }) if !host.is_empty() => {
            format!("process {process} on {host}")
        }
        _ => "another run".to_owned(),
    };
    JournalFault::Marked { marker, owner }
}

/// A process. What the system does not tell of it is empty.
struct Owner {
    host: String,
    /// The set of processes among which its number counts. Containers have their own.
    namespace: String,
    process: u32,
    /// When it started, which tells it from a later process with the same number.
    started: String,
}

impl Owner {
    fn this_process() -> Self {
        let host = fs::read_to_string("/proc/sys/kernel/hostname").unwrap_or_default();
        let namespace = fs::read_link("/proc/self/ns/pid").unwrap_or_default();
        let process = std::process::id();
        Self {
            host: host.trim().to_owned(),
            namespace: namespace.display().to_string(),
            process,
            started: start_of(process).ok().flatten().unwrap_or_default(),
        }
    }

    fn to_text(&self) -> String {
        format!("{}\n{}\n{}\n{}\n", self.host, self.namespace, self.process, self.started)
    }

    /// Nothing if the marker is still being written.
    fn read(marker: &Path) -> Option<Self> {
        let text = fs::read_to_string(marker).ok()?;
        let mut lines = text.strip_suffix('\n')?.split('\n');
        Some(Self {
            host: lines.next()?.to_owned(),
            namespace: lines.next()?.to_owned(),
            process: lines.next()?.parse().ok()?,
            started: lines.next()?.to_owned(),
        })
    }

    /// This can be known only on the owner's own machine.
    fn has_ended(&self) -> bool {
        let here = Self::this_process();
        let is_visible =
            !here.started.is_empty() && self.host == here.host && self.namespace == here.namespace;
        is_visible && start_of(self.process).is_ok_and(|now| now.as_ref() != Some(&self.started))
    }
}

/// When the living `process` started, or nothing if there is none. See proc_pid_stat(5).
fn start_of(process: u32) -> io::Result<Option<String>> {
    /// The fields between the state and the start time.
    const SKIPPED_FIELDS: usize = 18;
    let status = match fs::read_to_string(format!("/proc/{process}/stat")) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        status => status?,
    };
    // The program's name comes before the state, in brackets, and may hold anything.
    let mut fields = status.rsplit(')').next().unwrap_or_default().split_whitespace();
    let is_dead = matches!(fields.next(), Some("Z" | "X"));
    Ok(fields.nth(SKIPPED_FIELDS).filter(|_| !is_dead).map(str::to_owned))
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    fn place_after(owner: &str) -> Result<Marker, JournalFault> {
        let folder = tempfile::tempdir().unwrap();
        let journal = folder.path().join("run.journal");
        fs::write(marker_path(&journal), owner).unwrap();
        Marker::place(&journal)
    }

    fn ended() -> Owner {
        let mut child = std::process::Command::new("true").spawn().unwrap();
        child.wait().unwrap();
        Owner { process: child.id(), ..Owner::this_process() }
    }

    #[test]
    fn the_marker_of_a_process_that_has_ended_is_taken_over() {
        assert!(place_after(&ended().to_text()).is_ok());
        let same_number = Owner { started: "0".to_owned(), ..Owner::this_process() };
        assert!(place_after(&same_number.to_text()).is_ok());
    }

    #[test]
    fn a_marker_stands_unless_its_process_is_known_to_have_ended() {
        let elsewhere = Owner { host: "node7".to_owned(), ..ended() };
        let message = place_after(&elsewhere.to_text()).err().unwrap().to_string();
        assert!(message.contains(&format!("process {} on node7", elsewhere.process)), "{message}");

        let text = Owner::this_process().to_text();
        for written in 0..=text.len() {
            assert!(matches!(place_after(&text[..written]), Err(JournalFault::Marked { .. })));
        }
    }
}

//! Writing a file that a user has named, which may be a link, a pipe or a device.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::Error;

/// Linux follows no more links than this.
const MAX_LINKS: usize = 40;

/// Where Unix lists the descriptors that a process has open. `/dev/stdout` is a link into it.
const DESCRIPTORS: &str = "/dev/fd";

/// Has `write` fill a new file, which then takes the place of `path` and gets its permissions. If
/// anything fails, what was there stays.
///
/// A symbolic link stays, and the file that it leads to is replaced or made. A pipe, a device or an
/// open descriptor such as `/dev/stdout` cannot be replaced, and is written to directly.
pub fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let attempt = || match Destination::of(path)? {
        Destination::File(target) => replace(&target, write),
        Destination::Stream(target) => fill(&open_stream(&target)?, write),
    };
    attempt().map_err(Error::io("write", path))
}

/// Makes a folder and those above it. Where one of them is a dangling link, its target is made.
pub(crate) fn create_folder(path: &Path) -> Result<(), Error> {
    create_through_links(path).map_err(Error::io("create", path))
}

fn create_through_links(path: &Path) -> io::Result<()> {
    // With a slash at its end, a link could not be read.
    let path = path.components().as_path();
    // A loop of links gives another error, which ends the recursion.
    let is_missing = path.metadata().is_err_and(|error| error.kind() == ErrorKind::NotFound);
    if is_missing && let Some(parent) = path.parent() {
        create_through_links(parent)?;
        if let Ok(target) = path.read_link() {
            return create_through_links(&parent.join(target));
        }
    }
    fs::create_dir_all(path)
}

/// Where a path leads, with no link left in it.
#[doc(hidden)]
#[derive(Debug, PartialEq, Eq)]
pub enum Destination {
    /// A regular file, or the place for one.
    File(PathBuf),
    /// Anything else.
    Stream(PathBuf),
}

impl Destination {
    /// Follows links one by one, since the last may dangle, or name a descriptor whose file must stay.
    pub fn of(path: &Path) -> io::Result<Self> {
        let mut path = std::path::absolute(path)?;
        for _ in 0..=MAX_LINKS {
            let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else {
                return Err(ErrorKind::IsADirectory.into());
            };
            let folder = folder.canonicalize()?;
            let target = folder.join(name);
            match target.symlink_metadata() {
                Ok(_) if descriptor(&target).is_some() => return Ok(Self::Stream(target)),
                Ok(found) if found.is_symlink() => path = folder.join(target.read_link()?),
                Ok(found) if found.is_dir() => return Err(ErrorKind::IsADirectory.into()),
                Ok(found) if !found.is_file() => return Ok(Self::Stream(target)),
                Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
                _ => return Ok(Self::File(target)),
            }
        }
        Err(io::Error::other("its symbolic links form a loop"))
    }

    /// Tries whether a draft can be made beside a file. A stream is left alone, since its reader
    /// would take the trial for the whole output.
    pub fn require_writable(&self) -> io::Result<()> {
        match self {
            Self::File(path) => draft_beside(path).map(drop),
            Self::Stream(_) => Ok(()),
        }
    }
}

/// The number of the descriptor that a path without links names, if it names one of this process.
fn descriptor(path: &Path) -> Option<u32> {
    let number = path.file_name()?.to_str()?.parse().ok()?;
    (path.parent()? == Path::new(DESCRIPTORS).canonicalize().ok()?).then_some(number)
}

fn open_stream(path: &Path) -> io::Result<File> {
    // Opened anew, a file behind these would have two positions, and later printing would overwrite ours.
    #[cfg(unix)]
    {
        use std::os::fd::AsFd;
        match descriptor(path) {
            Some(1) => return io::stdout().as_fd().try_clone_to_owned().map(File::from),
            Some(2) => return io::stderr().as_fd().try_clone_to_owned().map(File::from),
            _ => {}
        }
    }
    File::options().append(true).open(path)
}

fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().unwrap_or(path);
    // A plain creation gives a new file the permissions that the user's other files get.
    tempfile::Builder::new().make_in(folder, |path| File::create_new(path))
}

fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let draft = draft_beside(path)?;
    if let Ok(old) = fs::metadata(path) {
        inherit(draft.as_file(), &old);
    }
    fill(draft.as_file(), write)?;
    draft.as_file().sync_all()?;
    draft.persist(path).map(drop).map_err(io::Error::from)
}

/// Not every user may give a file away, and not every file system has permissions. Neither is a
/// reason to lose the result.
fn inherit(draft: &File, old: &Metadata) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let _ = fchown(draft, None, Some(old.gid()));
        let _ = fchown(draft, Some(old.uid()), None);
    }
    let _ = draft.set_permissions(old.permissions());
}

fn fill(file: &File, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::new(file);
    write(&mut out)?;
    out.flush()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg(unix)]
    fn a_folder_is_made_behind_any_dangling_link() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        for (link, target, asked, made) in [
            ("a", "deep/down", "a", "deep/down"),
            ("b", "above", "b/below", "above/below"),
            ("c", "slash", "c/", "slash"),
        ] {
            std::os::unix::fs::symlink(target, path(link)).unwrap();
            create_folder(&path(asked)).unwrap();
            assert!(path(link).is_symlink() && path(made).is_dir(), "{asked}");
        }
        std::os::unix::fs::symlink("gone/../loop", path("loop")).unwrap();
        assert!(create_folder(&path("loop")).is_err());
    }

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("table.csv");
        write_atomically(&path, |out| out.write_all(b"old")).unwrap();
        let error = write_atomically(&path, |_| Err(ErrorKind::StorageFull.into())).unwrap_err();
        assert!(error.to_string().contains("table.csv"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}

//! Writing a file that a user has named, which may be a link, a pipe or a device.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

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

/// Makes a folder that a user has named, or the one that a dangling link of that name leads to.
pub(crate) fn create_folder(path: &Path) -> Result<(), Error> {
    let created = match Destination::of(path) {
        Ok(Destination::File(target)) => fs::create_dir_all(target),
        _ => fs::create_dir_all(path),
    };
    created.map_err(Error::io("create", path))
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

fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let folder = path.parent().unwrap_or(path);
    // A plain creation gives a new file the permissions that the user's other files get.
    let draft = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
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

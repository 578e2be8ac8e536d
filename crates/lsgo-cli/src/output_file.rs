//! A file that a command writes after its work.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};

/// Checks a path before any work is done, so that a long run does not end in a typing error.
pub(crate) fn check(text: &str, extensions: &[&str]) -> Result<PathBuf> {
    let path = Path::new(text);
    let extension = path.extension().map(|extension| extension.to_string_lossy().to_lowercase());
    if extension.is_some_and(|extension| !extensions.contains(&extension.as_str())) {
        bail!("its name must end in .{}", extensions.join(" or ."));
    }
    ensure!(!path.is_dir() && !text.is_empty(), "it must be a file, not a folder");
    if let Some(folder) = path.parent().filter(|folder| !folder.as_os_str().is_empty()) {
        ensure!(folder.is_dir(), "the folder {} does not exist", folder.display());
    }
    Ok(path.to_owned())
}

pub(crate) fn write(path: &Path, text: &str) -> Result<()> {
    Ok(lsgo_study::write_atomically(path, |out| out.write_all(text.as_bytes()))?)
}

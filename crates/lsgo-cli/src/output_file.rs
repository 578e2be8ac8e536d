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

/// Refuses `outputs` that would overwrite one of the `others` that a command uses.
pub(crate) fn require_apart<'a>(
    outputs: impl IntoIterator<Item = &'a Option<PathBuf>>,
    others: impl IntoIterator<Item = &'a Option<PathBuf>>,
) -> Result<()> {
    let identity = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
    let others: Vec<_> = others.into_iter().flatten().filter_map(|path| identity(path)).collect();
    for path in outputs.into_iter().flatten() {
        let is_apart = identity(path).is_none_or(|path| !others.contains(&path));
        ensure!(
            is_apart,
            "{} is also an input or the journal; write to another file",
            path.display()
        );
    }
    Ok(())
}

pub(crate) fn write(path: &Path, text: &str) -> Result<()> {
    Ok(lsgo_study::write_atomically(path, |out| out.write_all(text.as_bytes()))?)
}

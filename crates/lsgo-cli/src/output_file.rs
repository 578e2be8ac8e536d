//! A file that a command writes after its work.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use lsgo_study::Destination;
use lsgo_study::plot::Svg;

/// Checks a path before any work is done, so that a long run does not end in a typing error.
pub(crate) fn check(text: &str, extensions: &[&str]) -> Result<PathBuf> {
    let path = Path::new(text);
    let extension = path.extension().map(|extension| extension.to_string_lossy().to_lowercase());
    if extension.is_some_and(|extension| !extensions.contains(&extension.as_str())) {
        bail!("its name must end in .{}", extensions.join(" or ."));
    }
    ensure!(
        !path.is_dir() && !text.is_empty() && !text.ends_with(std::path::is_separator),
        "it must be a file, not a folder"
    );
    match Destination::of(path) {
        Ok(destination) => match destination.require_writable() {
            Ok(()) => Ok(path.to_owned()),
            Err(error) => bail!("no file can be made in its folder: {error}"),
        },
        Err(error) if error.kind() == ErrorKind::NotFound => {
            let target = path.read_link().unwrap_or_else(|_| path.to_owned());
            bail!("the folder {} does not exist", target.parent().unwrap_or(path).display())
        }
        Err(error) => Err(error.into()),
    }
}

/// Checks where a drawing is to be written.
pub(crate) fn drawing_path(text: &str) -> Result<PathBuf> {
    check(text, &["svg", "html", "htm"])
}

/// Refuses `outputs` that would overwrite each other, or one of the `others` that a command uses.
pub(crate) fn require_apart<'a>(
    outputs: impl IntoIterator<Item = &'a Option<PathBuf>>,
    others: impl IntoIterator<Item = &'a Option<PathBuf>>,
) -> Result<()> {
    // Writing to a pipe or a device replaces nothing.
    let identity = |path: &Path| match Destination::of(path) {
        Ok(Destination::File(file)) => Some(file),
        _ => None,
    };
    let others: Vec<_> = others.into_iter().flatten().filter_map(|path| identity(path)).collect();
    let mut written = Vec::new();
    for path in outputs.into_iter().flatten() {
        let Some(file) = identity(path) else { continue };
        let path = path.display();
        ensure!(
            !others.contains(&file),
            "{path} is also an input or the journal; write to another file"
        );
        ensure!(!written.contains(&file), "two outputs would go to {path}; give each its own file");
        written.push(file);
    }
    Ok(())
}

pub(crate) fn write(path: &Path, text: &str) -> Result<()> {
    Ok(lsgo_study::write_atomically(path, |out| out.write_all(text.as_bytes()))?)
}

/// Writes a `drawing` as SVG, or in a page with this `title` if the file's name asks for one.
pub(crate) fn write_drawing(path: &Path, title: &str, drawing: &Svg) -> Result<()> {
    if path.extension().is_none_or(|extension| extension.eq_ignore_ascii_case("svg")) {
        return write(path, &drawing.to_string());
    }
    let title = lsgo_study::text::html(title);
    write(
        path,
        &format!("<!DOCTYPE html>\n<meta charset=utf-8>\n<title>{title}</title>\n{drawing}"),
    )
}

//! The files that arguments name. `lsgo_input` decodes and splits them.

mod bounds;
mod linear;
mod partition;

use std::io;
use std::path::Path;

use anyhow::Result;
use lsgo_core::limits::MAX_DIMENSION;
use lsgo_input::{Lines, Noted, Text};

pub(crate) use self::bounds::{Variables, read_bounds};
pub(crate) use self::linear::read_linear;
pub(crate) use self::partition::read_partition;
use crate::console;

/// Opens a file, or standard input for `-`.
pub(crate) fn open(path: &Path) -> Result<Lines<'static>> {
    if path == Path::new("-") {
        return Ok(Lines::new("standard input", io::stdin().lock()));
    }
    Ok(Lines::open(path)?)
}

pub(crate) fn tell(notes: &[String]) {
    notes.iter().for_each(|note| console::tell("note", note));
}

/// What was read, once its notes are told.
pub(crate) fn told<T>(read: Noted<T>) -> T {
    tell(&read.notes);
    read.value
}

/// Reads a study file of at most `limit` bytes.
pub(crate) fn read_study(path: &Path, limit: usize) -> Result<String> {
    let text = Text::read(open(path)?.expecting("a study in TOML"), limit)?;
    // Any TOML that says something has an equals sign.
    if text.is_markup() || !text.lossy().contains('=') {
        return Err(text.unknown_format().into());
    }
    Ok(text.exact()?.to_owned())
}

pub(crate) fn read_vector(path: &Path) -> Result<Vec<f64>> {
    Ok(told(lsgo_input::read_vector(open(path)?, MAX_DIMENSION)?))
}

pub(crate) fn read_point(path: &Path, dimension: usize, names: &[String]) -> Result<Vec<f64>> {
    Ok(told(lsgo_input::read_point(open(path)?, dimension, names)?))
}

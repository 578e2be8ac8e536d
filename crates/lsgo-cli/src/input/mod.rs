//! Reading users' files, as editors and spreadsheets save them.

mod bounds;
mod decimals;
mod fields;
mod header;
mod heading;
mod lines;
mod network;
mod numbers;
mod partition;
mod point;
mod table;

use std::path::Path;

use anyhow::{Result, bail};
use lsgo_core::limits::MAX_DIMENSION;

pub(crate) use self::bounds::{Variables, read_bounds};
pub(crate) use self::lines::Lines;
pub(crate) use self::network::{Roads, read_coordinates, read_roads};
pub(crate) use self::numbers::NumberFile;
pub(crate) use self::partition::read_partition;
pub(crate) use self::point::read_point;

/// Reads a text of at most `limit` bytes, in which every character matters.
pub(crate) fn read_text(path: &Path, limit: usize) -> Result<String> {
    let mut lines = Lines::open(path)?;
    let text = lines.rest(limit)?;
    let is_garbled = |line: &str| {
        line.contains(char::REPLACEMENT_CHARACTER) && !line.trim_start().starts_with('#')
    };
    if let Some(index) = text.lines().position(is_garbled) {
        let (file, line) = (lines.name(), index + 1);
        bail!("{file}, line {line}: this is not Unicode text; save the file as UTF-8");
    }
    Ok(text)
}

/// Reads one vector, written as a row or as a column.
pub(crate) fn read_vector(path: &Path) -> Result<Vec<f64>> {
    vector_in(NumberFile::open(path, Some(1))?)
}

fn vector_in(mut file: NumberFile) -> Result<Vec<f64>> {
    let (mut vector, mut rows) = (Vec::new(), 0);
    while let Some(row) = file.next_row()? {
        vector.extend(row);
        rows += 1;
        if rows > 1 && vector.len() > rows {
            return Err(file.error("a vector must be one row or one column of numbers"));
        }
        if vector.len() > MAX_DIMENSION {
            return Err(file.error(format_args!("a vector has at most {MAX_DIMENSION} numbers")));
        }
    }
    Ok(vector)
}

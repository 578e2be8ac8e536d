//! Reading users' files, as editors and spreadsheets save them.

mod fields;
mod heading;
mod lines;
mod numbers;
mod partition;

use std::path::Path;

use anyhow::Result;
use lsgo_core::limits::MAX_DIMENSION;

pub(crate) use self::numbers::NumberFile;
pub(crate) use self::partition::read_partition;

/// Reads one vector, written as a row or as a column.
pub(crate) fn read_vector(path: &Path) -> Result<Vec<f64>> {
    let mut file = NumberFile::open(path, Some(1))?;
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

//! Files of groups.

use std::io::Cursor;
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use lsgo_core::{Partition, PartitionError};

use super::lines::{Lines, MAX_LINE_BYTES};
use super::numbers::NumberFile;

#[derive(serde::Deserialize)]
struct Json {
    groups: Vec<Vec<usize>>,
    #[serde(default)]
    separable: Vec<usize>,
    #[serde(default)]
    undecided: Vec<usize>,
}

/// Reads groups that hold each of `dimension` variables once: a line of indices for each group, a
/// JSON list of lists, or the JSON of `lsgo group`.
pub(crate) fn read_partition(path: &Path, dimension: usize) -> Result<Partition> {
    let mut lines = Lines::open(path)?;
    let text = lines.rest(MAX_LINE_BYTES)?;
    let name = lines.name().to_owned();
    let start: String = text.chars().filter(|c| !c.is_whitespace()).take(2).collect();
    if start.starts_with('{') || start == "[[" {
        from_json(&text, dimension).context(name)
    } else {
        from_rows(
            NumberFile::new(Lines::new(name.clone(), Cursor::new(text))?, None),
            &name,
            dimension,
        )
    }
}

fn from_json(text: &str, dimension: usize) -> Result<Partition> {
    if text.trim_start().starts_with('[') {
        return Ok(Partition::new(dimension, serde_json::from_str::<Vec<_>>(text)?)?);
    }
    let Json { groups, separable, undecided } = serde_json::from_str(text)?;
    let alone = separable.into_iter().map(|variable| vec![variable]);
    Ok(Partition::new(dimension, groups.into_iter().chain([undecided]).chain(alone))?)
}

fn from_rows(mut file: NumberFile, name: &str, dimension: usize) -> Result<Partition> {
    let (mut groups, mut lines) = (Vec::new(), Vec::new());
    while let Some(row) = file.next_row()? {
        let is_index = |x: f64| x.fract() == 0.0 && (0.0..dimension as f64).contains(&x);
        if let Some(wrong) = row.iter().find(|&&x| !is_index(x)) {
            let last = dimension - 1;
            return Err(
                file.error(format_args!("{wrong} is no variable: they count from 0 to {last}"))
            );
        }
        groups.push(row.into_iter().map(|x| x as usize).collect());
        lines.push(file.line());
    }
    Partition::new(dimension, groups).map_err(|error| match error {
        PartitionError::Repeated { variable, first, second } => {
            let (first, second) = (lines[first], lines[second]);
            anyhow!("{name}, line {second}: variable {variable} is repeated; it is already on line {first}")
        }
        error => anyhow!("{name}: {error}"),
    })
}

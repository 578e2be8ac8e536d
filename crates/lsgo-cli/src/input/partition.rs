//! Files of groups.

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use lsgo_core::{Partition, PartitionError};
use lsgo_input::{Lines, NumberRows, Text};

const FORMATS: &str = "text with a line of indices for each group, a JSON list of such lists, \
    and JSON with the key groups";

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
    let text = Text::read(super::open(path)?.expecting(FORMATS), Lines::MAX_BYTES)?;
    let start: String = text.lossy().chars().filter(|c| !c.is_whitespace()).take(2).collect();
    let groups = if start == "[[" {
        text.json("groups")?
    } else if start.starts_with('{') || text.is_markup() {
        let Json { mut groups, separable, undecided } = text.json("groups")?;
        groups.push(undecided);
        groups.extend(separable.into_iter().map(|variable| vec![variable]));
        groups
    } else {
        return from_rows(NumberRows::new(text.lines(), None), text.name(), dimension);
    };
    Partition::new(dimension, groups).with_context(|| text.name().to_owned())
}

fn from_rows(mut file: NumberRows<'_>, name: &str, dimension: usize) -> Result<Partition> {
    let mut groups = Vec::new();
    let mut lines = Vec::new();
    while let Some(row) = file.next_row()? {
        let is_index = |x: f64| x.fract() == 0.0 && (0.0..dimension as f64).contains(&x);
        if let Some(wrong) = row.iter().find(|&&x| !is_index(x)) {
            let last = dimension - 1;
            bail!(file.error(format_args!("{wrong} is no variable: they count from 0 to {last}")));
        }
        groups.push(row.into_iter().map(|x| x as usize).collect());
        lines.push(file.line());
    }
    super::tell(&file.take_notes());
    Partition::new(dimension, groups).map_err(|error| match error {
        PartitionError::Repeated { variable, first, second } => {
            let (first, second) = (lines[first], lines[second]);
            anyhow!("{name}, line {second}: variable {variable} is repeated; it is already on line {first}")
        }
        error => anyhow!("{name}: {error}"),
    })
}

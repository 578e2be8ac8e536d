//! A table with a row for each street.

use std::collections::{HashMap, HashSet};

use lsgo_input::{Column, Table};

use super::{ReadError, gist, quoted};
use crate::{Draft, Network, Street};

pub(super) const COLUMNS: [Column; 5] = [
    Column::text("from"),
    Column::text("to"),
    Column::number("cost"),
    Column::number("demand").may_be_empty(),
    Column::text("name").optional(),
];

pub(super) fn read(table: &mut Table<'_>, file: &str) -> Result<Draft, ReadError> {
    let mut draft = Draft::default();
    let mut spellings = HashMap::new();
    while let Some(row) = table.next_row()? {
        let [from, to] = [row.text("from"), row.text("to")];
        for end in [from, to] {
            // One junction under two spellings would silently become two.
            let first = spellings.entry(gist(end)).or_insert_with(|| end.to_owned());
            if first != end {
                let both = format!("{} and {}", quoted(first), quoted(end));
                let cause = format!("{both} are nearly the same; spell them alike, or rename one");
                return Err(row.error(cause).into());
            }
        }
        let cost = row.number("cost")?;
        let demand = row.optional_number("demand").unwrap_or(0.0);
        draft
            .at_line(row.line())
            .street(from, to, cost, demand)
            .map_err(ReadError::in_file(file))?;
        draft.name_last_street(row.text("name"));
    }
    Ok(draft)
}

/// A sentence on the first task that is listed in both directions, as exports for one-way traffic do.
pub(super) fn mirrored_task(network: &Network) -> Option<String> {
    let tasks = || network.tasks().iter().map(|&street| network.streets()[street]);
    let known: HashSet<_> = tasks().map(|task| (task.ends, task.cost.to_bits())).collect();
    let is_mirrored = |&Street { ends: [a, b], cost, .. }: &Street| {
        a < b && known.contains(&([b, a], cost.to_bits()))
    };
    let [from, to] = tasks().find(is_mirrored)?.ends.map(|end| quoted(&network.vertices()[end]));
    Some(format!(
        "the street from {from} to {to} is listed in both directions, so it is served twice; \
         streets have no direction"
    ))
}

//! Road networks: a table of streets, or an instance of the literature; and their coordinates.

use std::collections::{HashMap, HashSet};
use std::io::Cursor;
use std::path::Path;

use anyhow::{Context, Error, Result, anyhow, bail, ensure};
use lsgo_carp::{Draft, Fault, Network, Street};
use unicode_normalization::UnicodeNormalization;

use super::header::Header;
use super::lines::Lines;
use super::table::Table;
use crate::console;
use crate::format::quoted;

const MAX_BYTES: usize = 256 << 20;

const COLUMNS: [&str; 5] = ["from", "to", "cost", "demand", "name"];
const REQUIRED: &[&str] = COLUMNS.split_at(4).0;

/// A network, and what tells each of its streets from the others between the same vertices.
pub(crate) struct Roads {
    pub(crate) network: Network,
    /// The name in the file; for parallel streets also the index and the cost. Most may be empty.
    pub(crate) labels: Vec<String>,
}

/// A `depot` and a `capacity` that are given take the place of the file's.
pub(crate) fn read_roads(path: &Path, depot: Option<&str>, capacity: Option<f64>) -> Result<Roads> {
    let mut lines = Lines::open(path)?;
    let (text, file) = (lines.rest(MAX_BYTES)?, lines.name().to_owned());
    let in_file = |error| explain(&error, &file, &text);
    let table = Table::find(Lines::new(file.clone(), Cursor::new(text.clone()))?, REQUIRED)?;
    let (mut draft, names) = match table {
        Some(table) => read_streets(table, in_file)?,
        None => (lsgo_carp::read(&text).map_err(in_file)?, Vec::new()),
    };
    depot
        .into_iter()
        .fold(&mut draft, |draft, depot| draft.depot(&depot.nfc().collect::<String>()));
    capacity.into_iter().fold(&mut draft, Draft::capacity);
    let network = draft.build().map_err(in_file)?;
    if !names.is_empty() {
        note_mirrored_tasks(&network, &file);
    }
    Ok(Roads { labels: labels(&network, names), network })
}

fn explain(error: &lsgo_carp::Error, file: &str, text: &str) -> Error {
    match error.fault {
        Fault::UnknownDialect => match Header::closest(text, REQUIRED) {
            Some((line, missing)) => anyhow!(
                "{file}, line {line}: a table of streets needs the columns {}, but this header lacks {}",
                REQUIRED.join(", "),
                missing.join(", ")
            ),
            None => anyhow!(
                "{file}: {error}, and has no header with the columns {}",
                REQUIRED.join(", ")
            ),
        },
        Fault::NoDepot => anyhow!("{file}: {error}; give it with --depot"),
        Fault::NoCapacity => anyhow!("{file}: {error}; give it with --capacity"),
        _ => anyhow!("{file}{} {error}", if error.line.is_some() { ',' } else { ':' }),
    }
}

/// Exports for one-way traffic list a street once for each direction.
fn note_mirrored_tasks(network: &Network, file: &str) {
    let tasks = || network.tasks().iter().map(|&street| network.streets()[street]);
    let known: HashSet<_> = tasks().map(|task| (task.ends, task.cost.to_bits())).collect();
    let is_mirrored = |&Street { ends: [a, b], cost, .. }: &Street| {
        a < b && known.contains(&([b, a], cost.to_bits()))
    };
    if let Some(task) = tasks().find(is_mirrored) {
        let [from, to] = task.ends.map(|end| quoted(&network.vertices()[end], 40));
        let advice =
            "is listed in both directions, so it is served twice; streets have no direction";
        console::tell("note", format_args!("{file}: the street from {from} to {to} {advice}"));
    }
}

fn labels(network: &Network, mut names: Vec<String>) -> Vec<String> {
    let (mut counts, pair) =
        (HashMap::<_, usize>::new(), |&Street { ends: [a, b], .. }: &Street| (a.min(b), a.max(b)));
    network.streets().iter().for_each(|street| *counts.entry(pair(street)).or_default() += 1);
    names.resize(network.streets().len(), String::new());
    for (index, (name, street)) in names.iter_mut().zip(network.streets()).enumerate() {
        if counts[&pair(street)] > 1 {
            let comma = if name.is_empty() { "" } else { ", " };
            *name = format!("{name}{comma}street {index}, cost {}", street.cost);
        }
    }
    names
}

/// What is left of a name without letter case, letter width, and a trailing `.` or `.0`.
fn gist(name: &str) -> String {
    name.strip_suffix(".0")
        .unwrap_or(name)
        .trim_end_matches('.')
        .nfkc()
        .collect::<String>()
        .to_lowercase()
}

fn read_streets(
    mut table: Table,
    in_file: impl Fn(lsgo_carp::Error) -> Error,
) -> Result<(Draft, Vec<String>)> {
    let (mut draft, mut names, mut spellings) = (Draft::default(), Vec::new(), HashMap::new());
    while table.next_row()? {
        let ends = [table.text("from")?, table.text("to")?];
        for end in &ends {
            ensure!(!end.is_empty(), table.error("a street needs a vertex in both from and to"));
            // One junction under two spellings would silently become two.
            let first = spellings.entry(gist(end)).or_insert_with(|| end.clone());
            ensure!(
                first == end,
                table.error(format_args!(
                    "{} and {} are nearly the same; spell them alike, or rename one",
                    quoted(first, 40),
                    quoted(end, 40)
                ))
            );
        }
        let has_demand = !table.cell("demand")?.is_empty();
        ensure!(
            has_demand || table.has_cell("demand"),
            table.error("this row ends before its demand; is the file truncated?")
        );
        let numbers = table.numbers(&["cost", "demand"][..1 + usize::from(has_demand)])?;
        draft
            .at_line(table.line())
            .street(&ends[0], &ends[1], numbers[0], numbers.get(1).copied().unwrap_or(0.0))
            .map_err(&in_file)?;
        names.push(table.text("name")?);
    }
    table.note_unread(&COLUMNS);
    Ok((draft, names))
}

/// A point for each vertex of the `network`, from a table with the columns vertex, x and y.
pub(crate) fn read_coordinates(path: &Path, network: &Network) -> Result<Vec<Option<[f64; 2]>>> {
    let file = path.display();
    let mut table = Table::find(Lines::open(path)?, &["vertex", "x", "y"])?
        .with_context(|| format!("{file} has no header that names the columns vertex, x and y"))?;
    let indices: HashMap<_, _> =
        network.vertices().iter().map(|name| gist(name)).zip(0..).collect();
    let mut points = vec![None; network.vertices().len()];
    while table.next_row()? {
        let (name, numbers) = (table.text("vertex")?, table.numbers(&["x", "y"])?);
        ensure!(
            numbers.iter().all(|number| number.abs() < 1e100),
            table.error("this point is too far out")
        );
        if let Some(&vertex) = indices.get(&gist(&name))
            && points[vertex].replace([numbers[0], numbers[1]]).is_some()
        {
            return Err(table.error(format_args!("the vertex {} is repeated", quoted(&name, 40))));
        }
    }
    match points.iter().position(Option::is_none) {
        Some(vertex) => bail!(
            "{file} has no coordinates for the vertex {}",
            quoted(&network.vertices()[vertex], 40)
        ),
        None => Ok(points),
    }
}

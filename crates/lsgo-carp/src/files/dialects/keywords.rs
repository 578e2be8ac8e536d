//! The dialects with lines of the form `KEY : value`: Valencia's, and the tables.

use std::collections::HashSet;

use super::{Announced, Line, Row, draft};
use crate::draft::require_at_most;
use crate::limits::MAX_STREETS;
use crate::{Draft, Error, Fault};

const STREET: &str = "a street: two vertices, a cost and a demand";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Vertices,
    Tasks,
    Others,
    Capacity,
    Depot,
    ListOfTasks,
    ListOfOthers,
    /// One-way streets, which other dialects count or list under keys that are much like these.
    Arcs,
    /// Names, comments, bounds and the number of vehicles, which is no limit.
    Ignored,
}

/// A line's key, and the line with only the value.
fn entry<'a>(line: &Line<'a>) -> Option<(Key, Line<'a>)> {
    let (key, text) = line.text.split_once(':')?;
    let letters: String = key
        .to_lowercase()
        .replace('ã', "a")
        .replace('ó', "o")
        .chars()
        .filter(char::is_ascii_alphabetic)
        .collect();
    let key = match &letters[..] {
        "vertices" | "vrtices" => Key::Vertices,
        "aristasreq" | "requirededges" | "arestasrequeridas" => Key::Tasks,
        "aristasnoreq" | "nonrequirededges" | "arestasnaorequeridas" => Key::Others,
        "capacidad" | "capacity" | "capacidade" => Key::Capacity,
        "deposito" | "depot" => Key::Depot,
        "listaaristasreq" => Key::ListOfTasks,
        "listaaristasnoreq" => Key::ListOfOthers,
        key if ["arcs", "arcos"].iter().any(|arcs| key.contains(arcs)) && text.trim() != "0" => {
            Key::Arcs
        }
        _ => Key::Ignored,
    };
    Some((key, Line { text, ..*line }))
}

pub(super) fn has_keyword(line: &Line<'_>) -> bool {
    entry(line).is_some_and(|(key, _)| !matches!(key, Key::Arcs | Key::Ignored))
}

/// Whether the `lines` are in one of these dialects, if perhaps faulty or cut short. Many other
/// formats have a capacity, a depot or vertices too.
pub(super) fn is_known<'a>(lines: impl Iterator<Item = Line<'a>>) -> bool {
    let mut keys = HashSet::new();
    let mut has_rows = false;
    for line in lines {
        match entry(&line) {
            Some((key, _)) => keys.extend([key]),
            None => has_rows |= !line.is_text(),
        }
    }
    let has = |key| keys.contains(&key);
    let has_tasks = has(Key::Tasks) || has(Key::ListOfTasks);
    // The postman problems share Valencia's keywords, but have neither a capacity nor a depot.
    let has_vehicles = has(Key::Capacity) || has(Key::Depot);
    if has_rows {
        has_tasks && has_vehicles && !has(Key::Arcs)
    } else {
        has_tasks || has(Key::Vertices)
    }
}

#[derive(Default)]
struct Header {
    vertices: Option<Announced>,
    tasks: Option<Announced>,
    others: Option<Announced>,
    capacity: Option<(f64, usize)>,
    depot: Option<(u64, usize)>,
    /// In Valencia's dialect, the list that is being read.
    list: Option<Key>,
}

impl Header {
    fn enter(&mut self, key: Key, value: &Line<'_>, line: &Line<'_>) -> Result<(), Error> {
        let is_repeated = match key {
            Key::Vertices => self.vertices.replace(value.count("vertices")?).is_some(),
            Key::Tasks => self.tasks.replace(value.count("streets")?).is_some(),
            Key::Others => self.others.replace(value.count("streets")?).is_some(),
            Key::Capacity => {
                self.capacity.replace((value.number("a number")?, line.number)).is_some()
            }
            Key::Depot => self
                .depot
                .replace((value.whole(value.number("a vertex")?, "a vertex")?, line.number))
                .is_some(),
            Key::ListOfTasks | Key::ListOfOthers => self.list.replace(key) == Some(key),
            Key::Arcs | Key::Ignored => false,
        };
        if is_repeated { Err(line.expected("each keyword only once")) } else { Ok(()) }
    }

    fn row(&self, line: &Line<'_>) -> Result<Row, Error> {
        match (&line.numbers(&["coste", "demanda"], STREET)?[..], self.list) {
            (&[from, to, cost, demand], None) => Row::new(line, [from, to, cost, demand]),
            (&[from, to, cost, demand], Some(Key::ListOfTasks)) => {
                Ok(Row { is_task: true, ..Row::new(line, [from, to, cost, demand])? })
            }
            (&[from, to, cost] | &[from, to, cost, 0.0], Some(Key::ListOfOthers)) => {
                Row::new(line, [from, to, cost, 0.0])
            }
            (_, Some(Key::ListOfOthers)) => Err(line.expected("a street: two vertices and a cost")),
            _ => Err(line.expected(STREET)),
        }
    }
}

pub(super) fn read<'a>(lines: impl Iterator<Item = Line<'a>>) -> Result<Draft, Error> {
    let (mut header, mut rows, mut last, mut has_ended) = (Header::default(), Vec::new(), 0, false);
    for line in lines {
        last = line.number;
        if has_ended {
            return Err(line.expected("nothing after END"));
        } else if let Some((key, value)) = entry(&line) {
            header.enter(key, &value, &line)?;
        } else if line.words().map(str::to_ascii_lowercase).eq(["end"]) {
            has_ended = true;
        } else if header.vertices.is_some() && !(line.is_text() && rows.is_empty()) {
            require_at_most(rows.len() + 1, MAX_STREETS, "streets")
                .map_err(|fault| fault.at(last))?;
            rows.push(header.row(&line)?);
        }
    }
    // Valencia's dialect ends with its depot, and the others with END.
    if !has_ended && (header.list.is_none() || header.depot.is_none()) {
        return Err(
            Fault::Truncated(if header.list.is_some() { "DEPOSITO" } else { "END" }).at(last)
        );
    }
    let missing = |what| Fault::Missing(what).at(None);
    let vertices = header.vertices.ok_or(missing("the number of vertices"))?;
    let tasks = rows.iter().filter(|row| row.is_task).count();
    header
        .tasks
        .ok_or(missing("the number of required edges"))?
        .require(tasks, "required edges")?;
    header
        .others
        .iter()
        .try_for_each(|others| others.require(rows.len() - tasks, "edges that are not required"))?;
    let depot = header.depot.ok_or(Fault::NoDepot.at(None))?;
    let capacity = header.capacity.ok_or(Fault::NoCapacity.at(None))?;
    draft(&rows, (vertices, u64::from(header.list.is_some())), depot, capacity)
}

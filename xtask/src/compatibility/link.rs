//! Joins the descriptions of several libraries into that of one crate, with a module for each.
//!
//! Rustdoc leaves out an item that a crate re-exports from another, so on its own it would look
//! as if an item that has moved were gone.

use std::collections::HashMap;

use anyhow::{Context, Result};
use serde_json::{Value, json};

use super::rustdoc::entries;

/// Library k has the numbers from k times this on for its items.
const NUMBERS_PER_LIBRARY: u64 = 10_000_000;

/// The `crate_id` of a crate's own items.
pub(super) const OWN_CRATE: u64 = 0;

/// An item's kind and the path of its definition, by which other crates refer to it.
fn definition(summary: &Value) -> String {
    format!("{} {}", summary["kind"], summary["path"])
}

pub(super) fn link(libraries: &[Value]) -> Result<Value> {
    let offsets = (1..).map(|library| library * NUMBERS_PER_LIBRARY);
    let mut definitions = HashMap::new();
    for (library, offset) in libraries.iter().zip(offsets.clone()) {
        for (id, summary) in entries(&library["paths"]) {
            if summary["crate_id"] == OWN_CRATE {
                definitions.insert(definition(summary), offset + id.parse::<u64>()?);
            }
        }
    }

    let mut linked =
        json!({ "root": 0, "index": { "0": { "inner": { "module": { "items": [] } } } } });
    for (library, offset) in libraries.iter().zip(offsets) {
        let mut imported = HashMap::new();
        for (id, summary) in entries(&library["paths"]) {
            if summary["crate_id"] != OWN_CRATE
                && let Some(&defined) = definitions.get(&definition(summary))
            {
                imported.insert(id.parse()?, defined);
            }
        }
        add(library, &Numbering { offset, imported }, &mut linked)?;
    }
    Ok(linked)
}

fn add(library: &Value, numbering: &Numbering, linked: &mut Value) -> Result<()> {
    for table in ["index", "paths"] {
        for (id, entry) in entries(&library[table]) {
            let id = id.parse()?;
            if !numbering.imported.contains_key(&id) {
                linked[table][numbering.id(id).to_string()] = numbering.entry(entry);
            }
        }
    }
    let root = numbering.id(library["root"].as_u64().context("rustdoc's ids are not numbers")?);
    let modules = linked["index"]["0"]["inner"]["module"]["items"].as_array_mut();
    modules.context("the root is no module")?.push(json!(root));
    Ok(())
}

/// The ids that one library's items have after linking.
struct Numbering {
    offset: u64,
    /// For the items that another of the libraries defines.
    imported: HashMap<u64, u64>,
}

impl Numbering {
    fn id(&self, id: u64) -> u64 {
        self.imported.get(&id).copied().unwrap_or(self.offset + id)
    }

    /// An entry of the `index` or the `paths`.
    fn entry(&self, entry: &Value) -> Value {
        let mut entry = entry.clone();
        // Every number under these keys is an id.
        for key in ["id", "inner"] {
            if let Some(part) = entry.get_mut(key) {
                self.renumber(part);
            }
        }
        entry
    }

    fn renumber(&self, value: &mut Value) {
        match value {
            Value::Number(id) => *value = json!(id.as_u64().map(|id| self.id(id))),
            Value::Array(parts) => parts.iter_mut().for_each(|part| self.renumber(part)),
            Value::Object(parts) => parts.values_mut().for_each(|part| self.renumber(part)),
            _ => {}
        }
    }
}

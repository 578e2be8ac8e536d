//! A point in JSON.

use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use unicode_normalization::UnicodeNormalization;

use super::Entries;
use crate::error::Fault;
use crate::{Error, Text};

/// What `lsgo run` saves and prints.
#[derive(serde::Deserialize)]
struct Saved {
    best_point: Vec<f64>,
    #[serde(default)]
    names: Vec<String>,
}

/// An object of numbers. A map would hide a name that stands twice.
struct Object(Vec<(String, f64)>);

impl<'de> Deserialize<'de> for Object {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Object {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object of numbers")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}

/// The keys of an object have no order, so it is a point only if one of them `is_name`.
pub(super) fn read(text: &Text, is_name: impl Fn(&str) -> bool) -> Result<Entries, Error> {
    let normal = |name: &String| name.trim().nfc().collect::<String>();
    if let Ok(Object(entries)) = serde_json::from_str(text.exact()?)
        && entries.iter().any(|(name, _)| is_name(&normal(name)))
    {
        let (names, values) = entries.iter().map(|(name, value)| (normal(name), *value)).unzip();
        return Ok(Entries { names, values, notes: Vec::new() });
    }
    let Saved { best_point, names } = text.json("best_point")?;
    if !names.is_empty() && names.len() != best_point.len() {
        return Err(Fault::invalid("names and best_point differ in length").at(text.name(), None));
    }
    Ok(Entries { names: names.iter().map(normal).collect(), values: best_point, notes: Vec::new() })
}

//! One point: as `--save` writes it, or as a row or a column of numbers.

use std::collections::HashMap;
use std::io::Cursor;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use lsgo_core::limits::MAX_DIMENSION;

use super::lines::{Lines, MAX_LINE_BYTES};
use super::numbers::NumberFile;
use super::table::Table;
use crate::format::quoted;

#[derive(serde::Deserialize)]
struct Saved {
    best_point: Vec<f64>,
    #[serde(default)]
    names: Vec<String>,
}

/// If both the file and the variables have `names`, the values are matched by them.
pub(crate) fn read_point(path: &Path, dimension: usize, names: &[String]) -> Result<Vec<f64>> {
    let (text, file) = (super::read_text(path, MAX_LINE_BYTES)?, path.display().to_string());
    let lines = || Lines::new(file.clone(), Cursor::new(text.clone()));
    let saved = if text.trim_start().starts_with('{') {
        serde_json::from_str(&text).context(file.clone())?
    } else if let Some(table) = Table::find(lines()?, &["name", "value"])? {
        from_table(table, "value")?
    } else if let Some(table) = Table::find(lines()?, &["name", "start"])? {
        from_table(table, "start")?
    } else {
        // In a single row, a comma separates.
        let rows = text.lines().filter(|line| line.contains(|c: char| c.is_ascii_digit())).count();
        return super::vector_in(NumberFile::new(
            lines()?,
            Some(if rows == 1 { dimension } else { 1 }),
        ));
    };
    if saved.names.len() != saved.best_point.len() {
        return Ok(saved.best_point);
    }
    // Variables without names are saved as x0, x1 and so on, and a spreadsheet may have sorted them.
    let numbered: Vec<_> = (0..saved.names.len()).map(|index| format!("x{index}")).collect();
    let values: HashMap<_, _> = saved.names.iter().zip(&saved.best_point).collect();
    let is_numbered = numbered.iter().all(|name| values.contains_key(name));
    let names = match names {
        _ if is_numbered && !names.iter().any(|name| values.contains_key(name)) => &numbered,
        [] => return Ok(saved.best_point),
        names => names,
    };
    ensure!(
        saved.names.len() <= names.len(),
        "{file} has {} values for {} variables",
        saved.names.len(),
        names.len()
    );
    let alike = |name: &str| {
        let mut found = values.iter().filter(|(other, _)| {
            other.to_lowercase() == name.to_lowercase() && !names.contains(other)
        });
        found.next().filter(|_| found.next().is_none()).map(|(_, value)| value)
    };
    let value = |name: &String| match values.get(name).or_else(|| alike(name)) {
        Some(&&value) => Ok(value),
        None => bail!("{file} has no value for the variable {}", quoted(name, 40)),
    };
    names.iter().map(value).collect()
}

fn from_table(mut table: Table, column: &str) -> Result<Saved> {
    let mut saved = Saved { best_point: Vec::new(), names: Vec::new() };
    while table.next_row()? {
        if saved.names.len() == MAX_DIMENSION {
            return Err(table.error(format_args!("a point has at most {MAX_DIMENSION} values")));
        }
        saved.best_point.extend(table.numbers(&[column])?);
        saved.names.push(table.text("name")?);
    }
    Ok(saved)
}

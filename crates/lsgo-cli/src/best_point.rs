//! A best point: shown, as JSON keys, and saved.

use std::path::{Path, PathBuf};

use anyhow::Result;
use lsgo_core::Form;
use lsgo_study::text::spreadsheet;

use crate::{console, format, output_file};

/// Unnamed coordinates are shown so many to a line.
const PER_LINE: usize = 4;

#[derive(Clone, Copy, serde::Serialize)]
pub(crate) struct BestPoint<'a> {
    pub(crate) best_value: f64,
    pub(crate) feasible: bool,
    pub(crate) violation: f64,
    pub(crate) constraints: &'a [f64],
    /// One for each variable, or none.
    pub(crate) names: &'a [String],
    pub(crate) best_point: &'a [f64],
    #[serde(flatten)]
    pub(crate) vector: Option<Vector<'a>>,
}

/// What the objective has told besides its value, under the key of its kind.
#[derive(Clone, Copy, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Vector<'a> {
    Residuals(&'a [f64]),
    Terms(&'a [f64]),
    Gradient(&'a [f64]),
}

impl<'a> Vector<'a> {
    pub(crate) fn new(form: Form, numbers: &'a [f64]) -> Option<Self> {
        match form {
            Form::Residuals(_) => Some(Self::Residuals(numbers)),
            Form::Terms(_) => Some(Self::Terms(numbers)),
            Form::Gradient => Some(Self::Gradient(numbers)),
            _ => None,
        }
    }
}

/// Checks where a point is to be saved.
pub(crate) fn path(text: &str) -> Result<PathBuf> {
    output_file::check(text, &["csv", "json"])
}

impl BestPoint<'_> {
    pub(crate) fn text(&self) -> Option<String> {
        let exact = |x: &f64| format!("{x:?}");
        let rows: Vec<Vec<_>> = if self.names.is_empty() {
            let row = |(line, values): (usize, &[f64])| {
                [format!("x{}", line * PER_LINE)]
                    .into_iter()
                    .chain(values.iter().map(exact))
                    .collect()
            };
            self.best_point.chunks(PER_LINE).enumerate().map(row).collect()
        } else {
            self.names
                .iter()
                .zip(self.best_point)
                .map(|(name, x)| vec![format::printable(name), exact(x)])
                .collect()
        };
        (!rows.is_empty()).then(|| format::table(&"l".repeat(1 + PER_LINE), &rows))
    }

    /// The exact value, and whether the constraints hold if there are any.
    pub(crate) fn facts(&self) -> Vec<(&'static str, String)> {
        let value = if self.best_point.is_empty() {
            "none yet".to_owned()
        } else {
            format!("{:?}", self.best_value)
        };
        let verdict = if self.feasible {
            "yes".to_owned()
        } else {
            format!("no: the violation is {}", format::value(self.violation))
        };
        [("value", value)]
            .into_iter()
            .chain((!self.constraints.is_empty()).then_some(("feasible", verdict)))
            .collect()
    }

    pub(crate) fn save(&self, path: &Path) -> Result<()> {
        if self.best_point.is_empty() {
            console::tell("note", format_args!("there is no point to save in {}", path.display()));
            return Ok(());
        }
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json")) {
            return output_file::write(path, &(serde_json::to_string_pretty(self)? + "\n"));
        }
        let mut table = csv::Writer::from_writer(Vec::new());
        table.write_record(["name", "value"])?;
        for (index, x) in self.best_point.iter().enumerate() {
            let name =
                self.names.get(index).map_or_else(|| format!("x{index}"), |name| spreadsheet(name));
            table.write_record([name, format!("{x:?}")])?;
        }
        output_file::write(path, &String::from_utf8(table.into_inner()?)?)
    }
}

//! Tables whose columns are found by the names in their header.

use std::fmt::Display;

use anyhow::{Error, Result, anyhow};
use lsgo_study::text::spreadsheet;
use unicode_normalization::UnicodeNormalization;

use super::decimals::{Decimals, finite};
use super::fields;
use super::lines::{Lines, MAX_LINE_BYTES};
use crate::format::counted;

/// A header must stand within so many lines.
const MAX_TITLE_LINES: usize = 1000;

/// A quoted cell may run over so many lines.
const MAX_CELL_LINES: usize = 100;

const TEXT_COLUMNS: [&str; 4] = ["name", "from", "to", "vertex"];

/// A blank stands for any run of them.
const SEPARATORS: [char; 4] = [';', '\t', ',', ' '];

pub(super) struct Table {
    lines: Lines,
    required: &'static [&'static str],
    separator: char,
    /// The names of the columns, as [`normalized`] gives them.
    columns: Vec<String>,
    row: Vec<String>,
    decimals: Decimals,
}

/// `Lower bound`, `lower_bound` and `# LOWER` are all `lower`.
fn normalized(name: &str) -> String {
    let name = name.trim_start_matches('#').trim().to_lowercase();
    name.strip_suffix("bound").unwrap_or(&name).trim_end_matches([' ', '_', '-']).to_owned()
}

/// The cells of a row, unless a quoted one goes on in the next line.
fn split(line: &str, separator: char) -> Option<Vec<String>> {
    let (mut cells, mut cell, mut is_quoted) = (Vec::new(), String::new(), false);
    let mut characters = line.chars().peekable();
    while let Some(c) = characters.next() {
        match c {
            '"' if is_quoted && characters.next_if_eq(&'"').is_some() => cell.push('"'),
            '"' if is_quoted || cell.trim().is_empty() => is_quoted = !is_quoted,
            _ if is_quoted => cell.push(c),
            _ if c == separator || (separator == ' ' && c == '\t') => {
                cells.push(std::mem::take(&mut cell))
            }
            _ => cell.push(c),
        }
    }
    cells.push(cell);
    let cells = cells.iter().map(|cell| cell.trim().to_owned());
    (!is_quoted).then(|| cells.filter(|cell| separator != ' ' || !cell.is_empty()).collect())
}

/// The separator and the columns, if `line` is a header with all `required` ones.
fn header(line: &str, required: &[&str]) -> Option<(char, Vec<String>)> {
    SEPARATORS.into_iter().find_map(|separator| {
        let mut columns: Vec<_> = split(line.trim_start_matches('#'), separator)?
            .iter()
            .map(|cell| normalized(cell))
            .collect();
        while columns.pop_if(|column| column.is_empty()).is_some() {}
        required
            .iter()
            .all(|name| columns.iter().any(|column| column == name))
            .then_some((separator, columns))
    })
}

impl Table {
    /// Reads up to a header with all `required` columns, if there is one.
    pub(super) fn find(
        mut lines: Lines,
        required: &'static [&'static str],
    ) -> Result<Option<Self>> {
        while let Some(line) = lines.next_line()?.filter(|_| lines.number() <= MAX_TITLE_LINES) {
            if let Some((separator, columns)) = header(&line, required) {
                return Ok(Some(Self {
                    lines,
                    required,
                    separator,
                    columns,
                    row: Vec::new(),
                    decimals: Decimals::default(),
                }));
            }
        }
        Ok(None)
    }

    pub(super) fn columns(&self) -> &[String] {
        &self.columns
    }

    /// The line on which the latest row ends.
    pub(super) fn line(&self) -> usize {
        self.lines.number()
    }

    pub(super) fn error(&self, message: impl Display) -> Error {
        self.lines.error(message)
    }

    /// Moves to the next row that is neither blank nor a comment, and tells whether there is one.
    pub(super) fn next_row(&mut self) -> Result<bool> {
        while let Some(line) = self.lines.next_line()? {
            // What passed for the header was a title that names the columns.
            if self.row.is_empty()
                && let Some(header) = header(&line, self.required)
            {
                (self.separator, self.columns) = header;
            } else if fields::without_comment(line.trim_start()).is_empty() {
                self.require_comment(&line)?;
            } else if line.contains(|c: char| !(c.is_whitespace() || ",;\"".contains(c))) {
                self.row = self.cells(line)?;
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn require_comment(&self, line: &str) -> Result<()> {
        let cells = split(line, self.separator).unwrap_or_default();
        let mut needed = cells
            .iter()
            .zip(&self.columns)
            .filter(|(_, column)| {
                self.required.contains(&&column[..]) && !TEXT_COLUMNS.contains(&&column[..])
            })
            .peekable();
        if needed.peek().is_some() && needed.all(|(cell, _)| fields::parse(cell).is_some()) {
            return Err(self.error("this could be a comment or a row; delete it, or put its first cell in quotation marks"));
        }
        Ok(())
    }

    fn cells(&mut self, mut text: String) -> Result<Vec<String>> {
        let first = self.line();
        for _ in 0..MAX_CELL_LINES {
            let Some(mut cells) = split(&text, self.separator) else {
                let Some(line) = self.lines.next_line()?.filter(|_| text.len() < MAX_LINE_BYTES)
                else {
                    break;
                };
                text.extend([" ", &line]);
                continue;
            };
            while cells.len() > self.columns.len() && cells.pop_if(|cell| cell.is_empty()).is_some()
            {
            }
            if cells.len() > self.columns.len() {
                let hint = if self.separator == ',' {
                    "; with decimal commas, separate the cells by semicolons"
                } else {
                    ""
                };
                let columns = counted(self.columns.len() as u64, "column");
                return Err(self.error(format_args!(
                    "this row has {} cells, but the header has {columns}{hint}",
                    cells.len()
                )));
            }
            return Ok(cells);
        }
        Err(anyhow!("{}, line {first}: a quotation mark is not closed", self.lines.name()))
    }

    /// Whether the row reaches as far as a `column`, if only with an empty cell.
    pub(super) fn has_cell(&self, column: &str) -> bool {
        self.columns.iter().take(self.row.len()).any(|name| name == column)
    }

    /// The row's cell in a `column`. It is empty if there is no such column.
    pub(super) fn cell(&self, column: &str) -> Result<&str> {
        let mut places = (0..self.columns.len()).filter(|&place| self.columns[place] == column);
        match (places.next(), places.next()) {
            (_, Some(_)) => Err(anyhow!("{}: two columns are called {column}", self.lines.name())),
            (place, None) => {
                Ok(place.and_then(|place| self.row.get(place)).map_or("", String::as_str))
            }
        }
    }

    /// The row's text in a `column`, without the apostrophe that keeps a spreadsheet from taking it for a formula.
    pub(super) fn text(&self, column: &str) -> Result<String> {
        let name = self.cell(column)?;
        if name.contains(char::REPLACEMENT_CHARACTER) {
            return Err(self.error("this name is not Unicode text; save the file as UTF-8"));
        }
        Ok(name
            .strip_prefix('\'')
            .filter(|rest| spreadsheet(rest) == name)
            .unwrap_or(name)
            .nfc()
            .collect())
    }

    /// The row's finite numbers in some `columns`.
    pub(super) fn numbers(&mut self, columns: &[&str]) -> Result<Vec<f64>> {
        let texts: Vec<String> = columns
            .iter()
            .map(|column| self.cell(column).map(str::to_owned))
            .collect::<Result<_>>()?;
        let texts: Vec<_> = texts.iter().map(String::as_str).collect();
        let numbers: Result<_, _> =
            columns.iter().zip(&texts).map(|(column, text)| finite(column, text)).collect();
        let numbers = numbers.and_then(|numbers| {
            self.decimals.check(&texts, self.separator == ';').map(|()| numbers)
        });
        numbers.map_err(|problem| self.error(problem))
    }
}

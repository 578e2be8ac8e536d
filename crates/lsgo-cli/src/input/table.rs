//! Tables whose columns are found by the names in their header.

use std::fmt::Display;

use anyhow::{Error, Result, anyhow, ensure};
use lsgo_study::text::spreadsheet;
use unicode_normalization::UnicodeNormalization;

use super::decimals::{Decimals, finite};
use super::fields;
use super::header::{Header, MAX_TITLE_LINES, split};
use super::lines::{Lines, MAX_LINE_BYTES};
use crate::console;
use crate::format::{counted, quoted};

/// A quoted cell may run over so many lines.
const MAX_CELL_LINES: usize = 100;

/// A longer line above the header is not kept for a second look.
const MAX_TITLE_BYTES: usize = 1 << 16;

pub(super) struct Table {
    lines: Lines,
    required: &'static [&'static str],
    header: Header,
    row: Vec<String>,
    decimals: Decimals,
}

impl Table {
    /// Reads up to a header with all `required` columns, if there is one.
    pub(super) fn find(
        mut lines: Lines,
        required: &'static [&'static str],
    ) -> Result<Option<Self>> {
        let mut titles = Vec::new();
        while let Some(line) = lines.next_line()?.filter(|_| lines.number() <= MAX_TITLE_LINES) {
            if let Some(header) = Header::parse(&line, required) {
                let (row, decimals) = Default::default();
                let table = Self { lines, required, header, row, decimals };
                return table.skip(&titles).map(|()| Some(table));
            }
            if line.len() <= MAX_TITLE_BYTES && !is_blank(&line) && !is_comment(&line) {
                titles.push((lines.number(), line));
            }
        }
        Ok(None)
    }

    /// Sorting a sheet together with its header leaves rows among the `titles`.
    fn skip(&self, titles: &[(usize, String)]) -> Result<()> {
        let file = self.lines.name();
        for (number, line) in titles {
            ensure!(
                !self.header.could_have_as_row(line, self.required),
                "{file}, line {number}: this looks like a row, but stands above the header; move the header to the top"
            );
        }
        if let Some((number, _)) = titles.last() {
            console::tell("note", format_args!("{file}: skipped a title, up to line {number}"));
        }
        Ok(())
    }

    /// Tells the user of the columns that are not among those that are `read`.
    pub(super) fn note_unread(&self, read: &[&str]) {
        let columns = self.header.columns.iter();
        let unread = columns.filter(|column| !column.is_empty() && !read.contains(&&column[..]));
        let unread: Vec<_> = unread.map(|column| quoted(column, 40)).collect();
        if !unread.is_empty() {
            let (file, unread, read) = (self.lines.name(), unread.join(", "), read.join(", "));
            console::tell(
                "note",
                format_args!("{file}: skipped {unread}; it reads the columns {read}"),
            );
        }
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
                && let Some(header) = Header::parse(&line, self.required)
            {
                self.header = header;
            } else if is_comment(&line) {
                ensure!(
                    !self.header.could_have_as_row(&line, self.required),
                    self.error("this could be a comment or a row; delete it, or put its first cell in quotation marks")
                );
            } else if !is_blank(&line) {
                self.row = self.cells(line)?;
                return Ok(true);
            }
        }
        self.decimals.finish().map_err(|problem| anyhow!("{}: {problem}", self.lines.name()))?;
        Ok(false)
    }

    fn cells(&mut self, mut text: String) -> Result<Vec<String>> {
        let first = self.line();
        for _ in 0..MAX_CELL_LINES {
            let Some(mut cells) = split(&text, self.header.separator) else {
                let Some(line) = self.lines.next_line()?.filter(|_| text.len() < MAX_LINE_BYTES)
                else {
                    break;
                };
                text.extend([" ", &line]);
                continue;
            };
            while cells.len() > self.header.columns.len()
                && cells.pop_if(|cell| cell.is_empty()).is_some()
            {}
            if cells.len() > self.header.columns.len() {
                let hint = if self.header.separator == ',' {
                    "; with decimal commas, separate the cells by semicolons"
                } else {
                    ""
                };
                let columns = counted(self.header.columns.len() as u64, "column");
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
        self.header.columns.iter().take(self.row.len()).any(|name| name == column)
    }

    /// The row's cell in a `column`. It is empty if there is no such column.
    pub(super) fn cell(&self, column: &str) -> Result<&str> {
        let mut places =
            (0..self.header.columns.len()).filter(|&place| self.header.columns[place] == column);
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
            self.decimals.check(&texts, self.header.separator == ';').map(|()| numbers)
        });
        numbers.map_err(|problem| self.error(problem))
    }
}

fn is_blank(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || ",;\"".contains(c))
}

fn is_comment(line: &str) -> bool {
    fields::without_comment(line.trim_start()).is_empty()
}

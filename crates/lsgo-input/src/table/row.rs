//! One row of a table.

use std::fmt::Display;

use crate::Error;
use crate::error::Fault;

#[derive(Debug)]
pub(super) struct Cell {
    pub(super) column: &'static str,
    pub(super) text: String,
    pub(super) number: Option<f64>,
}

/// A row of a [`Table`](crate::Table). A column that the table lacks has an empty cell.
#[derive(Debug)]
pub struct Row<'a> {
    pub(super) file: &'a str,
    pub(super) line: usize,
    pub(super) cells: Vec<Cell>,
    pub(super) others: Vec<(usize, f64)>,
}

impl Row<'_> {
    /// The line on which it ends, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Its text in a `column`, in Unicode's normal form C.
    pub fn text(&self, column: &str) -> &str {
        self.cell(column).map_or("", |cell| &cell.text)
    }

    /// Its number in a `column` of numbers. An empty cell is an error.
    pub fn number(&self, column: &str) -> Result<f64, Error> {
        self.optional_number(column).ok_or_else(|| self.error(format_args!("{column} is empty")))
    }

    /// Its number in a `column` of numbers, unless the cell is empty.
    pub fn optional_number(&self, column: &str) -> Option<f64> {
        self.cell(column)?.number
    }

    /// Its numbers in the [other columns](crate::Table::with_other_numbers), each after the index of
    /// its heading among those. Empty cells are left out.
    #[doc(hidden)]
    pub fn other_numbers(&self) -> &[(usize, f64)] {
        &self.others
    }

    /// An error that names the file and this row's line.
    pub fn error(&self, cause: impl Display) -> Error {
        Fault::invalid(cause).at(self.file, self.line)
    }

    fn cell(&self, column: &str) -> Option<&Cell> {
        self.cells.iter().find(|cell| cell.column == column)
    }
}

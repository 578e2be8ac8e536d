//! Tables whose columns are found by their headings.

mod column;
mod header;
mod row;

use std::fmt::Display;

pub use self::column::Column;
use self::header::Header;
use self::row::Cell;
pub use self::row::Row;
use crate::decimals::{Decimals, finite};
use crate::error::Fault;
use crate::separator::{Separator, cell_text, is_blank, is_comment};
use crate::text::markup;
use crate::{Error, Lines, shown};

/// A header must stand within so many lines.
pub(crate) const MAX_TITLE_LINES: usize = 1000;

/// A longer line above the header is not kept for a second look.
const MAX_TITLE_BYTES: usize = 1 << 16;

/// A quoted cell may run over so many lines.
const MAX_CELL_LINES: usize = 100;

/// A table that is read row by row. Its header decides the separator: tabs if it has any, otherwise
/// semicolons or commas, and blanks only if it has none of these.
#[derive(Debug)]
pub struct Table<'a> {
    lines: Lines<'a>,
    columns: Vec<Column>,
    header: Header,
    last_title: Option<usize>,
    has_rows: bool,
    reads_others: bool,
    decimals: Decimals,
}

impl<'a> Table<'a> {
    /// Reads up to a header with the `columns`, in any order. Without one, the error is a
    /// [`MissingColumn`](crate::ErrorKind::MissingColumn) if a line comes near, and otherwise an
    /// [`UnknownFormat`](crate::ErrorKind::UnknownFormat).
    pub fn new(mut lines: Lines<'a>, columns: &[Column]) -> Result<Self, Error> {
        let mut titles = Vec::new();
        let mut nearest: Option<(usize, Header)> = None;
        let mut is_empty = true;
        while let Some(line) = lines.next_line()?.filter(|_| lines.number() <= MAX_TITLE_LINES) {
            if is_blank(&line) {
                continue;
            }
            if std::mem::take(&mut is_empty) && markup(&line).is_some() {
                return Err(lines.source.unknown_format(markup(&line), None));
            }
            if let Some(header) = Header::parse(&line, columns) {
                let missing = header.missing().len();
                if missing == 0 {
                    return Self::below(lines, columns, header, &titles);
                }
                let is_nearer =
                    nearest.as_ref().is_none_or(|(_, old)| missing < old.missing().len());
                if is_nearer && header.is_near() {
                    nearest = Some((lines.number(), header));
                }
            }
            if line.len() <= MAX_TITLE_BYTES && !is_comment(&line) {
                titles.push((lines.number(), line));
            }
        }
        Err(match nearest {
            Some((line, header)) => header.incomplete().at(lines.name(), line),
            None if is_empty => lines.source.empty(),
            None => lines.source.unknown_format(None, None),
        })
    }

    /// The rest of the `lines` as a table that has just these `columns`, and no header.
    pub(crate) fn headless(
        lines: Lines<'a>,
        separator: Separator,
        columns: &[Column],
    ) -> Result<Self, Error> {
        let headings = columns.iter().map(|column| column.name.to_owned()).collect();
        Self::below(lines, columns, Header::new(separator, headings, columns), &[])
    }

    fn below(
        lines: Lines<'a>,
        columns: &[Column],
        header: Header,
        titles: &[(usize, String)],
    ) -> Result<Self, Error> {
        // Sorting a sheet together with its header leaves rows among the titles.
        if let Some((line, _)) = titles.iter().find(|(_, title)| header.could_have_as_row(title)) {
            let cause =
                "this looks like a row, but stands above the header; move the header to the top";
            return Err(Fault::ambiguous(cause).at(lines.name(), *line));
        }
        Ok(Self {
            lines,
            columns: columns.to_vec(),
            header,
            last_title: titles.last().map(|&(line, _)| line),
            has_rows: false,
            reads_others: false,
            decimals: Decimals::default(),
        })
    }

    /// Reads all other columns too, as numbers that may be missing. A first column without a heading
    /// holds labels, and is skipped.
    #[doc(hidden)]
    #[must_use]
    pub fn with_other_numbers(self) -> Self {
        Self { reads_others: true, ..self }
    }

    /// The headings of those columns. They are final once a row has been read.
    #[doc(hidden)]
    pub fn other_headings(&self) -> impl Iterator<Item = &str> {
        self.header.others.iter().map(|(_, heading)| heading.as_str())
    }

    /// The next row that is neither blank nor a comment. Only the end of the table shows whether its
    /// decimal mark is beyond doubt, so read on until there is no row.
    pub fn next_row(&mut self) -> Result<Option<Row<'_>>, Error> {
        while let Some(line) = self.lines.next_line()? {
            if is_blank(&line) || self.takes_as_header(&line) {
                continue;
            }
            if !is_comment(&line) {
                return self.row(line).map(Some);
            }
            if self.header.could_have_as_row(&line) {
                let cause = "this could be a comment or a row; delete it, or put its first cell in quotation marks";
                return Err(self.lines.place(Fault::ambiguous(cause)));
            }
        }
        self.decimals.finish().map_err(|fault| fault.at(self.lines.name(), None))?;
        Ok(None)
    }

    /// Sentences on the titles and the columns that were skipped.
    pub fn notes(&self) -> Vec<String> {
        let unread = self.header.unread().filter(|_| !self.reads_others);
        let unread = unread.map(|note| format!("{}: {note}", self.lines.name()));
        self.title_note().into_iter().chain(unread).collect()
    }

    pub(crate) fn title_note(&self) -> Option<String> {
        let name = self.lines.name();
        self.last_title.map(|line| format!("{name}: skipped a title, up to line {line}"))
    }

    /// An error that names the file, and a `line` of it if there is one to blame.
    pub fn error(&self, line: Option<usize>, cause: impl Display) -> Error {
        Fault::invalid(cause).at(self.lines.name(), line)
    }

    /// What passed for the header may have been a title that names the columns.
    fn takes_as_header(&mut self, line: &str) -> bool {
        if self.has_rows {
            return false;
        }
        let Some(header) = Header::parse(line, &self.columns) else { return false };
        // A comment that mentions the columns does not overrule a header.
        let is_remark = is_comment(line) && header.separator == Separator::Blank;
        let is_header = header.missing().is_empty()
            && !(is_remark
                && (self.header.separator != Separator::Blank || header.unread().is_some()));
        if is_header {
            self.header = header;
        }
        is_header
    }

    fn row(&mut self, line: String) -> Result<Row<'_>, Error> {
        if !std::mem::replace(&mut self.has_rows, true) {
            self.header.require_distinct().map_err(|fault| fault.at(self.lines.name(), None))?;
            if self.reads_others {
                self.header.allow_gaps_in_others();
            }
        }
        let texts = self.split(line)?;
        let mut others = Vec::new();
        let cells = self.parse(&texts, &mut others).map_err(|fault| self.lines.place(fault))?;
        if cells.iter().any(|cell| cell.text.contains(char::REPLACEMENT_CHARACTER)) {
            return Err(self.lines.source.not_unicode("this name", self.lines.number()));
        }
        Ok(Row { file: self.lines.name(), line: self.lines.number(), cells, others })
    }

    /// The cells of the row that starts with this `text`.
    fn split(&mut self, mut text: String) -> Result<Vec<String>, Error> {
        let first = self.lines.number();
        for _ in 0..MAX_CELL_LINES {
            if let Some(cells) = self.header.separator.cells(&text) {
                return Ok(cells);
            }
            match self.lines.next_line()? {
                Some(line) if text.len() < Lines::MAX_BYTES => text.extend([" ", &line]),
                _ => break,
            }
        }
        Err(self.error(Some(first), "a quotation mark is not closed"))
    }

    /// The cells of the wanted columns. It also fills the `others`, if they are read.
    fn parse(
        &mut self,
        texts: &[String],
        others: &mut Vec<(usize, f64)>,
    ) -> Result<Vec<Cell>, Fault> {
        self.header.check_length(texts, self.lines.is_cut())?;
        let mut cells = Vec::new();
        let mut numbers = Vec::new();
        for (column, place) in &self.header.columns {
            let text = place.and_then(|place| texts.get(place)).map_or("", String::as_str);
            if let number @ Some(_) = column.open_bound(text) {
                cells.push(Cell { column: column.name, text: cell_text(text), number });
                continue;
            }
            if text.is_empty() && !column.may_be_empty {
                return Err(Fault::invalid(format_args!("{} is empty", column.name)));
            }
            let is_number = column.is_numeric && !text.is_empty();
            let number = is_number.then(|| finite(column.name, text)).transpose()?;
            numbers.extend(is_number.then_some(text));
            cells.push(Cell { column: column.name, text: cell_text(text), number });
        }
        let other_columns = if self.reads_others { &self.header.others[..] } else { &[] };
        for (index, (place, heading)) in other_columns.iter().enumerate() {
            let text = texts.get(*place).map_or("", String::as_str);
            if text.is_empty() || (heading.is_empty() && *place == 0) {
                continue;
            }
            if heading.is_empty() {
                let cause = format!("{} stands in a column without a heading", shown::cell(text));
                return Err(Fault::invalid(cause));
            }
            let what = format!("the cell under {}", shown::cell(heading));
            others.push((index, finite(what, text)?));
            numbers.push(text);
        }
        self.decimals.check(&numbers, self.header.separator)?;
        Ok(cells)
    }
}

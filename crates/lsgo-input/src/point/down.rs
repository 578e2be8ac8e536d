//! A point with a line for each variable: its name beside its value.

use super::Entries;
use crate::separator::{Separator, cell_text, is_blank, is_comment};
use crate::table::MAX_TITLE_LINES;
use crate::{Column, Error, ErrorKind, Table, Text, decimals};

/// A table with the columns `name` and `value`, or a table of bounds with `name` and `start`.
pub(super) fn with_header(text: &Text) -> Result<Option<Entries>, Error> {
    for column in ["value", "start"] {
        let columns = [Column::text("name").may_be_empty(), Column::number(column)];
        match Table::new(text.lines(), &columns) {
            Ok(table) => return entries(table, column).map(Some),
            Err(error) if error.kind() == ErrorKind::Ambiguous => return Err(error),
            Err(_) => {}
        }
    }
    Ok(None)
}

/// Lines of a name and a number under any headings or none, if the last line is one that `is_name`.
pub(super) fn pairs(text: &Text, is_name: impl Fn(&str) -> bool) -> Result<Option<Entries>, Error> {
    let is_pair = |separator: Separator, line: &str| match separator.cells(line).as_deref() {
        Some([name, value, rest @ ..]) => {
            is_name(&cell_text(name))
                && decimals::parse(name).is_none()
                && decimals::parse(value).is_some()
                && rest.iter().all(String::is_empty)
        }
        _ => false,
    };
    let lines = || text.lossy().lines();
    let last = lines().rfind(|line| !is_blank(line) && !is_comment(line)).unwrap_or_default();
    let separators = [Separator::Tab, Separator::Semicolon, Separator::Comma, Separator::Blank];
    let Some(separator) = separators.into_iter().find(|&separator| is_pair(separator, last)) else {
        return Ok(None);
    };
    let titles = lines().take(MAX_TITLE_LINES).take_while(|line| !is_pair(separator, line)).count();
    let mut rows = text.lines();
    for _ in 0..titles {
        rows.next_line()?;
    }
    let table = Table::headless(rows, separator, &[Column::text("name"), Column::number("value")])?;
    let mut entries = entries(table, "value")?;
    if lines().take(titles).any(|line| !is_blank(line) && !is_comment(line)) {
        entries
            .notes
            .push(format!("{}: skipped a title or a header, up to line {titles}", text.name()));
    }
    Ok(Some(entries))
}

fn entries(mut table: Table<'_>, column: &str) -> Result<Entries, Error> {
    let mut entries = Entries::default();
    while let Some(row) = table.next_row()? {
        entries.names.push(row.text("name").to_owned());
        entries.values.push(row.number(column)?);
    }
    entries.notes.extend(table.title_note());
    Ok(entries)
}

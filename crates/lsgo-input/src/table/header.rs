//! The header of a table: its separator, and where the columns are.

use super::Column;
use crate::error::Fault;
use crate::separator::{Separator, cell_text, without_unit};
use crate::{ErrorKind, decimals, shown};

#[derive(Debug)]
pub(super) struct Header {
    pub(super) separator: Separator,
    /// As [`normalized`] gives them.
    headings: Vec<String>,
    /// The place of each heading that is no wanted column's, and its text as it is written.
    pub(super) others: Vec<(usize, String)>,
    /// Each column that is wanted, and the place of its heading.
    pub(super) columns: Vec<(Column, Option<usize>)>,
    /// A row with so many cells, but fewer than the header, may have one under the wrong heading.
    doubtful_length: usize,
}

/// `Lower bound`, `lower_bound`, `# LOWER` and `lower (mm)` are all `lower`.
fn normalized(heading: &str) -> String {
    let heading = heading.trim_start_matches('#').to_lowercase();
    let name = without_unit(&heading).trim();
    let stem = name.strip_suffix("bound").filter(|stem| !stem.is_empty()).unwrap_or(name);
    stem.trim_end_matches([' ', '_', '-']).to_owned()
}

impl Header {
    /// The `line` as a header, which may lack columns. A line with both semicolons and commas has the
    /// separator under which it lacks fewer.
    pub(super) fn parse(line: &str, columns: &[Column]) -> Option<Self> {
        let reading = |separator: Separator| {
            let headings = separator.headings(line)?;
            let names = headings.iter().map(|text| normalized(text)).collect();
            let header = Self::new(separator, names, columns);
            let places =
                (0..headings.len()).filter(|&place| !header.reads(&header.headings[place]));
            let others = places.map(|place| (place, cell_text(&headings[place]))).collect();
            Some(Self { others, ..header })
        };
        let readings = Separator::of_headings(line).into_iter().filter_map(reading);
        readings.min_by_key(|header| header.missing().len())
    }

    pub(super) fn new(separator: Separator, headings: Vec<String>, columns: &[Column]) -> Self {
        let place = |column: &Column| headings.iter().position(|heading| heading == column.name);
        let columns = columns.iter().map(|column| (column.clone(), place(column))).collect();
        let others = Vec::new();
        let mut header = Self { separator, headings, others, columns, doubtful_length: usize::MAX };
        header.doubtful_length = header.find_doubtful_length().unwrap_or(usize::MAX);
        header
    }

    /// Blanks mark neither an empty cell nor a heading of two words, and two tabs may just align.
    /// A row that is shorter than such a header does not say where its gap is.
    fn find_doubtful_length(&self) -> Option<usize> {
        let found = || self.columns.iter().filter_map(|(column, place)| Some((column, (*place)?)));
        let first = found().map(|(_, place)| place).min()?;
        let last = found().map(|(_, place)| place).max()?;
        match self.separator {
            Separator::Blank if self.headings.iter().position(|name| !self.reads(name))? < last => {
                Some(0)
            }
            Separator::Blank => {
                let gaps = found().filter(|(column, _)| column.is_numeric && column.may_be_empty);
                gaps.map(|(_, place)| place + 1).min()
            }
            Separator::Tab => self.headings[first..last].contains(&String::new()).then_some(0),
            Separator::Semicolon | Separator::Comma => None,
        }
    }

    /// Where any of the other columns may be empty, a short row without marks for that is doubtful.
    pub(super) fn allow_gaps_in_others(&mut self) {
        let is_aligned = self.others.iter().any(|(place, text)| *place > 0 && text.is_empty());
        match self.separator {
            Separator::Blank => self.doubtful_length = 0,
            Separator::Tab if is_aligned => self.doubtful_length = 0,
            _ => {}
        }
    }

    fn reads(&self, heading: &str) -> bool {
        self.columns.iter().any(|(column, _)| column.name == heading)
    }

    fn required(&self) -> impl Iterator<Item = &(Column, Option<usize>)> {
        self.columns.iter().filter(|(column, _)| column.is_required)
    }

    pub(super) fn missing(&self) -> Vec<&'static str> {
        self.required()
            .filter(|(_, place)| place.is_none())
            .map(|(column, _)| column.name)
            .collect()
    }

    /// Whether it was meant as a header, and is no sentence or row that happens to hold a column's name.
    pub(super) fn is_near(&self) -> bool {
        let missing = self.missing().len();
        let found = self.required().count() - missing;
        let has_numbers = self.headings.iter().any(|heading| decimals::parse(heading).is_some());
        found >= missing && !has_numbers
    }

    pub(super) fn incomplete(&self) -> Fault {
        let required: Vec<_> = self.required().map(|(column, _)| column.name).collect();
        let cause = format!(
            "the table needs the columns {}, but this header has {} and lacks {}",
            required.join(", "),
            shown::cells(self.headings.iter().map(String::as_str)),
            self.missing().join(", ")
        );
        Fault::new(ErrorKind::MissingColumn, cause)
    }

    pub(super) fn require_distinct(&self) -> Result<(), Fault> {
        for (Column { name, .. }, _) in &self.columns {
            if self.headings.iter().filter(|heading| heading == name).count() > 1 {
                return Err(Fault::ambiguous(format_args!("two columns are called {name}")));
            }
        }
        Ok(())
    }

    /// A sentence on the columns that are not read, if there are any.
    pub(super) fn unread(&self) -> Option<String> {
        let headings = self.headings.iter().map(String::as_str);
        let unread = shown::cells(headings.filter(|name| !name.is_empty() && !self.reads(name)));
        let read: Vec<_> = self.columns.iter().map(|(column, _)| column.name).collect();
        let sentence = format!("skipped {unread}; it reads the columns {}", read.join(", "));
        (!unread.is_empty()).then_some(sentence)
    }

    /// Whether a `line` has something fitting in each column that is required.
    pub(super) fn could_have_as_row(&self, line: &str) -> bool {
        let cells = self.separator.cells(line).unwrap_or_default();
        self.required().all(|(column, place)| match place.and_then(|place| cells.get(place)) {
            None => false,
            Some(cell) if cell.is_empty() => column.may_be_empty,
            Some(cell) if column.open_bound(cell).is_some() => true,
            Some(cell) => !column.is_numeric || decimals::parse(cell).is_some(),
        })
    }

    /// Checks that each of a row's `cells` is under its own heading. The row `is_cut` if it has no line end.
    pub(super) fn check_length(&self, cells: &[String], is_cut: bool) -> Result<(), Fault> {
        let width = self.headings.len();
        let filled = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        let differs = |length| {
            let (cells, columns) =
                (shown::counted(length, "cell"), shown::counted(width, "column"));
            format!("this row has {cells}, but the header has {columns} between {}", self.separator)
        };
        if filled > width {
            let fault = Fault::invalid(differs(filled));
            return Err(match self.separator {
                Separator::Comma => {
                    fault.with_hint("with decimal commas, separate the cells by semicolons")
                }
                _ => fault,
            });
        }
        if (self.doubtful_length..width).contains(&cells.len()) {
            let hint = "put one tab or one comma between all cells, and between all headings";
            return Err(Fault::ambiguous(differs(cells.len())).with_hint(hint));
        }
        let Some((column, _)) = self.required().find(|(_, place)| *place >= Some(cells.len()))
        else {
            return Ok(());
        };
        let cause = format!("this row ends before its {}", column.name);
        let has_other_separator = cells.iter().any(|cell| cell.contains([';', '\t']));
        Err(if cells.len() == 1 || has_other_separator {
            let hint = format_args!("the header separates by {}", self.separator);
            Fault::invalid(cause).with_hint(hint)
        } else if is_cut {
            Fault::new(ErrorKind::Truncated, cause).with_hint("is the file truncated?")
        } else {
            Fault::invalid(cause)
        })
    }
}

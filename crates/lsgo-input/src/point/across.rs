//! A point as a row or a column of numbers, perhaps below a line of names.

use super::Entries;
use super::variables::Variables;
use crate::decimals::parse;
use crate::error::Fault;
use crate::numbers::{numbering, without_brackets};
use crate::separator::{Separator, cell_text, is_blank, is_comment, without_comment};
use crate::table::MAX_TITLE_LINES;
use crate::{Error, Lines, Noted, NumberRows, Text, shown};

/// Where blanks separate, a name may have so many words without quotation marks.
const MAX_WORDS: usize = 4;

/// A line above the numbers, read as names.
struct Heading {
    /// From 1.
    line: usize,
    separator: Separator,
    names: Vec<String>,
    /// How many of them are those of variables.
    known: usize,
}

/// The lines that could hold names, each with every separator that it could have.
fn headings(text: &Text, variables: &Variables<'_>) -> Vec<Heading> {
    let mut lines: Vec<_> = text.lossy().lines().take(MAX_TITLE_LINES).collect();
    while lines.pop_if(|line| is_blank(line) || is_comment(line)).is_some() {}
    // The last line holds numbers.
    lines.pop();
    let mut headings = Vec::new();
    for (line, content) in (1..).zip(lines) {
        let content = content.trim_start_matches(' ');
        let content = if content.starts_with('[') { without_brackets(content) } else { content };
        for separator in Separator::of_headings(content) {
            let cells = separator.headings(content).unwrap_or_default();
            let mut names: Vec<_> = cells.iter().map(|cell| name(cell)).collect();
            if separator == Separator::Blank {
                names = join_words(&names, variables);
            }
            let known = variables.count_among(&names);
            // Variables may be named by numbers, but a column of their values is no line of names.
            let is_numeric = names.iter().all(|name| name.is_empty() || parse(name).is_some());
            if !is_numeric || known > 1 {
                headings.push(Heading { line, separator, names, known });
            }
        }
    }
    headings
}

/// Python prints names between apostrophes.
fn name(cell: &str) -> String {
    cell_text(cell.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')).unwrap_or(cell))
}

/// Joins the neighboring `words` that make up a variable's name.
fn join_words(mut words: &[String], variables: &Variables<'_>) -> Vec<String> {
    let mut names = Vec::new();
    while !words.is_empty() {
        let is_name = |length: &usize| variables.index(&words[..*length].join(" ")).is_some();
        let length = (2..=MAX_WORDS.min(words.len())).rev().find(is_name).unwrap_or(1);
        names.push(words[..length].join(" "));
        words = &words[length..];
    }
    names
}

impl Heading {
    fn filled(&self) -> usize {
        self.names.iter().filter(|name| !name.is_empty()).count()
    }

    /// Whether it is meant to name the values, and is no title that mentions a variable.
    fn names_values(&self, variables: &Variables<'_>, dimension: usize) -> bool {
        let has_marks = self.separator != Separator::Blank;
        let is_mostly_names = 2 * self.known >= self.filled();
        let has_their_number = self.filled() == dimension;
        let is_in_order = self.names.iter().filter_map(|name| variables.index(name)).is_sorted();
        let is_header = if has_marks {
            is_mostly_names || has_their_number
        } else {
            is_mostly_names && has_their_number
        };
        self.known > 0 && (is_header || !is_in_order)
    }
}

/// The values below a line with names of the `variables`, if there is one.
pub(super) fn named(
    text: &Text,
    variables: &Variables<'_>,
    dimension: usize,
) -> Result<Option<Entries>, Error> {
    let mut headings = headings(text, variables);
    headings.retain(|heading| heading.names_values(variables, dimension));
    let Some(heading) = headings.into_iter().max_by_key(|heading| heading.known) else {
        return Ok(None);
    };
    let Heading { line, separator, mut names, .. } = heading;
    if let Some(above) =
        text.lossy().lines().take(line - 1).position(|line| is_row(line, dimension))
    {
        let cause = "this looks like a row, but stands above the names; move them to the top";
        return Err(Fault::ambiguous(cause).at(text.name(), above + 1));
    }
    // A data frame puts its index under an empty heading, and a transposed table its labels under `name`.
    let is_label = |name: &&String| {
        name.is_empty() || (name.eq_ignore_ascii_case("name") && variables.index(name).is_none())
    };
    let labels = names.iter().take_while(is_label).count();
    names.drain(..labels);
    let mut below = "\n".repeat(line);
    for row in text.lossy().lines().skip(line).map(without_comment) {
        let row = if separator == Separator::Blank { row.trim_start() } else { row };
        below.extend([row.splitn(labels + 1, |c| separator.is(c)).last().unwrap_or(row), "\n"]);
    }
    // Commas that separate the names mark no decimals.
    let has_commas = separator == Separator::Comma && below.contains(',');
    let width = if has_commas { names.len() } else { width(&below, names.len()) };
    let Noted { value: values, notes } = numbers(Lines::new(text.name(), below.as_bytes()), width)?;
    if values.len() != names.len() {
        let names = shown::counted(names.len(), "name");
        let values = shown::counted(values.len(), "value");
        let cause =
            format_args!("this line has {names} between {separator}, but {values} below it");
        return Err(Fault::ambiguous(cause).at(text.name(), line));
    }
    Ok(Some(Entries { names, values, notes }))
}

/// The values in their order. Where the variables have names, other names above them are kept, to be refused.
pub(super) fn plain(text: &Text, dimension: usize, has_names: bool) -> Result<Entries, Error> {
    let Noted { value: values, notes } = numbers(text.lines(), width(text.lossy(), dimension))?;
    let is_header = |heading: &Heading| {
        heading.separator != Separator::Blank
            && heading.filled() == values.len()
            && values.len() > 1
            && numbering(&heading.names).is_none()
            && !text.lossy().lines().nth(heading.line - 1).is_some_and(is_comment)
    };
    let headings = if has_names { headings(text, &Variables::new(&[])) } else { Vec::new() };
    let names = headings.into_iter().find(is_header).map(|heading| heading.names);
    Ok(Entries { names: names.unwrap_or_default(), values, notes })
}

/// Whether a `line` is a row of numbers, and no title.
fn is_row(line: &str, width: usize) -> bool {
    NumberRows::new(Lines::new("", line.as_bytes()), Some(width)).next_row().is_ok()
}

/// The width of the rows in a `text` with so many numbers. A comma separates in a single row, and marks
/// decimals in a column.
fn width(text: &str, numbers: usize) -> usize {
    let is_column = text.lines().filter(|line| is_row(line, 1)).nth(1).is_some();
    if is_column { 1 } else { numbers }
}

fn numbers(lines: Lines<'_>, width: usize) -> Result<Noted<Vec<f64>>, Error> {
    NumberRows::new(lines, Some(width)).into_vector(usize::MAX)
}

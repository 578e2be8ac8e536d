//! The header of a table: its separator, and the names of its columns.

use super::fields;

/// A header must stand within so many lines.
pub(super) const MAX_TITLE_LINES: usize = 1000;

/// A blank stands for any run of them.
const SEPARATORS: [char; 4] = [';', '\t', ',', ' '];

const TEXT_COLUMNS: [&str; 4] = ["name", "from", "to", "vertex"];

pub(super) struct Header {
    pub(super) separator: char,
    /// As [`normalized`] gives them.
    pub(super) columns: Vec<String>,
}

/// `Lower bound`, `lower_bound`, `# LOWER` and `lower (mm)` are all `lower`.
fn normalized(name: &str) -> String {
    let name = name.trim_start_matches('#').to_lowercase();
    let name =
        name.split(['(', '[']).next().filter(|_| name.ends_with([')', ']'])).unwrap_or(&name);
    let name = name.trim();
    name.strip_suffix("bound").unwrap_or(name).trim_end_matches([' ', '_', '-']).to_owned()
}

/// The cells of a row, unless a quoted one goes on in the next line.
pub(super) fn split(line: &str, separator: char) -> Option<Vec<String>> {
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

impl Header {
    /// The `line` as a header, with each separator.
    fn readings(line: &str) -> impl Iterator<Item = Self> {
        SEPARATORS.into_iter().filter_map(|separator| {
            let cells = split(line.trim_start_matches('#'), separator)?;
            let mut columns: Vec<_> = cells.iter().map(|cell| normalized(cell)).collect();
            while columns.pop_if(|column| column.is_empty()).is_some() {}
            Some(Self { separator, columns })
        })
    }

    /// The `line` as a header, if it has all `required` columns.
    pub(super) fn parse(line: &str, required: &[&str]) -> Option<Self> {
        Self::readings(line).find(|header| header.missing(required).is_empty())
    }

    /// The number of the line of a `text` that comes closest to a header, and the `required` columns that
    /// it lacks. There is none if no line has any.
    pub(super) fn closest<'a>(text: &str, required: &[&'a str]) -> Option<(usize, Vec<&'a str>)> {
        let lines = (1..=MAX_TITLE_LINES).zip(text.lines());
        let readings = lines.flat_map(|(number, line)| {
            Self::readings(line).map(move |header| (number, header.missing(required)))
        });
        readings.min_by_key(|(_, missing)| missing.len()).filter(|(_, missing)| missing != required)
    }

    fn missing<'a>(&self, required: &[&'a str]) -> Vec<&'a str> {
        let is_missing = |name: &&str| self.columns.iter().all(|column| column != name);
        required.iter().copied().filter(is_missing).collect()
    }

    /// Whether a `line` has something fitting in each `required` column. Only a demand may be empty.
    pub(super) fn could_have_as_row(&self, line: &str, required: &[&str]) -> bool {
        let cells = split(line, self.separator).unwrap_or_default();
        let fits = |(place, column): (usize, &String)| match (cells.get(place), &column[..]) {
            (_, column) if !required.contains(&column) => true,
            (None, _) => false,
            (Some(cell), column) if cell.is_empty() => column == "demand",
            (Some(cell), column) => TEXT_COLUMNS.contains(&column) || fields::parse(cell).is_some(),
        };
        self.columns.iter().enumerate().all(fits)
    }
}

//! What stands between the cells of a line. A file has one separator, and nothing else splits a cell.

use std::fmt::{self, Display};

use unicode_normalization::UnicodeNormalization;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Separator {
    Tab,
    Semicolon,
    Comma,
    /// Any run of blanks and tabs.
    Blank,
}

impl Separator {
    /// Those that a line of headings may have. Headings hold blanks and sometimes commas, but no tabs.
    pub(crate) fn of_headings(line: &str) -> Vec<Self> {
        let outside = outside_quotes_and_brackets(line.trim_start_matches('#').trim());
        // A tab beside a comma or a semicolon only aligns.
        if outside.split([',', ';']).any(|part| part.trim().contains('\t')) {
            return vec![Self::Tab];
        }
        let mut marks = vec![Self::Semicolon, Self::Comma];
        marks.retain(|mark| outside.contains(|c| mark.is(c)));
        if marks.is_empty() { vec![Self::Blank] } else { marks }
    }

    pub(crate) fn is(self, c: char) -> bool {
        match self {
            Self::Tab => c == '\t',
            Self::Semicolon => c == ';',
            Self::Comma => c == ',',
            Self::Blank => c == ' ' || c == '\t',
        }
    }

    /// The cells of a row, unless a quoted one goes on in the next line.
    pub(crate) fn cells(self, line: &str) -> Option<Vec<String>> {
        let mut cells = Vec::new();
        let mut cell = String::new();
        let mut is_quoted = false;
        let mut characters = line.chars().peekable();
        while let Some(c) = characters.next() {
            match c {
                '"' if is_quoted && characters.next_if_eq(&'"').is_some() => cell.push('"'),
                '"' if is_quoted || cell.is_empty() => is_quoted = !is_quoted,
                _ if !is_quoted && self.is(c) => cells.push(std::mem::take(&mut cell)),
                _ if cell.is_empty() && c.is_whitespace() => {}
                _ => cell.push(c),
            }
        }
        cells.push(cell);
        cells.iter_mut().for_each(|cell| cell.truncate(cell.trim_end().len()));
        cells.retain(|cell| self != Self::Blank || !cell.is_empty());
        (!is_quoted).then_some(cells)
    }

    /// The headings in a `line`, which may be written as a comment. A unit in brackets stays with its
    /// heading, whatever it holds. Empty headings at the end are dropped.
    pub(crate) fn headings(self, line: &str) -> Option<Vec<String>> {
        let mut headings: Vec<String> = Vec::new();
        let mut unclosed = None;
        for cell in self.cells(line.trim_start_matches('#'))? {
            let is_suffix = cell.starts_with(['(', '[']) || cell.eq_ignore_ascii_case("bound");
            let opened = cell.matches(['(', '[']).count();
            let closed = cell.matches([')', ']']).count();
            match headings.last_mut() {
                Some(last) if self == Self::Blank && is_suffix => last.extend([" ", &cell]),
                _ => headings.push(cell),
            }
            if opened > closed {
                unclosed = Some(headings.len() - 1);
            } else if let Some(first) = unclosed.take_if(|_| closed > opened) {
                let joined = headings.split_off(first).join(" ");
                headings.push(joined);
            }
        }
        while headings.pop_if(|heading| heading.is_empty()).is_some() {}
        Some(headings)
    }
}

impl Display for Separator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Tab => "tabs",
            Self::Semicolon => "semicolons",
            Self::Comma => "commas",
            Self::Blank => "blanks",
        })
    }
}

/// The `line` without what its quotation marks and its closed brackets hold. Tabs in brackets stay.
fn outside_quotes_and_brackets(line: &str) -> String {
    let mut outside = String::new();
    let mut is_quoted = false;
    let mut bracket = None;
    for c in line.chars() {
        match c {
            '"' => is_quoted = !is_quoted,
            _ if is_quoted => continue,
            '(' | '[' => bracket = Some(outside.len()),
            ')' | ']' => outside.truncate(bracket.take().unwrap_or(outside.len())),
            '\t' => bracket = None,
            _ => {}
        }
        outside.push(c);
    }
    // A mark of inches opens no quotation.
    if is_quoted { line.to_owned() } else { outside }
}

/// The text that a `cell` stands for: in normal form C, and without the apostrophe that keeps a
/// spreadsheet from taking it for a formula.
pub(crate) fn cell_text(cell: &str) -> String {
    let is_formula = |text: &&str| text.trim_start().starts_with(['=', '+', '-', '@']);
    cell.strip_prefix('\'').filter(is_formula).unwrap_or(cell).nfc().collect()
}

/// `lower (mm)` and `lower [mm]` are `lower`.
pub(crate) fn without_unit(heading: &str) -> &str {
    match heading.split_once(['(', '[']) {
        Some((name, _)) if heading.ends_with([')', ']']) => name.trim_end(),
        _ => heading,
    }
}

/// Whether a `line` holds nothing but separators and empty cells.
pub(crate) fn is_blank(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || ",;\"".contains(c))
}

/// Cuts the line at the first `#`, unless that starts a spreadsheet's error value.
pub(crate) fn without_comment(line: &str) -> &str {
    let Some((content, comment)) = line.split_once('#') else { return line };
    let word = comment.split([',', ';', '\t', ' ', '"']).next().unwrap_or_default();
    let is_error_value = word.ends_with(['!', '?']) || ["N/A", "NV"].contains(&word);
    if is_error_value { line } else { content }
}

pub(crate) fn is_comment(line: &str) -> bool {
    without_comment(line.trim_start()).is_empty()
}

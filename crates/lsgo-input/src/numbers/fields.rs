//! From a line of numbers to its fields.

use crate::decimals::{has_thousands, parse};
use crate::separator::Separator;

/// A list of Python or JSON is a row too.
pub(crate) fn without_brackets(line: &str) -> &str {
    let line = line.trim();
    line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(line)
}

/// The separator that a `line` shows, if any. Commas are decimal marks where something else separates
/// (`1,5 2,5`), or where the line could be a `single` number.
pub(super) fn separator(line: &str, single: bool) -> Option<Separator> {
    let line = without_brackets(line);
    if pieces(line, |c| c == ';').len() > 1 {
        return Some(Separator::Semicolon);
    }
    let between_commas = pieces(line, |c| c == ',');
    if between_commas.iter().any(|piece| pieces(piece, char::is_whitespace).len() > 1) {
        return Some(if line.contains('\t') { Separator::Tab } else { Separator::Blank });
    }
    let is_one_number = between_commas.len() == 1 || (single && parse(line).is_some());
    (!is_one_number).then_some(Separator::Comma)
}

/// The fields of a `line`, without the empty ones at either end. Two tabs have an empty field between
/// them, unless the row has the expected `width` without it.
pub(super) fn split(line: &str, separator: Separator, width: Option<usize>) -> Vec<&str> {
    let line = without_brackets(line);
    let mut fields = match separator {
        Separator::Semicolon | Separator::Comma => pieces(line, |c| separator.is(c)),
        Separator::Tab => pieces(line, |c| c == '\t').into_iter().flat_map(words).collect(),
        Separator::Blank => {
            let pieces = pieces(line, |c| separator.is(c)).into_iter();
            pieces.flat_map(words).filter(|word| !word.is_empty()).collect()
        }
    };
    let filled = fields.iter().filter(|field| !field.is_empty()).count();
    if separator == Separator::Tab && width.is_none_or(|width| width == filled) {
        fields.retain(|field| !field.is_empty());
    }
    fields.iter_mut().for_each(|field| *field = field.trim_matches(['"', '\'']).trim());
    while fields.pop_if(|field| field.is_empty()).is_some() {}
    fields.drain(..fields.iter().take_while(|field| field.is_empty()).count());
    fields
}

/// People mix tabs and all kinds of blanks between numbers, but `1 234` in a `cell` of its own may be
/// one number. It stays whole, and is refused as such.
fn words(cell: &str) -> Vec<&str> {
    if cell.is_empty() || has_thousands(cell, char::is_whitespace) {
        return vec![cell];
    }
    let words = pieces(cell, char::is_whitespace).into_iter();
    words.map(|word| word.trim_end_matches(',')).filter(|word| !word.is_empty()).collect()
}

/// Splits outside of quotation marks.
fn pieces(line: &str, is_separator: impl Fn(char) -> bool) -> Vec<&str> {
    let mut is_quoted = false;
    let separates = |c: char| {
        is_quoted ^= c == '"';
        !is_quoted && is_separator(c)
    };
    line.split(separates).map(str::trim).collect()
}

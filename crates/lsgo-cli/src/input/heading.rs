//! Telling titles and headers from rows of numbers.

use super::fields::parse;

/// Whether a line with these fields is a title or a header, and not a row of `width` numbers with
/// a typing error.
pub(super) fn is_heading(texts: &[&str], width: Option<usize>) -> bool {
    let tokens = || texts.iter().flat_map(|text| text.split([',', ' ', '\t']));
    let words = tokens().filter(|token| is_word(token)).count();
    let numbers = tokens().filter_map(parse).count();
    let could_be_a_row =
        width == Some(texts.len()) && texts.iter().any(|text| parse(text).is_some());
    words > 0 && numbers <= words && !could_be_a_row
}

/// Whether `token` has a letter, and is no number and no spreadsheet error such as `#N/A`.
fn is_word(token: &str) -> bool {
    let starts_like_a_value = token.starts_with(|c: char| c.is_ascii_digit() || "+-.#".contains(c));
    token.contains(char::is_alphabetic) && parse(token).is_none() && !starts_like_a_value
}

/// The first neighbors that are out of order in a header of numbered names, such as `x2` and `x1`.
pub(super) fn misordered<'a>(names: &[&'a str]) -> Option<[&'a str; 2]> {
    let numbered = |name: &'a str| {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        Some((stem, name[stem.len()..].parse::<u64>().ok()?))
    };
    let parts: Vec<_> = names.iter().copied().map(numbered).collect::<Option<_>>()?;
    let share_a_stem = parts.iter().all(|(stem, _)| stem.eq_ignore_ascii_case(parts[0].0));
    let at = parts.windows(2).position(|pair| pair[0].1 > pair[1].1).filter(|_| share_a_stem)?;
    Some([names[at], names[at + 1]])
}

/// Whether `row` counts up from 0 or 1, like the header that pandas writes for unnamed columns.
pub(super) fn counts_columns(row: &[f64]) -> bool {
    matches!(row, [0.0 | 1.0, _, _, _, _, ..])
        && row.windows(2).all(|pair| pair[0] + 1.0 == pair[1])
}

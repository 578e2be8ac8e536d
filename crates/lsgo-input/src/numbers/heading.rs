//! Telling titles and headers from rows of numbers.

use crate::decimals::parse;
use crate::error::Fault;
use crate::shown;

/// How people, R, databases and Python write a missing number.
const MISSING: [&str; 4] = ["n/a", "na", "null", "none"];

/// Whether a line with these fields is a title or a header, and not a row of `width` numbers with
/// a typing error.
pub(super) fn is_heading(texts: &[&str], width: Option<usize>) -> bool {
    let tokens = || texts.iter().flat_map(|text| text.split([',', ' ', '\t']));
    let words = tokens().filter(|token| is_word(token)).count();
    let numbers = tokens().filter_map(parse).count();
    let could_be_a_row =
        width == Some(texts.len()) && texts.iter().any(|text| parse(text).is_some());
    // `2024 results` is a title, but `-1.5 mm` is not.
    let is_measurement = |token: &str| parse(token).is_some() && token.contains(['.', '-']);
    let starts_with_a_value = tokens().next().is_some_and(is_measurement);
    words > 0 && numbers <= words && !could_be_a_row && !starts_with_a_value
}

/// Whether `token` has a letter, and is no number and no missing one such as `#N/A`.
fn is_word(token: &str) -> bool {
    let starts_like_a_value = token.starts_with(|c: char| c.is_ascii_digit() || "+-.#".contains(c));
    let is_missing = MISSING.iter().any(|missing| missing.eq_ignore_ascii_case(token));
    token.contains(char::is_alphabetic)
        && parse(token).is_none()
        && !starts_like_a_value
        && !is_missing
}

/// The numbers of `names` such as `x2` and `x1`, if all are one stem and a number.
pub(crate) fn numbering(names: &[impl AsRef<str>]) -> Option<Vec<u64>> {
    fn stem(name: &str) -> &str {
        name.trim_end_matches(|c: char| c.is_ascii_digit())
    }
    let first = stem(names.first()?.as_ref());
    let number = |name: &str| {
        let (stem, digits) = name.split_at(stem(name).len());
        digits.parse().ok().filter(|_| stem.eq_ignore_ascii_case(first))
    };
    names.iter().map(|name| number(name.as_ref())).collect()
}

/// Refuses numbered `names` that are out of order, where values are read by position.
pub(crate) fn require_order(names: &[impl AsRef<str>]) -> Result<(), Fault> {
    let numbers = numbering(names).unwrap_or_default();
    let Some(at) = numbers.windows(2).position(|pair| pair[0] > pair[1]) else { return Ok(()) };
    let [first, second] = [at, at + 1].map(|at| shown::cell(names[at].as_ref()));
    Err(Fault::ambiguous(format_args!(
        "{first} stands before {second}; the values are read by position, so sort them"
    )))
}

/// Whether `row` counts up from 0 or 1, like the header that pandas writes for unnamed columns.
pub(super) fn counts_columns(row: &[f64]) -> bool {
    matches!(row, [0.0 | 1.0, _, _, _, _, ..])
        && row.windows(2).all(|pair| pair[0] + 1.0 == pair[1])
}

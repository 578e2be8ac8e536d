//! From a line to its fields, and from a field to a number.

/// The fields of a line. Empty ones at either end are dropped.
pub(super) struct Fields<'a> {
    pub(super) texts: Vec<&'a str>,
    /// Semicolons separate them, which spreadsheets do where the comma is the decimal mark.
    pub(super) has_semicolons: bool,
}

/// Cuts the line at the first `#`, unless that starts a spreadsheet's error value.
pub(super) fn without_comment(line: &str) -> &str {
    let Some((content, comment)) = line.split_once('#') else { return line };
    let word = comment.split([',', ';', '\t', ' ', '"']).next().unwrap_or_default();
    let is_error_value = word.ends_with(['!', '?']) || ["N/A", "NV"].contains(&word);
    if is_error_value { line } else { content }
}

/// Splits at semicolons if there are any, else at commas, else at blanks. Commas are decimal marks
/// where blanks separate the fields (`1,5 2,5`), or where the line should hold a `single` number.
pub(super) fn split(line: &str, single: bool) -> Fields<'_> {
    let line = line.trim();
    let line = line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(line);
    let has_semicolons = split_outside_quotes(line, |c| c == ';').len() > 1;
    let mut texts = split_outside_quotes(line, |c| c == if has_semicolons { ';' } else { ',' });
    if !has_semicolons {
        let is_one_number = single && texts.len() == 2 && parse(line).is_some();
        let words = split_outside_quotes(line, char::is_whitespace).into_iter();
        let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
        let has_blanks_within = texts.iter().any(|text| text.contains(char::is_whitespace));
        if is_one_number || has_blanks_within || texts.len() == 1 {
            texts = words.into_iter().map(|word| word.trim_end_matches(',')).collect();
        }
    }
    texts.iter_mut().for_each(|text| *text = text.trim_matches(['"', '\'']).trim());
    texts.truncate(texts.iter().rposition(|text| !text.is_empty()).map_or(0, |last| last + 1));
    texts.drain(..texts.iter().take_while(|text| text.is_empty()).count());
    Fields { texts, has_semicolons }
}

fn split_outside_quotes(line: &str, is_separator: impl Fn(char) -> bool) -> Vec<&str> {
    let mut is_quoted = false;
    let separates = |c: char| {
        is_quoted ^= c == '"';
        !is_quoted && is_separator(c)
    };
    line.split(separates).map(str::trim).collect()
}

/// A number with either decimal mark, a typographic minus, or Fortran's `D` for the exponent.
pub(super) fn parse(text: &str) -> Option<f64> {
    let plain = |c| match c {
        ',' => '.',
        '\u{2212}' => '-',
        'd' | 'D' => 'e',
        other => other,
    };
    text.parse().or_else(|_| text.chars().map(plain).collect::<String>().parse()).ok()
}

/// Whether the `mark` in `text` could also set off thousands, as in `1,234`.
pub(super) fn may_be_thousands(text: &str, mark: char) -> bool {
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    text.trim_start_matches(['+', '-', '\u{2212}']).split_once(mark).is_some_and(|(whole, rest)| {
        (1..=3).contains(&whole.len())
            && !whole.starts_with('0')
            && rest.len() == 3
            && is_digits(rest)
    })
}

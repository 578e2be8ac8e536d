//! How wide LaTeX sets text at most, in em, and breaking it into lines.

use unicode_normalization::UnicodeNormalization;

use super::characters::spell;

/// Bold type is at most this much wider.
pub(super) const BOLD: f64 = 1.17;

/// A text that was measured for a column must fit it, in whatever order its widths are added.
const ROUND_OFF: f64 = 1e-6;

/// From the metrics of Computer Modern, rounded up.
pub(super) fn of_character(character: char) -> f64 {
    match character {
        '.' | ',' | ':' | ';' | 'i' | 'l' => 0.3,
        ' ' | '-' | '(' | ')' | 'f' | 'j' | 'r' | 's' | 't' => 0.41,
        '0'..='9' | '/' | 'a' | 'c' | 'e' | 'g' | 'o' | '–' => 0.51,
        'm' | 'w' => 0.85,
        'M' | 'W' => 1.03,
        'a'..='z' => 0.57,
        '!'..='~' | '±' => 0.79,
        _ => 1.1,
    }
}

pub(super) fn of_text(text: &str) -> f64 {
    text.nfc().map(|character| spell(character).width).sum()
}

/// Lines of at most this `width`, broken after a blank or a punctuation mark where there is one.
pub(super) fn wrap(text: &str, width: f64) -> Vec<String> {
    let text: String = text.nfc().collect();
    let mut lines = vec![String::new()];
    let mut used = 0.0;
    for word in text.split_inclusive([' ', ',', ':', '-', '+', '/', '=']) {
        let is_too_long = of_text(word.trim_end()) > width;
        for piece in word.split_inclusive(|_| is_too_long) {
            let visible = of_text(piece.trim_end());
            if used > 0.0 && visible > 0.0 && used + visible > width + ROUND_OFF {
                lines.push(String::new());
                used = 0.0;
            }
            lines.last_mut().expect("there is a line").push_str(piece);
            used += of_text(piece);
        }
    }
    lines.iter().map(|line| line.trim().to_owned()).collect()
}

#[test]
fn lines_break_between_words_where_they_can() {
    assert_eq!(wrap("JADE on random groups", 7.0), ["JADE on", "random groups"]);
    assert_eq!(wrap("0000000", 1.6), ["000", "000", "0"]);
    assert_eq!(wrap("", 1.0), [""]);
}

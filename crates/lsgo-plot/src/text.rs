//! Text and numbers for each kind of output. A user's label stays text in all of them.

pub use crate::latex::{escape as latex, prose as latex_prose};

/// `text` for HTML or SVG, in an element or in a quoted attribute.
pub fn html(text: &str) -> String {
    escape(text, |c| match c {
        '&' => Some("&amp;"),
        '<' => Some("&lt;"),
        '>' => Some("&gt;"),
        '"' => Some("&quot;"),
        '\'' => Some("&#39;"),
        // XML has no way to write these.
        '\0'..='\x08' | '\x0b'..='\x1f' | '\u{fffe}' | '\u{ffff}' => Some("\u{fffd}"),
        _ => None,
    })
}

/// `text` for a cell or a paragraph of Markdown.
pub fn markdown(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars() {
        match c {
            '&' | '<' | '>' => out.push_str(&html(c.encode_utf8(&mut [0; 4]))),
            '\\' | '|' | '*' | '_' | '`' | '[' | ']' | '~' | '$' | '#' => out.extend(['\\', c]),
            '\n' | '\r' => out.push(' '),
            _ => out.push(c),
        }
    }
    out
}

/// A label for a field of CSV. An apostrophe keeps spreadsheets from reading it as a formula.
pub fn spreadsheet(label: &str) -> String {
    let is_formula = label.trim_start().starts_with(['=', '+', '-', '@']);
    format!("{}{label}", if is_formula { "'" } else { "" })
}

fn escape(text: &str, replacement: impl Fn(char) -> Option<&'static str>) -> String {
    let mut out = String::with_capacity(text.len());
    text.chars().for_each(|c| out.push_str(replacement(c).unwrap_or(c.encode_utf8(&mut [0; 4]))));
    out
}

/// `1.23e+07`, with three digits; `0` for an exact zero, and a dash for NaN.
#[doc(hidden)]
pub fn scientific(number: f64) -> String {
    let text = format!("{number:.2e}");
    match text.split_once('e').map(|(digits, exponent)| (digits, exponent.parse::<i32>())) {
        _ if number == 0.0 => "0".to_owned(),
        _ if number.is_nan() => "–".to_owned(),
        Some((digits, Ok(exponent))) => format!("{digits}e{exponent:+03}"),
        _ => text,
    }
}

/// `1,234,567`.
#[doc(hidden)]
pub fn grouped(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// `1 run`, `2,000 runs`.
#[doc(hidden)]
pub fn counted(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number as u64), if number == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    const LABEL: &str = r#"=a<b> & "c"_d 5% |*"#;

    #[test]
    fn a_label_stays_text() {
        assert_eq!(html(LABEL), "=a&lt;b&gt; &amp; &quot;c&quot;_d 5% |*");
        assert_eq!(markdown(LABEL), r#"=a&lt;b&gt; &amp; "c"\_d 5% \|\*"#);
        assert_eq!([" =1", "@a", "a=1"].map(spreadsheet), ["' =1", "'@a", "a=1"]);
    }

    #[test]
    fn numbers_are_short() {
        assert_eq!(
            [0.0, -12_345.0, 1e-120, f64::INFINITY].map(scientific),
            ["0", "-1.23e+04", "1.00e-120", "inf"]
        );
        assert_eq!([0, 999, 1_002_030].map(grouped), ["0", "999", "1,002,030"]);
    }
}

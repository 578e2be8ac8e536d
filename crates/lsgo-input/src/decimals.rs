//! The numbers of one file, which must agree on their decimal mark.

use std::fmt::Display;

use crate::error::Fault;
use crate::separator::Separator;
use crate::shown;

/// A number with either decimal mark, a typographic minus, or Fortran's `D` for the exponent.
pub(crate) fn parse(text: &str) -> Option<f64> {
    let plain = |c| match c {
        ',' => '.',
        '\u{2212}' => '-',
        'd' | 'D' => 'e',
        other => other,
    };
    text.parse().or_else(|_| text.chars().map(plain).collect::<String>().parse()).ok()
}

/// The finite number in `text`, or why `what` is none.
pub(crate) fn finite(what: impl Display, text: &str) -> Result<f64, Fault> {
    if let Some(number) = parse(text).filter(|number| number.is_finite()) {
        return Ok(number);
    }
    if text.is_empty() {
        return Err(Fault::invalid(format_args!("{what} is empty")));
    }
    let cell = shown::cell(text);
    let fault = Fault::invalid(format_args!("{what}, {cell}, is not a finite number"));
    let is_grouped = has_thousands(text, |c| c.is_whitespace() || ".,'’".contains(c));
    Err(if is_grouped {
        fault.with_hint("write numbers without thousands separators")
    } else {
        fault
    })
}

/// Whether a `mark` sets off thousands in `text`, or could, as in `1,234` and `12 345.6`.
pub(crate) fn has_thousands(text: &str, mark: impl Fn(char) -> bool) -> bool {
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let Some((first, rest)) = text.trim_start_matches(['+', '-', '\u{2212}']).split_once(mark)
    else {
        return false;
    };
    let second = rest.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
    let leads = (1..=3).contains(&first.len()) && is_digits(first) && !first.starts_with('0');
    leads && second.len() == 3 && is_digits(second)
}

#[derive(Debug, Default)]
pub(crate) struct Decimals {
    /// The first number with a decimal mark, as messages show it.
    first: Option<String>,
    /// Whether that mark is a comma.
    has_commas: bool,
    /// Whether a number has shown that its mark is no thousands separator.
    is_certain: bool,
}

impl Decimals {
    /// Checks the numbers of a row. Semicolons between them show that commas mark decimals.
    pub(crate) fn check(&mut self, texts: &[&str], separator: Separator) -> Result<(), Fault> {
        let has_semicolons = separator == Separator::Semicolon;
        let decimals = || texts.iter().filter(|text| text.contains(['.', ',']));
        let could_be_thousands = |mark| decimals().all(|text| has_thousands(text, |c| c == mark));
        let Some(first) = decimals().next() else { return Ok(()) };
        if self.first.is_none() && !has_semicolons && could_be_thousands(',') {
            return Err(Fault::ambiguous(format_args!(
                "the comma in {} could mark decimals or thousands; use decimal points",
                shown::cell(first)
            )));
        }
        self.is_certain |= !has_semicolons || !could_be_thousands('.');
        let model = self.first.get_or_insert_with(|| {
            self.has_commas = first.contains(',');
            shown::cell(first)
        });
        match decimals().find(|text| text.contains(',') != self.has_commas) {
            Some(other) => Err(Fault::ambiguous(format_args!(
                "{model} and {} have different decimal marks; use one, and no thousands separators",
                shown::cell(other)
            ))),
            None => Ok(()),
        }
    }

    /// Checks a whole table. Where semicolons separate, 1.500 is often a thousand and five hundred.
    pub(crate) fn finish(&self) -> Result<(), Fault> {
        match &self.first {
            Some(first) if !self.is_certain => Err(Fault::ambiguous(format_args!(
                "the point in {first} could mark decimals or thousands; use decimal commas, and no thousands separators"
            ))),
            _ => Ok(()),
        }
    }
}

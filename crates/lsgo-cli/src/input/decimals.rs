//! The numbers of one file, which must agree on their decimal mark.

use super::fields;
use crate::format::quoted;

#[derive(Default)]
pub(super) struct Decimals {
    /// The first number with a decimal mark.
    first: Option<String>,
    /// Whether a number has shown that its mark is no thousands separator.
    is_certain: bool,
}

/// The finite number in `text`, or a sentence on why `what` is none.
pub(super) fn finite(what: impl std::fmt::Display, text: &str) -> Result<f64, String> {
    let digits =
        || text.chars().filter(|c| !(c.is_whitespace() || ".,'’".contains(*c))).collect::<String>();
    match fields::parse(text) {
        Some(number) if number.is_finite() => Ok(number),
        _ if text.is_empty() => Err(format!("{what} is empty")),
        _ => {
            let hint = if digits().parse::<i64>().is_ok() {
                "; write numbers without thousands separators"
            } else {
                ""
            };
            Err(format!("{what}, {}, is not a finite number{hint}", quoted(text, 40)))
        }
    }
}

impl Decimals {
    /// Checks the numbers of a row. Semicolons between them show that commas mark decimals.
    pub(super) fn check(&mut self, texts: &[&str], has_semicolons: bool) -> Result<(), String> {
        let decimals = || texts.iter().filter(|text| text.contains(['.', ',']));
        let Some(first) = decimals().next() else { return Ok(()) };
        if self.first.is_none()
            && !has_semicolons
            && decimals().all(|text| fields::may_be_thousands(text, ','))
        {
            return Err(format!(
                "the comma in {} could mark decimals or thousands; use decimal points",
                quoted(first, 40)
            ));
        }
        self.is_certain |=
            !has_semicolons || decimals().any(|text| !fields::may_be_thousands(text, '.'));
        let model = self.first.get_or_insert_with(|| (*first).to_owned());
        match decimals().find(|text| text.contains(',') != model.contains(',')) {
            Some(other) => Err(format!(
                "{} and {} have different decimal marks; use one, and no thousands separators",
                quoted(model, 40),
                quoted(other, 40)
            )),
            None => Ok(()),
        }
    }

    /// Checks the whole file. Where semicolons separate, 1.500 is often a thousand and five hundred.
    pub(super) fn finish(&self) -> Result<(), String> {
        self.first.as_ref().filter(|_| !self.is_certain).map_or(Ok(()), |first| {
            Err(format!(
                "the point in {} could mark decimals or thousands; use decimal commas, and no thousands separators",
                quoted(first, 40)
            ))
        })
    }
}

//! The line with which a program answers a point.

use anyhow::{Error, Result, anyhow};
use lsgo_core::{Constraints, Form};

use crate::format::{count, counted, quoted};

/// The most characters that a message quotes of a line of text, and of a line of numbers.
const QUOTED_TEXT: usize = 300;
const QUOTED_NUMBERS: usize = 60;

/// True and false as Python, R, C++, Java and Fortran print them, in lower case.
const TRUTH_VALUES: [&str; 6] = ["true", "false", "t", "f", ".true.", ".false."];

/// What a line must hold.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) form: Form,
    /// How many numbers the form has. The constraint values follow them.
    pub(super) numbers: usize,
    pub(super) constraints: Constraints,
}

impl Shape {
    pub(super) fn new(form: Form, constraints: Constraints, dimension: usize) -> Self {
        Self { form, numbers: form.numbers(dimension), constraints }
    }

    pub(super) fn length(self) -> usize {
        self.numbers + self.constraints.count()
    }

    /// The objective's numbers, and then the constraint values.
    pub(super) fn parse(self, line: &str) -> Result<Vec<f64>> {
        let mut numbers = Vec::new();
        for word in line.split_whitespace().map(|word| word.trim_end_matches(',')) {
            let number =
                number(word).ok_or_else(|| self.not_a_number(line, word, numbers.len()))?;
            numbers.push(number);
        }
        let Some(&first) = numbers.first() else { return Err(self.not_a_number(line, "", 0)) };
        // One nan or inf may stand for all the numbers of an objective that was not computed.
        if !first.is_finite() && numbers.len() == 1 + self.constraints.count() {
            numbers.splice(..1, std::iter::repeat_n(first, self.numbers));
        }
        if numbers.len() != self.length() {
            return Err(self.wrong_length(line, numbers.len()));
        }
        Ok(numbers)
    }

    /// The `word` of the `line` comes after so many `numbers`.
    fn not_a_number(self, line: &str, word: &str, numbers: usize) -> Error {
        let is_truth_value = TRUTH_VALUES.iter().any(|truth| truth.eq_ignore_ascii_case(word));
        let hint = if is_truth_value && (self.numbers..self.length()).contains(&numbers) {
            "a constraint must say how far it is from holding: for a <= b or a = b, print a - b"
        } else if number(&word.replace(',', ".")).is_some() {
            "use a decimal point"
        } else {
            "other output belongs on standard error"
        };
        let printed = match numbers {
            0 => quoted(line, QUOTED_TEXT),
            _ if line.len() <= QUOTED_TEXT && !is_truth_value => quoted(line, QUOTED_TEXT),
            _ => format!(
                "{} after {}",
                quoted(word, QUOTED_NUMBERS),
                counted(numbers as u64, "number")
            ),
        };
        anyhow!("the program printed {printed}, which is not a number; {hint}")
    }

    fn wrong_length(self, line: &str, found: usize) -> Error {
        let objective = match self.form {
            Form::Residuals(count) => format!("--residuals {count}"),
            Form::Terms(count) => format!("--terms {count}"),
            Form::Gradient => {
                format!("the value and its {}", counted(self.numbers as u64 - 1, "derivative"))
            }
            _ => "the value".to_owned(),
        };
        anyhow!(
            "the program printed {}, which is {} and not {}: {objective}, \
             then --inequalities {} and --equalities {}",
            quoted(line, QUOTED_NUMBERS),
            counted(found as u64, "number"),
            count(self.length() as u64),
            self.constraints.inequalities(),
            self.constraints.equalities()
        )
    }
}

/// A number as C, Fortran, Java, Python or R print it.
fn number(word: &str) -> Option<f64> {
    word.parse().ok().or_else(|| {
        let word = word.to_ascii_lowercase();
        let unsigned = word.trim_start_matches(['+', '-']);
        if unsigned == "na" || (unsigned.starts_with("nan(") && unsigned.ends_with(')')) {
            return Some(f64::NAN);
        }
        // Fortran writes D for E, and no letter at all before an exponent of three digits.
        let (digits, exponent) = word.split_once('d').or_else(|| {
            let parts = word.split_at_checked(word.len().checked_sub(4)?)?;
            (parts.0.contains('.') && parts.1.starts_with(['+', '-'])).then_some(parts)
        })?;
        format!("{digits}e{exponent}").parse().ok()
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn parse(line: &str, constraints: Constraints) -> Result<Vec<f64>> {
        Shape::new(Form::Value, constraints, 1).parse(line)
    }

    #[test]
    fn the_numbers_of_many_languages_are_understood() {
        let line = " 1.0D+03\t-2.5d-1 0.1+101 -Infinity inf +7, 1E2 ";
        let numbers = parse(line, Constraints::new(4, 2).unwrap()).unwrap();
        assert_eq!(numbers, [1e3, -0.25, 1e100, f64::NEG_INFINITY, f64::INFINITY, 7.0, 100.0]);
        for nan in ["nan", "NaN", "-nan", "-nan(ind)", "NA"] {
            assert!(parse(nan, Constraints::NONE).unwrap()[0].is_nan());
        }
    }

    #[test]
    fn anything_else_is_quoted() {
        for (line, message) in [
            ("", "printed '', which is not a number"),
            ("value: 3", "printed 'value: 3', which is not"),
            ("2026-123", "which is not a number"),
            ("1,5", "use a decimal point"),
            ("1 2", "which is 2 numbers and not 1"),
        ] {
            let error = parse(line, Constraints::NONE).unwrap_err().to_string();
            assert!(error.contains(message), "{error}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn a_fortran_exponent_keeps_every_bit(x in prop::num::f64::NORMAL) {
            prop_assert_eq!(number(&format!("{x:e}").replace('e', "D")), Some(x));
        }

        #[test]
        fn any_line_is_one_number_or_is_quoted(line in "[-+0-9dDé.,() na]{0,12}") {
            match parse(&line, Constraints::NONE) {
                Ok(numbers) => prop_assert_eq!(numbers.len(), 1),
                Err(error) => prop_assert!(error.to_string().contains(&line)),
            }
        }
    }
}

//! The line with which a program answers a point.

use anyhow::{Result, bail};
use lsgo_core::Constraints;

use crate::format::{counted, quoted};

/// The value, and then the constraint values.
pub(super) fn parse(line: &str, constraints: Constraints) -> Result<Vec<f64>> {
    let numbers = line.split_whitespace().map(|word| number(word.trim_end_matches(',')));
    let Some(numbers) = numbers.collect::<Option<Vec<_>>>().filter(|numbers| !numbers.is_empty())
    else {
        let has_comma = number(&line.trim().replace(',', ".")).is_some();
        let hint = if has_comma {
            "use a decimal point"
        } else {
            "other output belongs on standard error"
        };
        bail!("the program printed {}, which is not a number; {hint}", quoted(line, 300));
    };
    if numbers.len() != 1 + constraints.count() {
        bail!(
            "the program printed {}, which is {} and not {}: the value, then --inequalities {} and --equalities {}",
            quoted(line, 300),
            counted(numbers.len() as u64, "number"),
            1 + constraints.count(),
            constraints.inequalities(),
            constraints.equalities()
        );
    }
    Ok(numbers)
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

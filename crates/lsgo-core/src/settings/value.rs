//! The kinds of value that a setting can have.

use std::fmt::Debug;
use std::ops::{Bound, RangeBounds};

use crate::{InputError, find_by_name};

/// The range of a setting that must be above zero.
pub const POSITIVE: (Bound<f64>, Bound<f64>) = (Bound::Excluded(0.0), Bound::Unbounded);

/// A value that can be read from text, shown, and checked against a range.
pub trait SettingValue: Sized {
    /// The type of the range's ends; `()` where the only range is `..`.
    type Limit;

    /// Reads `text` for the setting called `name`.
    fn parse(name: &str, text: &str) -> Result<Self, InputError>;

    /// Text that [`parse`](Self::parse) reads back.
    fn show(&self) -> String;

    /// Names the setting if the value is out of `range`.
    fn check(&self, name: &str, range: &impl RangeBounds<Self::Limit>) -> Result<(), InputError> {
        let _ = (name, range);
        Ok(())
    }
}

/// Reads a whole number such as `3000000`, `3_000_000`, `3e6` or `1.2e5`.
pub fn parse_count(name: &str, text: &str) -> Result<u64, InputError> {
    const LAST_EXACT: f64 = (1u64 << 53) as f64;
    let digits = text.trim().replace('_', "");
    let is_count = |real: &f64| real.fract() == 0.0 && (0.0..=LAST_EXACT).contains(real);
    let from_real = || digits.parse().ok().filter(is_count).map(|real: f64| real as u64);
    let count = digits.parse().ok().or_else(from_real);
    count.ok_or_else(|| not_a(name, "a whole number from 0 to 9e15, such as 500 or 3e6", text))
}

pub(super) fn not_a(name: &str, expected: &str, text: &str) -> InputError {
    InputError::setting(name, expected, format_args!("'{}'", text.escape_debug()))
}

fn check_range<T: PartialOrd + Debug>(
    name: &str,
    value: &T,
    range: &impl RangeBounds<T>,
) -> Result<(), InputError> {
    let describe = |bound, [included, excluded]: [&str; 2]| match bound {
        Bound::Included(end) => Some(format!("{included} {end:?}")),
        Bound::Excluded(end) => Some(format!("{excluded} {end:?}")),
        Bound::Unbounded => None,
    };
    let start = describe(range.start_bound(), ["at least", "above"]);
    let end = describe(range.end_bound(), ["at most", "below"]);
    let expected = start.into_iter().chain(end).collect::<Vec<_>>().join(" and ");
    InputError::require(range.contains(value), name, expected, format_args!("{value:?}"))
}

impl SettingValue for usize {
    type Limit = usize;

    fn parse(name: &str, text: &str) -> Result<Self, InputError> {
        Ok(parse_count(name, text)?.try_into().unwrap_or(usize::MAX))
    }

    fn show(&self) -> String {
        self.to_string()
    }

    fn check(&self, name: &str, range: &impl RangeBounds<usize>) -> Result<(), InputError> {
        check_range(name, self, range)
    }
}

impl SettingValue for f64 {
    type Limit = f64;

    fn parse(name: &str, text: &str) -> Result<Self, InputError> {
        text.parse().map_err(|_| not_a(name, "a number", text))
    }

    fn show(&self) -> String {
        format!("{self:?}")
    }

    fn check(&self, name: &str, range: &impl RangeBounds<f64>) -> Result<(), InputError> {
        InputError::require(self.is_finite(), name, "finite", self)?;
        check_range(name, self, range)
    }
}

impl SettingValue for bool {
    type Limit = ();

    fn parse(name: &str, text: &str) -> Result<Self, InputError> {
        let words = [("true", true), ("false", false), ("yes", true), ("no", false)];
        find_by_name(name, text, words).map_err(|_| not_a(name, "true or false", text))
    }

    fn show(&self) -> String {
        self.to_string()
    }
}

/// A list with slashes between its items, as in `5/10/25`. The range applies to each.
impl<T: SettingValue> SettingValue for Vec<T> {
    type Limit = T::Limit;

    fn parse(name: &str, text: &str) -> Result<Self, InputError> {
        text.split('/').map(|item| T::parse(name, item.trim())).collect()
    }

    fn show(&self) -> String {
        self.iter().map(T::show).collect::<Vec<_>>().join("/")
    }

    fn check(&self, name: &str, range: &impl RangeBounds<T::Limit>) -> Result<(), InputError> {
        InputError::require(!self.is_empty(), name, "a list of one or more", "empty")?;
        self.iter().try_for_each(|item| item.check(name, range))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn counts_are_whole_in_any_notation() {
        let read = |text| parse_count("count", text).ok();
        assert_eq!(["3e6", "3_000_000", " 3.0E+06", "3000000"].map(read), [Some(3_000_000); 4]);
        assert_eq!(["1.5", "-1", "1e30", "nan", "inf", "", "3,000"].map(read), [None; 7]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn what_is_shown_reads_back(counts in prop::collection::vec(any::<usize>(), 1..5), real: f64) {
            prop_assert_eq!(Vec::<usize>::parse("counts", &counts.show()), Ok(counts));
            prop_assert_eq!(f64::parse("real", &real.show()), Ok(real));
        }
    }
}

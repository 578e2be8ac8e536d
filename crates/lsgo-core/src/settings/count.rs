//! A setting that may grow with the size of a group.

use std::ops::RangeBounds;

use super::value::{SettingValue, not_a};
use crate::InputError;

/// A whole number that may depend on the number n of variables at hand. As text it is `50`, `n`,
/// `n+5` or `2n+10`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Count {
    per_variable: usize,
    constant: usize,
}

impl Count {
    /// The count `per_variable`·n + `constant`.
    pub fn linear(per_variable: usize, constant: usize) -> Self {
        Self { per_variable, constant }
    }

    /// The count for so many `variables`.
    pub fn of(self, variables: usize) -> usize {
        self.per_variable.saturating_mul(variables).saturating_add(self.constant)
    }
}

impl From<usize> for Count {
    fn from(constant: usize) -> Self {
        Self::linear(0, constant)
    }
}

/// The range applies to the count for one variable.
impl SettingValue for Count {
    type Limit = usize;

    fn parse(name: &str, text: &str) -> Result<Self, InputError> {
        let Some((factor, rest)) = text.split_once(['n', 'N']) else {
            return usize::parse(name, text).map(Self::from);
        };
        let number_or = |default, text: &str| match text.trim() {
            "" => Some(default),
            text => usize::parse(name, text).ok(),
        };
        let constant = number_or(0, rest).filter(|&c| c == 0 || rest.trim().starts_with('+'));
        let count = number_or(1, factor).zip(constant).map(|(a, b)| Self::linear(a, b));
        count.ok_or_else(|| not_a(name, "a whole number, or a form such as n or 2n+5", text))
    }

    fn show(&self) -> String {
        let factor = if self.per_variable == 1 { String::new() } else { self.per_variable.show() };
        match (self.per_variable, self.constant) {
            (0, constant) => constant.show(),
            (_, 0) => format!("{factor}n"),
            (_, constant) => format!("{factor}n+{constant}"),
        }
    }

    fn check(&self, name: &str, range: &impl RangeBounds<usize>) -> Result<(), InputError> {
        self.of(1).check(name, range)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_count_reads_back_and_follows_the_size() {
        for (text, expected) in [("50", 50), ("n", 7), ("n+5", 12), ("3n", 21), ("2n+10", 24)] {
            let count = Count::parse("phase", text).unwrap();
            assert_eq!((count.show().as_str(), count.of(7)), (text, expected));
        }
        for text in ["nan", "n5", "n-1", "1.5n", "n+n", ""] {
            assert!(Count::parse("phase", text).is_err(), "{text}");
        }
    }
}

//! What a reader wants of a table.

use crate::decimals;

/// A column that a [`Table`](crate::Table) looks for. Its name is in lower case; the heading may have any
/// letter case, and a unit in brackets.
#[derive(Debug, Clone)]
pub struct Column {
    pub(super) name: &'static str,
    pub(super) is_numeric: bool,
    pub(super) is_required: bool,
    pub(super) may_be_empty: bool,
    /// For a column of bounds, the infinity that stands for none.
    pub(super) no_bound: Option<f64>,
}

impl Column {
    /// A column of names or other text.
    pub const fn text(name: &'static str) -> Self {
        Self { name, is_numeric: false, is_required: true, may_be_empty: false, no_bound: None }
    }

    /// A column of finite numbers.
    pub const fn number(name: &'static str) -> Self {
        Self { is_numeric: true, ..Self::text(name) }
    }

    /// A column of lower bounds: numbers, of which an empty cell or a word such as `none` is −∞.
    pub const fn lower_bound(name: &'static str) -> Self {
        Self { no_bound: Some(f64::NEG_INFINITY), ..Self::number(name) }
    }

    /// A column of upper bounds: numbers, of which an empty cell or a word such as `none` is +∞.
    pub const fn upper_bound(name: &'static str) -> Self {
        Self { no_bound: Some(f64::INFINITY), ..Self::number(name) }
    }

    /// The table must have the column, but its cells may be empty.
    #[must_use]
    pub const fn may_be_empty(self) -> Self {
        Self { may_be_empty: true, ..self }
    }

    /// The table may lack the column, and its cells may be empty.
    #[must_use]
    pub const fn optional(self) -> Self {
        Self { is_required: false, may_be_empty: true, ..self }
    }
}

/// What people and their tools write for a bound that does not exist.
const NO_BOUND: [&str; 8] = ["", "none", "null", "na", "n/a", "unbounded", "-", "\u{2013}"];

impl Column {
    /// The infinity that `text` stands for, if this is a column of bounds and it stands for one.
    pub(super) fn open_bound(&self, text: &str) -> Option<f64> {
        let no_bound = self.no_bound?;
        if NO_BOUND.iter().any(|word| word.eq_ignore_ascii_case(text)) {
            return Some(no_bound);
        }
        let number = match text.strip_suffix('∞') {
            Some(sign) => decimals::parse(&format!("{sign}inf")),
            None => decimals::parse(text),
        };
        number.filter(|number| number.is_infinite())
    }
}

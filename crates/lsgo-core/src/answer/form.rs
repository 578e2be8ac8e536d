//! What an objective tells besides its value.

use std::fmt;

use crate::InputError;
use crate::limits::MAX_VECTOR;

/// The numbers that an objective answers with. The more they tell, the fewer evaluations `auto`
/// needs. Other algorithms use only the value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Form {
    /// The value alone.
    #[default]
    Value,
    /// So many residuals. The value is half the sum of their squares.
    Residuals(usize),
    /// So many terms. The value is their sum.
    Terms(usize),
    /// The value, and then its derivative by each variable.
    Gradient,
}

impl Form {
    /// How many numbers that is, for a problem of this `dimension`.
    pub fn numbers(self, dimension: usize) -> usize {
        match self {
            Self::Value => 1,
            Self::Residuals(count) | Self::Terms(count) => count,
            Self::Gradient => 1 + dimension,
        }
    }

    /// The value that an answer of these `numbers` stands for.
    pub fn value(self, numbers: &[f64]) -> f64 {
        match self {
            Self::Value | Self::Gradient => numbers.first().copied().unwrap_or(f64::NAN),
            Self::Residuals(_) => {
                numbers.iter().map(|residual| residual * residual).sum::<f64>() / 2.0
            }
            Self::Terms(_) => numbers.iter().sum(),
        }
    }

    /// Whether the value is the first of the numbers, and not made from them.
    pub(crate) fn gives_value(self) -> bool {
        matches!(self, Self::Value | Self::Gradient)
    }

    /// What a message calls the numbers.
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Value => "the answer",
            Self::Residuals(_) => "the list of residuals",
            Self::Terms(_) => "the list of terms",
            Self::Gradient => "the value with its gradient",
        }
    }

    pub(crate) fn check(self, maximizes: bool) -> Result<(), InputError> {
        let (name, count) = match self {
            Self::Value | Self::Gradient => return Ok(()),
            Self::Residuals(_) if maximizes => {
                let needs = "to be minimized, not maximized";
                return Err(InputError::Incompatible { part: "a sum of squared residuals", needs });
            }
            Self::Residuals(count) => ("the number of residuals", count),
            Self::Terms(count) => ("the number of terms", count),
        };
        let expected = format_args!("1 to {MAX_VECTOR}");
        InputError::require((1..=MAX_VECTOR).contains(&count), name, expected, count)
    }
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Value => f.write_str("a value"),
            Self::Residuals(1) => f.write_str("1 residual"),
            Self::Residuals(count) => write!(f, "{count} residuals"),
            Self::Terms(1) => f.write_str("1 term"),
            Self::Terms(count) => write!(f, "{count} terms"),
            Self::Gradient => f.write_str("a value with its gradient"),
        }
    }
}

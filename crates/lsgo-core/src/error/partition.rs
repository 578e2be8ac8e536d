//! Groups that are refused.

use crate::limits::MAX_DIMENSION;

/// Groups that do not hold every variable exactly once. Variables and groups count from 0.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PartitionError {
    /// A variable is in no group.
    #[error("variable {variable} is in no group ({count} of {dimension} variables are missing)")]
    Missing {
        /// The first such variable.
        variable: usize,
        /// How many there are.
        count: usize,
        /// The number of variables.
        dimension: usize,
    },
    /// A variable appears twice.
    #[error("variable {variable} is repeated: it is in group {first} and in group {second}")]
    Repeated {
        /// The variable.
        variable: usize,
        /// The group of its first appearance.
        first: usize,
        /// The group of its second appearance, which may be the same.
        second: usize,
    },
    /// An index names no variable.
    #[error("group {group} names variable {variable}, but the {dimension} variables count from 0")]
    OutOfRange {
        /// The index.
        variable: usize,
        /// The group that holds it.
        group: usize,
        /// The number of variables.
        dimension: usize,
    },
    /// There are more variables than a problem may have.
    #[error("{0} variables are over the limit of {MAX_DIMENSION}")]
    TooLarge(usize),
}

impl PartitionError {
    pub(crate) fn require_size(dimension: usize) -> Result<(), Self> {
        if dimension > MAX_DIMENSION { Err(Self::TooLarge(dimension)) } else { Ok(()) }
    }
}

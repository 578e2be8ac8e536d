//! Sizes past which input is refused before anything is allocated.

/// The most variables that a problem may have.
pub const MAX_DIMENSION: usize = 1_000_000;

/// The most constraints that a problem may have.
pub const MAX_CONSTRAINTS: usize = 1_000_000;

/// The most residuals or terms that an objective may answer with.
///
/// With the value and [`MAX_CONSTRAINTS`], an answer has at most 2,000,001 numbers: 16 MB. A
/// [`Journal`](crate::Journal) takes 8 bytes a number, and 16 more, for each evaluation.
pub const MAX_VECTOR: usize = 1_000_000;

/// The most threads that one run may use.
pub const MAX_THREADS: usize = 1024;

/// The most numbers (members times variables) in one population: 800 MB.
pub const MAX_POPULATION_ENTRIES: usize = 100_000_000;

/// The budget that stands for none.
pub(crate) const NO_BUDGET: u64 = u64::MAX;

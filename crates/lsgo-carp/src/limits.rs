//! Sizes past which input is refused before anything is allocated.

/// The most vertices in a network.
pub const MAX_VERTICES: usize = 1_000_000;

/// The most streets in a network.
pub const MAX_STREETS: usize = 2_000_000;

/// The most streets that need service.
pub const MAX_TASKS: usize = 100_000;

/// The most vertices at the ends of tasks. The distances between so many take 10 GB.
pub const MAX_TASK_ENDS: usize = 50_000;

/// The largest cost, demand or capacity.
pub const MAX_AMOUNT: f64 = 1e12;

/// The most that any plan may be able to cost. Up to here, sums of whole numbers are exact.
pub const MAX_TOTAL_COST: f64 = 9e15;

/// The largest file of a network.
pub const MAX_FILE_BYTES: usize = 256 << 20;

/// The largest file of a plan.
pub const MAX_PLAN_BYTES: usize = 1 << 30;

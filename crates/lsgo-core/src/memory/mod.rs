//! What a run needs of memory, and what the process may have.
//!
//! A failed allocation ends the process, and the best point with it. So each method says beforehand
//! what it will hold. Such a [`Need`] errs on the low side, so that no run that fits is refused.

mod gauge;
mod need;
mod system;
mod workload;

pub(crate) use self::gauge::Gauge;
pub use self::gauge::{require_memory, runs_that_fit};
pub use self::need::Need;
pub use self::workload::Workload;

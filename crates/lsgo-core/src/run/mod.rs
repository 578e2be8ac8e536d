//! The rules of a run, and what it reports.

mod batches;
mod estimate;
mod failure;
mod findings;
mod options;
mod outcome;
mod pattern;
mod turn;

pub use self::batches::Batches;
pub use self::estimate::Estimate;
pub use self::failure::{Failure, RunError};
pub use self::findings::{Activity, Effort, Findings};
pub(crate) use self::options::Observer;
pub use self::options::{Accounting, Options};
pub use self::outcome::{Checkpoint, Note, Outcome, Progress, Stage};
pub use self::pattern::Pattern;
pub use self::turn::{Reason, Turn};

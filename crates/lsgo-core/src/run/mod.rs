//! The rules of a run, and what it reports.

mod batches;
mod failure;
mod findings;
mod options;
mod outcome;

pub use self::batches::Batches;
pub use self::failure::{Failure, RunError};
pub use self::findings::{Activity, Effort, Findings};
pub(crate) use self::options::Observer;
pub use self::options::{Accounting, Options};
pub use self::outcome::{Checkpoint, Note, Outcome, Progress, Stage};

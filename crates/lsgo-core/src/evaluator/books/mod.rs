//! The books of a run: what it has spent, what it has found, and why it ended.

mod best;
mod budget;
mod chronicle;
mod closing;
mod faults;
mod ledger;
mod log;

pub(super) use self::closing::into_outcome;
pub(super) use self::ledger::Ledger;

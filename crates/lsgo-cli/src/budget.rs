//! A budget that may be `inf`.

use anyhow::{Result, anyhow};
use lsgo_core::Options;

use crate::problem::count;

/// Reads a count, or `inf` for no budget.
pub(crate) fn parse(text: &str) -> Result<u64> {
    let word = text.trim().to_lowercase();
    if ["inf", "+inf", "infinity", "∞"].contains(&word.as_str()) {
        return Ok(Options::NO_BUDGET);
    }
    count(text).map_err(|error| anyhow!("{error}; for no budget, write inf"))
}

/// The `budget`, if there is one.
pub(crate) fn finite(budget: u64) -> Option<u64> {
    (budget != Options::NO_BUDGET).then_some(budget)
}

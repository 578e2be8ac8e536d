//! Holding a need against the limits: before a run, and as it grows.

use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use super::system::{Limit, Measure, read_limits};
use crate::InputError;

/// Asking the system takes longer than a small run, so needs below this pass unseen.
const UNSEEN: u64 = 8_000_000;

/// What a run takes beyond its need, as a share of it: the allocator's books and small buffers.
const USUAL_EXCESS: f64 = 0.25;

/// Refuses a run that needs more `bytes` than the process may have.
pub fn require_memory(bytes: u64) -> Result<(), InputError> {
    if bytes < UNSEEN {
        return Ok(());
    }
    require_within(bytes, limits_before_a_run())
}

/// How many runs that each need so many `bytes` should go on at once: at least one.
pub fn runs_that_fit(bytes: u64) -> usize {
    let room = limits_before_a_run().map(Limit::room).min().unwrap_or(u64::MAX);
    let each = bytes as f64 * (1.0 + USUAL_EXCESS);
    ((room as f64 / each) as usize).max(1)
}

/// The allocator may keep what earlier runs have freed, which looks used but is not. So the use
/// that counts is the least that has been seen.
fn limits_before_a_run() -> impl Iterator<Item = Limit> {
    static LEAST_USED: [AtomicU64; Measure::COUNT] =
        [const { AtomicU64::new(u64::MAX) }; Measure::COUNT];
    read_limits(Path::new("/")).into_iter().map(|limit| {
        let earlier = LEAST_USED[limit.measure as usize].fetch_min(limit.used, Ordering::Relaxed);
        Limit { used: limit.used.min(earlier), ..limit }
    })
}

fn require_within(bytes: u64, limits: impl Iterator<Item = Limit>) -> Result<(), InputError> {
    match limits.min_by_key(|limit| limit.room()) {
        Some(limit) if bytes > limit.room() => Err(InputError::Memory {
            needed: bytes.saturating_add(limit.used),
            limit: limit.bytes,
            source_of_limit: limit.name,
        }),
        _ => Ok(()),
    }
}

/// Watches the needs that show only under way, such as those of groups that had to be found.
#[derive(Default)]
pub(crate) struct Gauge {
    /// The bytes that have been granted since the system was last asked.
    unseen: u64,
}

impl Gauge {
    pub(crate) fn reserve(&mut self, bytes: u64) -> Result<(), InputError> {
        /// Room for what passes unseen until the next time, and for reporting the best point.
        const MARGIN: u64 = 3 * UNSEEN;
        self.unseen = self.unseen.saturating_add(bytes);
        if self.unseen < UNSEEN {
            return Ok(());
        }
        self.unseen = 0;
        require_within(bytes.saturating_add(MARGIN), read_limits(Path::new("/")).into_iter())
    }
}

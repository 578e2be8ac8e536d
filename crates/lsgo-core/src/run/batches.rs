//! The sizes of a run's batches, which decide how many workers it can keep busy.

use std::collections::BTreeMap;

/// A speedup below this is poor even for two workers.
const NO_SPEEDUP: f64 = 1.2;

/// With a speedup below this, most batches have one or two points.
const SERIAL_SPEEDUP: f64 = 2.5;

/// How many batches of each size a run has evaluated. Those of [subruns](crate::Subrun), such as
/// islands, are left out.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Batches {
    by_size: BTreeMap<u64, u64>,
    count: u64,
}

impl Batches {
    pub(crate) fn add(&mut self, size: u64) {
        *self.by_size.entry(size).or_default() += 1;
        self.count += 1;
    }

    /// The number of batches.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// How many times faster than one so many `workers` get through these batches, if every
    /// evaluation takes equally long. It is 1 if there are no batches.
    pub fn speedup(&self, workers: usize) -> f64 {
        let rounds = |workers: u64| -> u64 {
            self.by_size.iter().map(|(size, count)| size.div_ceil(workers) * count).sum()
        };
        rounds(1).max(1) as f64 / rounds(workers.max(1) as u64).max(1) as f64
    }

    /// A sentence for the user, if these batches leave most of so many `workers` idle.
    pub fn idle_workers(&self, workers: usize) -> Option<String> {
        let speedup = self.speedup(workers);
        let is_poor = speedup < (workers as f64 / 2.0).max(NO_SPEEDUP);
        (workers > 1 && self.count > 1 && is_poor).then(|| {
            let cause =
                if speedup < SERIAL_SPEEDUP { "is mostly serial" } else { "has small batches" };
            format!("this method {cause} here: it keeps {speedup:.1} of {workers} workers busy")
        })
    }
}

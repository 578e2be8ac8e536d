//! Groups that the user knows.

use lsgo_core::memory::Workload;
use lsgo_core::{Configurable, Evaluator, InputError, Partition, Rng, Stop};

use crate::Grouping;
use crate::forecast::{ExpectedGroups, Forecast};

/// A partition that the user supplies.
#[derive(Debug, Clone)]
pub struct Given(Partition);

impl Given {
    /// Always answers with `partition`.
    pub fn new(partition: Partition) -> Self {
        Self(partition)
    }
}

impl Configurable for Given {}

impl Grouping for Given {
    fn partition(&mut self, _: &mut Evaluator<'_>, _: &mut Rng) -> Result<Partition, Stop> {
        Ok(self.0.clone())
    }

    fn forecast<'a>(&'a self, _: &Workload<'a>, _: usize) -> Result<Forecast<'a>, InputError> {
        Ok(Forecast::of(ExpectedGroups::Known(&self.0)))
    }
}

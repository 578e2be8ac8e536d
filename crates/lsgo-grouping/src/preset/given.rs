//! Groups that the user knows.

use lsgo_core::{Configurable, Evaluator, Partition, Rng, Stop};

use crate::Grouping;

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
}

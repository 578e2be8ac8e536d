//! The problem's own word on its structure.

use lsgo_core::memory::Workload;
use lsgo_core::{Configurable, Evaluator, InputError, Partition, Rng, Stop};

use crate::Grouping;
use crate::forecast::{ExpectedGroups, Forecast};

/// The true structure of a problem that states one: the papers' yardstick for the other methods.
#[derive(Debug, Clone, Copy, Default)]
pub struct Ideal;

impl Configurable for Ideal {}

impl Grouping for Ideal {
    fn partition(&mut self, evaluator: &mut Evaluator<'_>, _: &mut Rng) -> Result<Partition, Stop> {
        evaluator.true_structure().cloned().ok_or_else(|| {
            let needs = "a problem that states its true structure";
            evaluator.refuse(InputError::Incompatible { part: "ideal grouping", needs })
        })
    }

    fn forecast<'a>(
        &'a self,
        workload: &Workload<'a>,
        _: usize,
    ) -> Result<Forecast<'a>, InputError> {
        Ok(Forecast::of(workload.true_structure.map(ExpectedGroups::Known).unwrap_or_default()))
    }
}

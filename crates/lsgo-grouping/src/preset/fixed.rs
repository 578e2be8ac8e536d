//! Groups of neighboring variables.

use lsgo_core::memory::Workload;
use lsgo_core::{Evaluator, InputError, Partition, Rng, Stop};

use crate::forecast::{Alike, Forecast};
use crate::grouping::with_fixed_variables;
use crate::{Grouping, Traits};

/// Consecutive variables in groups of one size. The last group takes what is left.
#[derive(Debug, Clone)]
pub struct Fixed {
    size: usize,
    groups: usize,
}

impl Default for Fixed {
    /// Groups of 100.
    fn default() -> Self {
        Self { size: 100, groups: 0 }
    }
}

lsgo_core::settings!(Fixed {
    /// The variables in a group.
    with_size(size: usize) in 1..;
    /// Unless 0, this many groups take the place of a size. The first ones may be one larger.
    with_groups(groups: usize) in 0..;
});

impl Grouping for Fixed {
    fn traits(&self) -> Traits {
        Traits::default().sized()
    }

    fn partition(&mut self, evaluator: &mut Evaluator<'_>, _: &mut Rng) -> Result<Partition, Stop> {
        let free = evaluator.bounds().free_variables();
        let (size, larger) = match self.groups {
            0 => (self.size, 0),
            count => (free.len() / count, free.len() % count),
        };
        let (first, rest) = free.split_at(larger * size + larger);
        let groups = first.chunks(size.saturating_add(1)).chain(rest.chunks(size.max(1)));
        with_fixed_variables(evaluator, groups.map(<[usize]>::to_vec))
    }

    fn forecast<'a>(
        &'a self,
        workload: &Workload<'a>,
        _: usize,
    ) -> Result<Forecast<'a>, InputError> {
        let variables = workload.free_variables;
        if self.groups == 0 {
            return Ok(Forecast::chunks(variables, self.size));
        }
        let size = variables / self.groups;
        let larger = Alike { size: size + 1, count: variables % self.groups };
        Ok(Forecast::sized([larger, Alike { size, count: self.groups - larger.count }]))
    }
}

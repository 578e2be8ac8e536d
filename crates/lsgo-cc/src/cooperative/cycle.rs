//! What a scheduler sees of a run.

use std::fmt;

use lsgo_core::{Evaluator, InputError, Rng, Stop};

use super::search::Search;

/// One cycle of a run, in which a [`Scheduler`](crate::Scheduler) hands out phases.
pub struct Cycle<'a, 'p> {
    pub(super) search: &'a mut Search,
    pub(super) evaluator: &'a mut Evaluator<'p>,
    pub(super) rng: &'a mut Rng,
}

impl Cycle<'_, '_> {
    /// The number of groups. Interacting ones come first, and packs of separable variables last.
    pub fn groups(&self) -> usize {
        self.search.groups.len()
    }

    /// Gives `group` one phase, and returns how far that lowered the context's value: a finite
    /// number, 0 or more.
    pub fn optimize(&mut self, group: usize) -> Result<f64, Stop> {
        let (name, count) = ("the group that the scheduler picks", self.groups());
        InputError::require(group < count, name, format_args!("below {count}"), group)
            .map_err(|error| self.evaluator.refuse(error))?;
        self.search.optimize(group, self.evaluator, self.rng)
    }

    /// The context's value.
    pub fn value(&self) -> f64 {
        self.search.context.value()
    }

    /// The run's random numbers.
    pub fn rng(&mut self) -> &mut Rng {
        self.rng
    }
}

impl fmt::Debug for Cycle<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cycle").field("groups", &self.groups()).finish_non_exhaustive()
    }
}

//! What a scheduler sees of a run.

use std::fmt;

use lsgo_core::{Context, Evaluator, InputError, Population, Rng, Stop};

use super::Cooperative;
use super::phase::Length;
use super::search::Search;

/// One cycle of a run, in which a [`Scheduler`](crate::Scheduler) hands out phases.
pub struct Cycle<'a, 'p> {
    pub(super) settings: &'a Cooperative,
    pub(super) search: &'a mut Search,
    pub(super) evaluator: &'a mut Evaluator<'p>,
    pub(super) rng: &'a mut Rng,
}

impl Cycle<'_, '_> {
    /// The number of groups. Interacting ones come first, and packs of separable variables last.
    pub fn groups(&self) -> usize {
        self.search.groups.len()
    }

    /// The variables of `group`; none if there is no such group.
    pub fn variables(&self, group: usize) -> &[usize] {
        self.search.groups.get(group).map_or(&[], Vec::as_slice)
    }

    /// Gives `group` one phase, and returns how far that lowered the context's value: a finite
    /// number, 0 or more.
    pub fn optimize(&mut self, group: usize) -> Result<f64, Stop> {
        self.optimize_for(group, self.settings.generations(self.variables(group).len()))
    }

    /// Like [`optimize`](Self::optimize), for a phase of so many `generations`.
    pub fn optimize_for(&mut self, group: usize, generations: usize) -> Result<f64, Stop> {
        self.run_phase(group, Length { generations, has_ended: None })
    }

    /// Like [`optimize`](Self::optimize), but the phase ends early if `has_ended` says so of the
    /// members after a generation. It is not asked if the optimizer shows no population.
    pub fn optimize_until(
        &mut self,
        group: usize,
        mut has_ended: impl FnMut(&Population) -> bool,
    ) -> Result<f64, Stop> {
        let generations = self.settings.generations(self.variables(group).len());
        self.run_phase(group, Length { generations, has_ended: Some(&mut has_ended) })
    }

    fn run_phase(&mut self, group: usize, length: Length<'_>) -> Result<f64, Stop> {
        let name = "the group that the scheduler picks";
        let count = self.groups();
        InputError::require(group < count, name, format_args!("below {count}"), group)
            .map_err(|error| self.evaluator.refuse(error))?;
        self.search.optimize(self.settings, group, length, self.evaluator, self.rng)
    }

    /// Draws all populations anew, `growth` times as large. They stop growing at 10,000 members,
    /// or where members times variables would pass 5,000,000.
    pub fn restart(&mut self, growth: usize) -> Result<(), Stop> {
        self.search.optimizers.restart(self.settings, growth, self.evaluator, self.rng)
    }

    /// Moves the context to a random point, which is not evaluated. The run keeps its best point.
    pub fn scatter_context(&mut self) {
        let point = self.rng.points(1, self.evaluator.bounds());
        self.search.context = Context::new(point.row(0).to_vec(), f64::INFINITY);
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

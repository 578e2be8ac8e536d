//! The interface of a search method.

use std::fmt::Debug;

use dyn_clone::DynClone;

use crate::memory::Need;
use crate::{Configurable, InputError, Population, Rng, Stop, Subspace};

/// A search method that works on a [`Subspace`], one generation at a time.
///
/// A value holds both the settings and the state. A run clones the value that it was given, once
/// for each population that it needs, so derive `Clone` and start with an empty state.
pub trait Optimizer: Configurable + DynClone + Debug + Send + Sync {
    /// Starts a phase. The context may have moved since the last one, so stored values are stale.
    fn begin_phase(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop>;

    /// Runs one generation, and keeps its state for the next. It may panic unless a phase has begun
    /// on the same variables.
    fn step(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop>;

    /// The population, if the method can work on members that are put there between phases.
    fn population(&mut self) -> Option<&mut Population> {
        None
    }

    /// Takes in a `member` with its `value`, which another search has found in the variables of
    /// the last phase. By default it overwrites the best of the [`population`](Self::population).
    fn receive(&mut self, member: &[f64], value: f64, rng: &mut Rng) {
        let _ = rng;
        if let Some(population) = self.population()
            && population.dimension() == member.len()
        {
            population.replace(population.best(), member, value);
        }
    }

    /// What it holds after so many `evaluations` on so many `variables`, or why it cannot work on
    /// them. By default that is its population.
    #[doc(hidden)]
    fn memory_need(&self, variables: usize, evaluations: u64) -> Result<Need, InputError> {
        let _ = evaluations;
        let members = dyn_clone::clone_box(self).population().map_or(0, |members| members.size());
        Ok(Need::points(members, variables))
    }
}

dyn_clone::clone_trait_object!(Optimizer);

impl<O: Optimizer + 'static> From<O> for Box<dyn Optimizer> {
    fn from(optimizer: O) -> Self {
        Box::new(optimizer)
    }
}

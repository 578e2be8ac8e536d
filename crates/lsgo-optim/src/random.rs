//! Uniform sampling.

use lsgo_core::memory::Need;
use lsgo_core::{InputError, Optimizer, Population, Rng, Stop, Subspace};

/// Uniform points in the box: the baseline that any method must beat.
#[derive(Debug, Clone)]
pub struct RandomSearch {
    population: Population,
}

impl Default for RandomSearch {
    /// 50 points at a time.
    fn default() -> Self {
        Self { population: Population::new(50) }
    }
}

lsgo_core::settings!(RandomSearch {
    /// The points in a generation.
    with_population(population: usize) in 1..;
});

impl Optimizer for RandomSearch {
    fn begin_phase(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.population.draw_if_needed(space, rng)
    }

    fn step(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        for member in 0..self.population.size() {
            rng.fill_point(self.population.member_mut(member), space.bounds());
        }
        self.population.evaluate(space)
    }

    fn population(&mut self) -> Option<&mut Population> {
        Some(&mut self.population)
    }

    fn memory_need(&self, variables: usize, _: u64) -> Result<Need, InputError> {
        Need::population(self.population.size(), variables)
    }
}

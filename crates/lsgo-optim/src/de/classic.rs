//! DE/rand/1/bin and DE/best/1/bin (Storn and Price, 1997).

use lsgo_core::memory::Need;
use lsgo_core::{InputError, Optimizer, Population, Rng, Stop, Subspace, vectorize};

use super::operators::{Forcing, cross, mutate};
use crate::pick::pick_others;
use crate::repair::reflect;

lsgo_core::choices! {
    /// The member to which classic DE adds a difference.
    pub enum DeBase("base") {
        /// A random one: DE/rand/1.
        Random = "rand",
        /// The best one: DE/best/1.
        Best = "best",
    }
}

/// Classic differential evolution, with fixed parameters. Trials that leave the box are mirrored
/// back, and a trial that ties with its parent replaces it.
#[derive(Debug, Clone)]
pub struct ClassicDe {
    population: Population,
    base: DeBase,
    scale: f64,
    crossover: f64,
    forcing: Forcing,
    trials: Population,
}

impl Default for ClassicDe {
    /// DE/rand/1/bin with 50 members, F = 0.5 and CR = 0.9.
    fn default() -> Self {
        Self {
            population: Population::new(50),
            base: DeBase::Random,
            scale: 0.5,
            crossover: 0.9,
            forcing: Forcing::Always,
            trials: Population::new(0),
        }
    }
}

lsgo_core::settings!(ClassicDe {
    /// The number of members, NP.
    with_population(population: usize) in 4..;
    /// The member to which the difference is added.
    with_base(base: DeBase) in ..;
    /// The weight of the difference, F.
    with_scale(scale: f64) in 0.0..=2.0;
    /// The probability that a coordinate comes from the mutant, CR.
    with_crossover(crossover: f64) in 0.0..=1.0;
    /// When one coordinate comes from the mutant regardless.
    with_forcing(forcing: Forcing) in ..;
});

impl ClassicDe {
    #[inline(always)]
    fn make_trials(&mut self, space: &Subspace<'_>, rng: &mut Rng) {
        let population = &self.population;
        let best = self.population.best();
        self.trials.match_shape(population);
        for parent in 0..population.size() {
            let [a, b, c] = pick_others(population.size(), parent, rng);
            let base = population.member(if self.base == DeBase::Best { best } else { c });
            let trial = self.trials.member_mut(parent);
            mutate(trial, base, self.scale, [(population.member(a), population.member(b))]);
            cross(trial, population.member(parent), self.crossover, self.forcing, rng);
            reflect(trial, space.bounds());
        }
    }
}

impl Optimizer for ClassicDe {
    fn begin_phase(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.population.refresh(space, rng)
    }

    fn step(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        vectorize(
            #[inline(always)]
            || self.make_trials(space, rng),
        );
        self.trials.evaluate(space)?;
        self.population.select(&self.trials, |_, parent, trial| trial <= parent);
        Ok(())
    }

    fn population(&mut self) -> Option<&mut Population> {
        Some(&mut self.population)
    }

    fn memory_need(&self, variables: usize, evaluations: u64) -> Result<Need, InputError> {
        Need::population_and_trials(self.population.size(), variables, evaluations)
    }
}

//! The swarm of CCPSO2 (Li and Yao, 2012).

use lsgo_core::memory::Need;
use lsgo_core::{InputError, Optimizer, Population, Rng, Stop, Subspace, index_of_min, vectorize};

use crate::repair::clamp;

/// A swarm without velocities, on a ring. With y a particle's best point and y′ the best among it
/// and its two neighbors, each coordinate becomes y + Cauchy·|y − y′| or y′ + N(0, 1)·|y − y′|,
/// clipped to the box.
#[derive(Debug, Clone)]
pub struct RingSwarm {
    /// The best point of each particle.
    population: Population,
    cauchy_share: f64,
    positions: Population,
}

impl Default for RingSwarm {
    /// 30 particles, and both rules equally often.
    fn default() -> Self {
        Self { population: Population::new(30), cauchy_share: 0.5, positions: Population::new(0) }
    }
}

lsgo_core::settings!(RingSwarm {
    /// The number of particles.
    with_population(population: usize) in 2..;
    /// The probability of the Cauchy rule, p.
    with_cauchy_share(cauchy_share: f64) in 0.0..=1.0;
});

impl RingSwarm {
    #[inline(always)]
    fn sample(&mut self, space: &Subspace<'_>, rng: &mut Rng) {
        let population = &self.population;
        let size = self.population.size();
        let n = space.dimension();
        let (lower, upper) = (&space.bounds().lower()[..n], &space.bounds().upper()[..n]);
        let cauchy_share = self.cauchy_share;
        self.positions.match_shape(population);
        for particle in 0..size {
            let ring = [particle, (particle + size - 1) % size, (particle + 1) % size];
            let leader = ring[index_of_min(&ring.map(|index| population.values()[index]))];
            let own = &population.member(particle)[..n];
            let best = &population.member(leader)[..n];
            let x = &mut self.positions.member_mut(particle)[..n];
            let noise = rng.noise();
            for j in 0..n {
                let is_cauchy = noise.chance(j, cauchy_share);
                let near_own = (own[j], noise.cauchy(j));
                let near_best = (best[j], noise.normal(j));
                let (center, step) = if is_cauchy { near_own } else { near_best };
                x[j] = clamp(center + step * (own[j] - best[j]).abs(), lower[j], upper[j]);
            }
        }
    }
}

impl Optimizer for RingSwarm {
    fn begin_phase(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.population.refresh(space, rng)
    }

    fn step(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        vectorize(
            #[inline(always)]
            || self.sample(space, rng),
        );
        self.positions.evaluate(space)?;
        self.population.select(&self.positions, |_, best, position| position < best);
        Ok(())
    }

    fn population(&mut self) -> Option<&mut Population> {
        Some(&mut self.population)
    }

    fn memory_need(&self, variables: usize, evaluations: u64) -> Result<Need, InputError> {
        Need::population_and_trials(self.population.size(), variables, evaluations)
    }
}

//! The global-best swarm with falling inertia, as in CPSO (van den Bergh and Engelbrecht, 2004).

use lsgo_core::memory::Need;
use lsgo_core::{InputError, Optimizer, Population, Rng, Stop, Subspace, vectorize};

use crate::repair::clamp;

/// Without a budget, the inertia changes over so many evaluations per variable: the suites' budget.
const USUAL_BUDGET: u64 = 3000;

/// Particle swarm optimization: v ← w·v + c·U·(own best − x) + c·U·(context − x), then x ← x + v.
///
/// The inertia w changes linearly over the run's budget, or over 3000 evaluations per variable if it
/// has none. Particles start at rest, move at most half the width of the box, and stop at its
/// faces.
#[derive(Debug, Clone)]
pub struct Pso {
    /// The best point of each particle.
    population: Population,
    inertia: f64,
    final_inertia: f64,
    acceleration: f64,
    positions: Population,
    velocities: Vec<f64>,
    swarm_best: Vec<f64>,
}

impl Default for Pso {
    /// 10 particles, w from 1 to 0, and c = 1.49.
    fn default() -> Self {
        Self {
            population: Population::new(10),
            inertia: 1.0,
            final_inertia: 0.0,
            acceleration: 1.49,
            positions: Population::new(0),
            velocities: Vec::new(),
            swarm_best: Vec::new(),
        }
    }
}

lsgo_core::settings!(Pso {
    /// The number of particles.
    with_population(population: usize) in 2..;
    /// The inertia w at the start of the run.
    with_inertia(inertia: f64) in 0.0..=1.5;
    /// The inertia w at the end of the budget.
    with_final_inertia(final_inertia: f64) in 0.0..=1.5;
    /// The pull of each of the two best points, c.
    with_acceleration(acceleration: f64) in 0.0..=4.0;
});

fn share_spent(space: &Subspace<'_>) -> f64 {
    let planned = match space.budget() {
        lsgo_core::Options::NO_BUDGET => USUAL_BUDGET * space.context().point().len() as u64,
        budget => budget,
    };
    (space.evaluations() as f64 / planned as f64).min(1.0)
}

impl Pso {
    /// Particles move at the end of a generation, so that a received point is evaluated as it is.
    fn advance(&mut self, space: &Subspace<'_>, rng: &mut Rng) {
        self.swarm_best.clear();
        self.swarm_best.extend(space.incumbent());
        vectorize(
            #[inline(always)]
            || self.fly(space, rng),
        );
    }

    #[inline(always)]
    fn fly(&mut self, space: &Subspace<'_>, rng: &mut Rng) {
        let spent = share_spent(space);
        let inertia = self.inertia + spent * (self.final_inertia - self.inertia);
        let n = space.dimension();
        let bounds = space.bounds();
        let acceleration = self.acceleration;
        let (lower, upper) = (&bounds.lower()[..n], &bounds.upper()[..n]);
        let swarm_best = &self.swarm_best[..n];
        for particle in 0..self.population.size() {
            let own_best = &self.population.member(particle)[..n];
            let noise = rng.noise();
            let x = &mut self.positions.member_mut(particle)[..n];
            let v = &mut self.velocities[particle * n..][..n];
            for j in 0..n {
                let [own, social] = noise.uniforms(j);
                let pull = own * (own_best[j] - x[j]) + social * (swarm_best[j] - x[j]);
                let limit = 0.5 * (upper[j] - lower[j]);
                v[j] = clamp(inertia * v[j] + acceleration * pull, -limit, limit);
                x[j] = clamp(x[j] + v[j], lower[j], upper[j]);
            }
        }
    }
}

impl Optimizer for Pso {
    fn begin_phase(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.population.refresh(space, rng)?;
        if self.positions.dimension() != space.dimension() {
            self.positions = self.population.clone();
            self.velocities = vec![0.0; self.population.members().len()];
            self.advance(space, rng);
        }
        Ok(())
    }

    fn step(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.positions.evaluate(space)?;
        self.population.select(&self.positions, |_, best, position| position < best);
        self.advance(space, rng);
        Ok(())
    }

    /// Moves a random particle of the first half there, but not the one with the best memory.
    fn receive(&mut self, member: &[f64], value: f64, rng: &mut Rng) {
        if self.positions.dimension() == member.len() {
            let half = self.population.size() / 2;
            let holder = self.population.best();
            let particle = rng.below(half - usize::from(holder < half));
            self.positions.replace(particle + usize::from(particle >= holder), member, value);
        }
    }

    fn memory_need(&self, variables: usize, evaluations: u64) -> Result<Need, InputError> {
        let particles = self.population.size();
        let points = Need::population_and_trials(particles, variables, evaluations)?;
        let velocities = Need::matrix(particles, variables);
        Ok(points + velocities.times(u64::from(evaluations >= particles as u64)))
    }
}

#[cfg(test)]
mod tests {
    use lsgo_core::{Bounds, Evaluator, FnProblem, Options};

    use super::*;
    use crate::search_alone;

    #[test]
    fn a_received_point_spares_the_best_particle_and_the_second_half() {
        let problem = FnProblem::new(Bounds::uniform(1, -1.0, 1.0).unwrap(), |x| x[0].abs());
        for seed in 0..30 {
            let (mut pso, options) = (Pso::default(), Options::new(10).seed(seed));
            Evaluator::run(&problem, &options, |run, rng| search_alone(&mut pso, run, rng))
                .unwrap();
            let mut rng = Rng::new(seed);
            (0..200).for_each(|_| pso.receive(&[7.0], 0.0, &mut rng));
            for particle in 0..10 {
                let is_open = particle < 5 && particle != pso.population.best();
                assert_eq!(pso.positions.member(particle) == [7.0], is_open);
            }
        }
    }
}

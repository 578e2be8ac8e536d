//! MA-SW-Chains (Molina, Lozano and Herrera, 2010).

use lsgo_core::memory::Need;
use lsgo_core::{InputError, Optimizer, POSITIVE, Population, Rng, Stop, Subspace};

use super::solis_wets::SolisWets;
use super::steady_state::breed;
use crate::sums::squared_distance;

/// A steady-state genetic algorithm that takes turns with Solis and Wets's local search. The search
/// goes to the best member on which it has not failed, and resumes where it left off there.
///
/// It proposes one point at a time, so it gains nothing from threads. A generation is as many moves
/// as there are members.
#[derive(Debug, Clone)]
pub struct MaSwChains {
    population: Population,
    intensity: usize,
    mutation: f64,
    step_limit: f64,
    chains: Vec<Chain>,
    turn: Turn,
    /// The evaluations of the present turn.
    spent: usize,
    trial: Vec<f64>,
}

/// The local search on one member.
#[derive(Debug, Clone, Default)]
struct Chain {
    search: SolisWets,
    has_begun: bool,
    has_failed: bool,
}

#[derive(Debug, Clone, Copy)]
enum Turn {
    Genetic,
    Local { member: usize, has_gained: bool, is_last_resort: bool },
}

impl Default for MaSwChains {
    /// 60 members, turns of 500 evaluations, mutation at rate 0.125, and first steps of at most 0.2.
    fn default() -> Self {
        Self {
            population: Population::new(60),
            intensity: 500,
            mutation: 0.125,
            step_limit: 0.2,
            chains: Vec::new(),
            turn: Turn::Genetic,
            spent: 0,
            trial: Vec::new(),
        }
    }
}

lsgo_core::settings!(MaSwChains {
    /// The number of members.
    with_population(population: usize) in 4..;
    /// The evaluations in a turn of either method.
    with_intensity(intensity: usize) in 1..;
    /// The probability that a child is mutated.
    with_mutation(mutation: f64) in 0.0..=1.0;
    /// The largest deviation with which a local search begins, in the units of the variables.
    with_step_limit(step_limit: f64) in POSITIVE;
});

impl MaSwChains {
    fn begin_local_turn(&mut self, rng: &mut Rng) -> Turn {
        let population = &self.population;
        let values = self.population.values();
        let promising = (0..values.len()).filter(|&member| !self.chains[member].has_failed);
        let best = promising.min_by(|&a, &b| values[a].total_cmp(&values[b]));
        let member = best.unwrap_or_else(|| rng.below(values.len()));
        let chain = &mut self.chains[member];
        if !std::mem::replace(&mut chain.has_begun, true) {
            let distances = (0..values.len())
                .map(|other| squared_distance(population.member(member), population.member(other)));
            let nearest = distances.filter(|&d| d > 0.0).fold(f64::INFINITY, f64::min).sqrt();
            chain.search.restart((nearest / 2.0).min(self.step_limit), population.dimension());
        }
        Turn::Local { member, has_gained: false, is_last_resort: best.is_none() }
    }

    fn end_turn(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.spent = 0;
        let Turn::Local { member, has_gained, is_last_resort } = self.turn else {
            self.turn = self.begin_local_turn(rng);
            return Ok(());
        };
        self.turn = Turn::Genetic;
        self.chains[member].has_failed = !has_gained;
        if is_last_resort && !has_gained {
            let best = self.population.best();
            for member in (0..self.population.size()).filter(|&member| member != best) {
                rng.fill_point(self.population.member_mut(member), space.bounds());
                self.chains[member].forget();
            }
            self.population.evaluate(space)?;
        }
        Ok(())
    }

    fn make_move(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        let Self { population, chains, trial, .. } = self;
        if let Turn::Local { member, has_gained, .. } = &mut self.turn {
            let from = (population.member(*member), population.values()[*member]);
            if let Some(value) = chains[*member].search.advance(from, trial, space, rng)? {
                population.replace(*member, trial, value);
                *has_gained = true;
            }
        } else {
            breed(population, self.mutation, space.bounds(), trial, rng);
            let value = space.evaluate_one(trial)?;
            let worst = population.worst();
            if value < population.values()[worst] {
                population.replace(worst, trial, value);
                chains[worst].forget();
            }
        }
        Ok(())
    }
}

impl Chain {
    fn forget(&mut self) {
        (self.has_begun, self.has_failed) = (false, false);
    }
}

impl Optimizer for MaSwChains {
    fn begin_phase(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.population.draw_if_needed(space, rng)?;
        if self.population.values().is_empty() {
            self.chains.resize_with(self.population.size(), Chain::default);
            self.chains.iter_mut().for_each(Chain::forget);
            self.trial.resize(space.dimension(), 0.0);
            (self.turn, self.spent) = (Turn::Genetic, 0);
        }
        self.population.evaluate(space)
    }

    fn step(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        for _ in 0..self.population.size() {
            let before = space.evaluations();
            self.make_move(space, rng)?;
            self.spent += (space.evaluations() - before) as usize;
            if self.spent >= self.intensity {
                self.end_turn(space, rng)?;
            }
        }
        Ok(())
    }

    fn population(&mut self) -> Option<&mut Population> {
        Some(&mut self.population)
    }

    fn memory_need(&self, variables: usize, _: u64) -> Result<Need, InputError> {
        let members = self.population.size();
        let need = Need::population(members, variables)? + Need::items(members, size_of::<Chain>());
        // A move of the local search may try both directions.
        Ok(need.with_generation(2 * members as u64))
    }
}

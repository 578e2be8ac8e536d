//! The memetic algorithm with extended neighborhood search (Tang, Mei and Yao, 2009).

mod cooperative;
mod crossover;
mod individual;
mod local_search;
mod merge_split;
mod moves;

use lsgo_core::{Configurable, Rng, Setting};

pub(crate) use self::cooperative::RdgMaens;
use self::individual::Individual;
use self::merge_split::Memory;
use crate::search::scanning::scan;
use crate::search::{Clock, Instance, Run, Tour};

/// After so many clones in a row, the first population stays smaller.
const ATTEMPTS: usize = 50;

/// The chance that stochastic ranking compares by cost although one of the two is overloaded.
const BY_COST: f64 = 0.45;

#[derive(Debug, Clone)]
pub(crate) struct Maens {
    population: usize,
    offspring: usize,
    /// The chance that an offspring gets a local search.
    local_search: f64,
    /// What the price of overload is adapted by: 2 in the paper, and 5 in the authors' program.
    penalty_factor: f64,
    /// Whether merge-split cuts its orders anew, as in the paper. The program keeps the scanned tours.
    optimal_split: bool,
}

impl Default for Maens {
    fn default() -> Self {
        Self {
            population: 30,
            offspring: 180,
            local_search: 0.2,
            penalty_factor: 5.0,
            optimal_split: false,
        }
    }
}

impl Configurable for Maens {
    fn settings(&mut self) -> Vec<Setting<'_>> {
        vec![
            Setting::new("population", &mut self.population, 2..=1000),
            Setting::new("offspring", &mut self.offspring, 1..=10_000),
            Setting::new("local_search", &mut self.local_search, 0.0..=1.0),
            Setting::new("penalty_factor", &mut self.penalty_factor, 1.0..=10.0),
            Setting::new("optimal_split", &mut self.optimal_split, ..),
        ]
    }
}

impl Maens {
    pub(crate) fn search(&self, run: &mut Run<'_>, rng: &mut Rng) {
        let Some(mut population) = self.first_population(run.instance, run.clock, rng) else {
            return;
        };
        run.offer(&population.best.tours);
        while run.allowance(1) > 0 {
            run.iterations += u64::from(population.evolve(self, run.clock, rng));
            run.offer(&population.best.tours);
        }
    }

    /// By path scanning with ties broken at random. There is none if the run ends first.
    fn first_population<'a>(
        &self,
        instance: &'a Instance,
        clock: &Clock,
        rng: &mut Rng,
    ) -> Option<Population<'a>> {
        let (mut members, mut clones) = (Vec::new(), 0);
        while members.len() < self.population
            && clones < ATTEMPTS
            && clock.reason_to_stop().is_none()
        {
            let member = Individual::new(
                instance,
                scan(instance, instance.tasks.clone(), |_, _| rng.uniform()),
            );
            clones = if admit(&mut members, member) { 0 } else { clones + 1 };
        }
        Population::new(instance, members.into_iter().map(|member| member.tours))
    }
}

/// Adds the `newcomer` unless it is a clone: one with the cost and the overload of a member.
fn admit(members: &mut Vec<Individual>, newcomer: Individual) -> bool {
    let is_new = members
        .iter()
        .all(|member| (member.travel, member.excess) != (newcomer.travel, newcomer.excess));
    members.extend(is_new.then_some(newcomer));
    is_new
}

struct Population<'a> {
    instance: &'a Instance,
    members: Vec<Individual>,
    /// The best feasible one that has been seen.
    best: Individual,
    memory: Memory,
}

impl<'a> Population<'a> {
    /// It needs a feasible one among the `solutions`.
    fn new(instance: &'a Instance, solutions: impl Iterator<Item = Vec<Tour>>) -> Option<Self> {
        let mut members = Vec::new();
        for tours in solutions {
            admit(&mut members, Individual::new(instance, tours));
        }
        let best = members
            .iter()
            .filter(|member| member.excess == 0)
            .min_by_key(|member| member.travel)?
            .clone();
        Some(Self { instance, members, best, memory: Memory::default() })
    }

    /// Runs one generation, and tells whether the run has lasted to its end.
    fn evolve(&mut self, settings: &Maens, clock: &Clock, rng: &mut Rng) -> bool {
        let parents = self.members.len();
        for _ in 0..settings.offspring {
            if clock.reason_to_stop().is_some() {
                return false;
            }
            let first = rng.below(parents);
            let second = (first + 1 + rng.below((parents - 1).max(1))) % parents;
            let child =
                crossover::cross(self.instance, &self.members[first], &self.members[second], rng);
            child.offer_to(&mut self.best);
            let improved = rng
                .chance(settings.local_search)
                .then(|| self.improve(child.clone(), settings, clock, rng));
            if !improved.is_some_and(|improved| admit(&mut self.members, improved)) {
                admit(&mut self.members, child);
            }
        }
        self.rank(rng);
        self.members.truncate(settings.population);
        true
    }

    /// Stochastic ranking (Runarsson and Yao, 2000).
    fn rank(&mut self, rng: &mut Rng) {
        for _ in 0..self.members.len() {
            let mut has_swapped = false;
            for at in 1..self.members.len() {
                let (a, b) = (&self.members[at - 1], &self.members[at]);
                let by_cost = (a.excess == 0 && b.excess == 0) || rng.chance(BY_COST);
                if if by_cost { a.travel > b.travel } else { a.excess > b.excess } {
                    self.members.swap(at - 1, at);
                    has_swapped = true;
                }
            }
            if !has_swapped {
                return;
            }
        }
    }
}

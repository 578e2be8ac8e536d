//! Self-adaptive DE with neighborhood search (Yang, Tang and Yao, 2008), as its authors run it
//! inside cooperative coevolution.

use lsgo_core::memory::Need;
use lsgo_core::{InputError, Optimizer, Population, Rng, Stop, Subspace, gain, vectorize};

use super::operators::{Forcing, cross, mutate};
use crate::repair::reflect;

/// The generations between two updates of the probabilities and of the mean crossover rate.
const LEARNING_PERIOD: u64 = 24;
/// The generations for which a member keeps its crossover rate.
const RATE_PERIOD: u64 = 5;

/// SaNSDE: differential evolution that learns which of two mutations, which of two distributions
/// of F, and which crossover rate succeed.
///
/// Only the mean crossover rate outlasts a phase, and the first update comes in a phase's 25th
/// generation. In shorter phases nothing adapts.
#[derive(Debug, Clone)]
pub struct Sansde {
    population: Population,
    trials: Population,
    mean_rate: f64,
    phase: Phase,
    recipes: Vec<Recipe>,
    donors: Vec<usize>,
}

/// All that starts afresh in each phase.
#[derive(Debug, Clone, Default)]
struct Phase {
    generation: u64,
    toward_best: Choice,
    gaussian: Choice,
    gains: f64,
    gains_times_rates: f64,
}

/// How one trial was made.
#[derive(Debug, Clone, Copy, Default)]
struct Recipe {
    rate: f64,
    toward_best: bool,
    gaussian: bool,
}

/// A choice between yes and no that follows their rates of success.
#[derive(Debug, Clone)]
struct Choice {
    probability: f64,
    /// By choice, and then by success.
    counts: [[f64; 2]; 2],
}

impl Default for Choice {
    fn default() -> Self {
        Self { probability: 0.5, counts: [[1.0; 2]; 2] }
    }
}

impl Choice {
    fn record(&mut self, choice: bool, succeeded: bool) {
        self.counts[usize::from(choice)][usize::from(succeeded)] += 1.0;
    }

    fn learn(&mut self) {
        let [no, yes] = self.counts.map(|[failures, successes]| successes / (successes + failures));
        *self = Self { probability: yes / (yes + no), ..Self::default() };
    }
}

impl Default for Sansde {
    /// 50 members.
    fn default() -> Self {
        Self {
            population: Population::new(50),
            trials: Population::new(0),
            mean_rate: 0.5,
            phase: Phase::default(),
            recipes: Vec::new(),
            donors: Vec::new(),
        }
    }
}

lsgo_core::settings!(Sansde {
    /// The number of members, NP. With fewer than 10, a trial's donors would not all differ.
    with_population(population: usize) in 10..;
});

impl Sansde {
    fn learn_rate(&mut self) {
        let Phase { gains, gains_times_rates, .. } = &mut self.phase;
        let mean = std::mem::take(gains_times_rates) / std::mem::take(gains);
        // Without any gain, or with gains that overflow, it is no rate.
        if mean > 0.0 && mean < 1.0 {
            self.mean_rate = mean;
        }
    }

    fn draw_rates(&mut self, rng: &mut Rng) {
        self.recipes.resize(self.population.size(), Recipe::default());
        for recipe in &mut self.recipes {
            recipe.rate = loop {
                let rate = rng.normal(self.mean_rate, 0.1);
                if rate > 0.0 && rate < 1.0 {
                    break rate;
                }
            };
        }
    }

    #[inline(always)]
    fn make_trials(&mut self, space: &Subspace<'_>, rng: &mut Rng) {
        let population = &self.population;
        let size = self.population.size();
        let best = population.member(population.best());
        // Donors lie at fixed distances in one permutation, which is continued cyclically.
        self.donors.clear();
        self.donors.extend(0..size);
        rng.shuffle(&mut self.donors);
        self.donors.extend_from_within(..);
        let mut steps = [1, 2, 3, 4];
        rng.shuffle(&mut steps);
        let offsets = [0, steps[0], steps[0] + steps[1], steps[0] + steps[1] + steps[2]];

        self.trials.match_shape(population);
        for (index, recipe) in self.recipes.iter_mut().enumerate() {
            recipe.gaussian = rng.chance(self.phase.gaussian.probability);
            recipe.toward_best = rng.chance(self.phase.toward_best.probability);
            let scale = if recipe.gaussian { rng.normal(0.5, 0.3) } else { rng.cauchy(0.0, 1.0) };
            let [a, b, c, d] = offsets.map(|offset| population.member(self.donors[index + offset]));
            let parent = population.member(index);
            let trial = self.trials.member_mut(index);
            if recipe.toward_best {
                mutate(trial, parent, scale.abs(), [(best, parent), (a, b), (c, d)]);
            } else {
                mutate(trial, c, scale.abs(), [(a, b)]);
            }
            cross(trial, parent, recipe.rate, Forcing::IfNoneWasTaken, rng);
            reflect(trial, space.bounds());
        }
    }

    fn select(&mut self) {
        let phase = &mut self.phase;
        self.population.select(&self.trials, |index, parent, trial| {
            let recipe = self.recipes[index];
            let succeeded = trial <= parent;
            phase.toward_best.record(recipe.toward_best, succeeded);
            phase.gaussian.record(recipe.gaussian, succeeded);
            phase.gains += gain(parent, trial);
            phase.gains_times_rates += gain(parent, trial) * recipe.rate;
            succeeded
        });
    }
}

impl Optimizer for Sansde {
    fn begin_phase(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.phase = Phase::default();
        self.population.refresh(space, rng)
    }

    fn step(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        let generation = self.phase.generation;
        let learns = generation > 0 && generation.is_multiple_of(LEARNING_PERIOD);
        if learns {
            self.learn_rate();
        }
        if generation.is_multiple_of(RATE_PERIOD) {
            self.draw_rates(rng);
        }
        vectorize(
            #[inline(always)]
            || self.make_trials(space, rng),
        );
        self.trials.evaluate(space)?;
        self.select();
        if learns {
            self.phase.toward_best.learn();
            self.phase.gaussian.learn();
        }
        self.phase.generation += 1;
        Ok(())
    }

    fn population(&mut self) -> Option<&mut Population> {
        Some(&mut self.population)
    }

    fn memory_need(&self, variables: usize, evaluations: u64) -> Result<Need, InputError> {
        Need::population_and_trials(self.population.size(), variables, evaluations)
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use approx::assert_relative_eq;
    use lsgo_core::{Bounds, Evaluator, FnProblem, Options};

    use super::*;
    use crate::search_alone;

    fn learned_rate(budget: u64, objective: fn(&[f64]) -> f64) -> f64 {
        let problem = FnProblem::new(Bounds::uniform(20, -5.0, 5.0).unwrap(), objective);
        let (mut sansde, options) = (Sansde::default(), Options::new(budget).seed(1));
        Evaluator::run(&problem, &options, |run, rng| search_alone(&mut sansde, run, rng)).unwrap();
        sansde.mean_rate
    }

    fn rastrigin(x: &[f64]) -> f64 {
        x.iter().map(|x| x * x - 10.0 * (TAU * x).cos()).sum()
    }

    #[test]
    fn the_crossover_rate_falls_on_a_separable_function_and_rises_on_a_coupled_one() {
        let coupled = |x: &[f64]| (1..=x.len()).map(|i| x[..i].iter().sum::<f64>().powi(2)).sum();
        assert!(learned_rate(20_000, rastrigin) < 0.3);
        assert!(learned_rate(20_000, coupled) > 0.7);
    }

    #[test]
    fn nothing_adapts_before_the_25th_generation() {
        assert_eq!(learned_rate(50 + 23 * 50 + 1, rastrigin), 0.5);
        assert_ne!(learned_rate(50 + 24 * 50 + 1, rastrigin), 0.5);
    }

    #[test]
    fn infinite_values_stay_out_of_the_adaptation() {
        let rate = learned_rate(20_000, |x| if x[0] > -4.0 { f64::INFINITY } else { rastrigin(x) });
        assert!(rate > 0.0 && rate < 0.5);
    }

    #[test]
    fn a_choice_follows_the_rates_of_success() {
        let mut choice = Choice::default();
        [(true, true), (true, true), (false, false)]
            .into_iter()
            .for_each(|(c, s)| choice.record(c, s));
        choice.learn();
        assert_relative_eq!(choice.probability, 0.75 / (0.75 + 1.0 / 3.0));
    }
}

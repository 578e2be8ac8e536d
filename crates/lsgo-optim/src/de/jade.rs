//! JADE with archive (Zhang and Sanderson, 2009), and its successor SHADE (Tanabe and Fukunaga, 2013).

use std::collections::VecDeque;

use lsgo_core::memory::Need;
use lsgo_core::{InputError, Optimizer, Population, Rng, Stop, Subspace, gain, vectorize};

use super::archive::Archive;
use super::operators::{Forcing, cross, mutate};
use crate::pick::pick_others;
use crate::repair::bisect;

/// The pairs of means that SHADE remembers.
const HISTORY: usize = 100;

lsgo_core::choices! {
    /// Whose rules JADE draws F and learns CR by.
    pub enum JadeVariant("variant") {
        /// An F above 1 is cut to 1, and the successful CR are averaged plainly.
        Standard = "standard",
        /// An F above 1 is drawn again, and the successful CR are weighted by their gains.
        Ccvil = "ccvil",
        /// SHADE: the means of the last 100 successful generations take the place of one pair of
        /// running means. Both are weighted by gains, p is random, and a tie replaces the parent.
        Shade = "shade",
    }
}

/// JADE: DE/current-to-pbest/1/bin, with F and CR drawn around means that follow the successes.
///
/// The means outlast a phase, and the archive does not.
#[derive(Debug, Clone)]
pub struct Jade {
    population: Population,
    variant: JadeVariant,
    best_share: f64,
    learning_rate: f64,
    /// The latest first.
    means: VecDeque<Recipe>,
    archive: Archive,
    trials: Population,
    recipes: Vec<Recipe>,
    ranking: Vec<usize>,
}

/// F and CR.
#[derive(Debug, Clone, Copy)]
struct Recipe {
    scale: f64,
    rate: f64,
}

const FIRST_MEAN: Recipe = Recipe { scale: 0.5, rate: 0.5 };

/// Sums over the trials of a generation that beat their parents.
#[derive(Default)]
struct Successes {
    scales: f64,
    squared_scales: f64,
    weights: f64,
    weighted_rates: f64,
}

impl Default for Jade {
    /// The standard variant with 50 members, p = 0.05 and c = 0.1.
    fn default() -> Self {
        Self {
            population: Population::new(50),
            variant: JadeVariant::Standard,
            best_share: 0.05,
            learning_rate: 0.1,
            means: VecDeque::new(),
            archive: Archive::default(),
            trials: Population::new(0),
            recipes: Vec::new(),
            ranking: Vec::new(),
        }
    }
}

lsgo_core::settings!(Jade {
    /// The number of members, NP, and the capacity of the archive.
    with_population(population: usize) in 3..;
    /// Whose rules apply.
    with_variant(variant: JadeVariant) in ..;
    /// The share of the members that trials are drawn toward, p. They are at least two.
    with_best_share(best_share: f64) in 0.0..=1.0;
    /// How far the means of F and CR move in a generation, c.
    with_learning_rate(learning_rate: f64) in 0.0..=1.0;
});

impl Jade {
    /// SHADE, with 100 members and p up to 0.2.
    pub fn shade() -> Self {
        Self {
            population: Population::new(100),
            variant: JadeVariant::Shade,
            best_share: 0.2,
            ..Self::default()
        }
    }

    fn is_shade(&self) -> bool {
        self.variant == JadeVariant::Shade
    }

    fn draw_recipe(&self, rng: &mut Rng) -> Recipe {
        let slot = if self.is_shade() { rng.below(HISTORY) } else { 0 };
        let mean = self.means.get(slot).unwrap_or(&FIRST_MEAN);
        let rate = rng.normal(mean.rate, 0.1).clamp(0.0, 1.0);
        loop {
            let scale = rng.cauchy(mean.scale, 0.1);
            if scale > 0.0 && (scale <= 1.0 || self.variant != JadeVariant::Ccvil) {
                return Recipe { scale: scale.min(1.0), rate };
            }
        }
    }

    /// Leaves the best members in the ranking.
    fn find_best(&mut self) {
        let values = self.population.values();
        let size = self.population.size();
        let count = ((self.best_share * size as f64).round() as usize).max(2);
        self.ranking.clear();
        self.ranking.extend(0..size);
        self.ranking.select_nth_unstable_by(count - 1, |&a, &b| values[a].total_cmp(&values[b]));
        self.ranking.truncate(count);
        if self.is_shade() {
            self.ranking.sort_unstable_by(|&a, &b| values[a].total_cmp(&values[b]));
        }
    }

    #[inline(always)]
    fn make_trials(&mut self, space: &Subspace<'_>, rng: &mut Rng) {
        let population = &self.population;
        let size = self.population.size();
        let donors = size + self.archive.len();
        self.trials.match_shape(population);
        self.recipes.clear();
        for index in 0..size {
            let recipe = self.draw_recipe(rng);
            let leaders = if self.variant == JadeVariant::Shade {
                2 + rng.below(self.ranking.len() - 1)
            } else {
                self.ranking.len()
            };
            let best = population.member(self.ranking[rng.below(leaders)]);
            let [first] = pick_others(size, index, rng);
            let second = loop {
                match rng.below(donors) {
                    other if other >= size => break self.archive.get(other - size),
                    other if other != index && other != first => break population.member(other),
                    _ => {}
                }
            };
            let parent = population.member(index);
            let trial = self.trials.member_mut(index);
            let differences = [(best, parent), (population.member(first), second)];
            mutate(trial, parent, recipe.scale, differences);
            cross(trial, parent, recipe.rate, Forcing::Always, rng);
            bisect(trial, parent, space.bounds());
            self.recipes.push(recipe);
        }
    }

    fn select(&mut self, rng: &mut Rng) -> Successes {
        let mut successes = Successes::default();
        self.archive.begin_generation();
        for (index, &Recipe { scale, rate }) in self.recipes.iter().enumerate() {
            let parent = self.population.values()[index];
            let trial = self.trials.values()[index];
            if trial < parent {
                self.archive.offer(self.population.member(index), rng);
                self.population.replace(index, self.trials.member(index), trial);
                let weight =
                    if self.variant == JadeVariant::Standard { 1.0 } else { gain(parent, trial) };
                let weighted_scale =
                    if self.variant == JadeVariant::Shade { weight * scale } else { scale };
                successes.scales += weighted_scale;
                successes.squared_scales += weighted_scale * scale;
                successes.weights += weight;
                successes.weighted_rates += weight * rate;
            } else if trial == parent && self.variant == JadeVariant::Shade {
                self.population.replace(index, self.trials.member(index), trial);
            }
        }
        successes
    }

    fn learn(&mut self, successes: &Successes) {
        let lehmer_mean = successes.squared_scales / successes.scales;
        let mean_rate = successes.weighted_rates / successes.weights;
        // Both are NaN if nothing succeeded.
        if !self.is_shade() {
            self.means.resize(1, FIRST_MEAN);
            let Recipe { scale, rate } = &mut self.means[0];
            for (mean, observed) in [(scale, lehmer_mean), (rate, mean_rate)] {
                *mean += if observed.is_finite() {
                    self.learning_rate * (observed - *mean)
                } else {
                    0.0
                };
            }
        } else if (lehmer_mean + mean_rate).is_finite() {
            self.means.truncate(HISTORY - 1);
            self.means.push_front(Recipe { scale: lehmer_mean, rate: mean_rate });
        }
    }
}

impl Optimizer for Jade {
    fn begin_phase(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.archive.reset(self.population.size(), space.dimension());
        self.population.refresh(space, rng)
    }

    fn step(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.find_best();
        vectorize(
            #[inline(always)]
            || self.make_trials(space, rng),
        );
        self.trials.evaluate(space)?;
        let successes = self.select(rng);
        self.learn(&successes);
        Ok(())
    }

    fn population(&mut self) -> Option<&mut Population> {
        Some(&mut self.population)
    }

    fn memory_need(&self, variables: usize, evaluations: u64) -> Result<Need, InputError> {
        /// The first members and two generations, whose successes about fill the archive.
        const BATCHES_TO_FILL: u64 = 3;
        let members = self.population.size();
        let need = Need::population_and_trials(members, variables, evaluations)?;
        let is_filled = evaluations / BATCHES_TO_FILL >= members as u64;
        Ok(need + Need::matrix(members, variables).times(u64::from(is_filled)))
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    #[test]
    fn the_means_move_a_tenth_of_the_way_to_the_successes() {
        let mut jade = Jade::default();
        // F of 0.2 and 0.6, whose Lehmer mean is 0.5; CR of 0.9 and 0.7.
        let (scales, squared_scales) = (0.8, 0.4);
        jade.learn(&Successes { scales, squared_scales, weights: 2.0, weighted_rates: 1.6 });
        jade.learn(&Successes::default());
        assert_relative_eq!(jade.means[0].scale, 0.5);
        assert_relative_eq!(jade.means[0].rate, 0.53);
    }

    #[test]
    fn only_the_standard_variant_piles_scales_up_at_one() {
        let ones = |variant| {
            let (jade, mut rng) = (Jade::default().with_variant(variant).unwrap(), Rng::new(1));
            (0..10_000).filter(|_| jade.draw_recipe(&mut rng).scale == 1.0).count()
        };
        // Each tail beyond five scales holds 0.0628, and the lower one is drawn again.
        assert!(ones(JadeVariant::Standard).abs_diff(670) < 80);
        assert_eq!(ones(JadeVariant::Ccvil), 0);
    }
}

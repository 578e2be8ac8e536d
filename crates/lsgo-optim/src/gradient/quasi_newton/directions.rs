//! The directions that an iteration searches along.

use super::QuasiNewton;
use crate::gradient::bounded::confine;
use crate::gradient::memory::SHORT;
use crate::search::Site;
use crate::sums::dot;

/// A way to turn the gradient into a direction.
#[derive(Debug, Clone, Copy)]
struct Recipe {
    /// The latest pairs that it uses. A long memory is far better where the curvature stays, and a
    /// short one where it changes.
    depth: usize,
    /// Whether each variable is scaled by its own curvature, and not by its region.
    is_scaled: bool,
}

const RECIPES: [Recipe; 4] = [
    Recipe { depth: usize::MAX, is_scaled: false },
    Recipe { depth: usize::MAX, is_scaled: true },
    Recipe { depth: SHORT, is_scaled: false },
    Recipe { depth: 4 * SHORT, is_scaled: true },
];

/// The recipe that won last is challenged by one more for every so many variables, since lines are
/// cheap beside a long gradient. On fewer, it is challenged in one iteration in so many.
const VARIABLES_PER_CHALLENGER: usize = 50;
const CONTEST: usize = 3;

/// The longest step that is tried at first, as a share of the region.
const LONGEST_STEP: f64 = 0.4;

/// The champion's step is solved for within the bounds with at most so many products with its memory,
/// which hold at most so many numbers.
const MAX_PRODUCTS: usize = 256;
const MAX_PRODUCT_ENTRIES: usize = 4_000_000;

/// Those products go through at most so many pairs in all: about 20 µs for each call of the gradient.
const MAX_PAIR_PRODUCTS: usize = 30_000;

impl QuasiNewton {
    /// Opens the lines of the champion and its challengers, as far as they lead downhill.
    pub(super) fn aim(&mut self, site: &Site<'_>) {
        let n = self.point.len();
        let [mut downhill, mut diagonal] = std::mem::take(&mut self.work);
        for (j, entry) in downhill.iter_mut().enumerate() {
            *entry = if self.is_held(j, site) { 0.0 } else { -self.gradient[j] };
        }
        self.differences.rate_signal(&downhill, &self.units);
        self.line_search.clear();
        self.recipes.clear();
        let is_contested = self.iterations < CONTEST || self.iterations.is_multiple_of(CONTEST);
        let wanted = 1 + (n / VARIABLES_PER_CHALLENGER).max(usize::from(is_contested));
        self.iterations += 1;
        let first = self.challenger + 1;
        let challengers = (first..first + RECIPES.len()).map(|index| index % RECIPES.len());
        for index in [self.champion].into_iter().chain(challengers) {
            if self.recipes.len() < wanted && self.is_new(RECIPES[index]) {
                self.write_diagonal(RECIPES[index], &downhill, &mut diagonal);
                if self.open_line(RECIPES[index], &downhill, &diagonal, site) {
                    self.recipes.push(index);
                }
                if index != self.champion {
                    self.challenger = index;
                }
            }
        }
        if self.iterations == 1 {
            self.open_even_line(&mut downhill, &mut diagonal, site);
        }
        self.work = [downhill, diagonal];
    }

    /// Before any curvature across variables is known, equal steps in all are as good a guess.
    fn open_even_line(&mut self, downhill: &mut [f64], diagonal: &mut [f64], site: &Site<'_>) {
        self.write_diagonal(RECIPES[0], downhill, diagonal);
        let n = downhill.len() as f64;
        let mean: f64 = downhill.iter().map(|slope| slope.abs() / n).sum();
        for slope in downhill.iter_mut().filter(|slope| **slope != 0.0) {
            *slope = mean.copysign(*slope);
        }
        if self.open_line(RECIPES[0], downhill, diagonal, site) {
            self.recipes.push(0);
        }
    }

    /// Whether the `recipe` gives another direction than those that have a line.
    fn is_new(&self, recipe: Recipe) -> bool {
        let pairs = |recipe: Recipe| recipe.depth.min(self.memory.len());
        let is_like =
            |other: Recipe| other.is_scaled == recipe.is_scaled && pairs(other) == pairs(recipe);
        (self.differences.has_curvatures || !recipe.is_scaled)
            && !self.recipes.iter().any(|&index| is_like(RECIPES[index]))
    }

    /// The inverse curvatures, or else their mean along the way `downhill`.
    fn write_diagonal(&self, recipe: Recipe, downhill: &[f64], diagonal: &mut [f64]) {
        for (j, entry) in diagonal.iter_mut().enumerate() {
            *entry =
                (self.differences.unit_steps[j] / self.units[j]).powi(2).max(f64::MIN_POSITIVE);
        }
        if !recipe.is_scaled {
            let steepest = downhill.iter().fold(0.0, |most: f64, slope| most.max(slope.abs()));
            let weights = || downhill.iter().map(|slope| (slope / steepest).powi(2));
            let known = || weights().zip(&*diagonal).filter(|(_, d)| **d > f64::MIN_POSITIVE);
            let curvature: f64 = known().map(|(weight, d)| weight / d).sum();
            let inverse = known().map(|(weight, _)| weight).sum::<f64>() / curvature;
            diagonal.fill(if inverse.is_normal() { inverse } else { steepest.recip() });
        }
    }

    fn find_direction(
        &mut self,
        recipe: Recipe,
        direction: &mut Vec<f64>,
        downhill: &[f64],
        diagonal: &[f64],
        site: &Site<'_>,
    ) {
        let n = downhill.len();
        let is_held = |this: &Self, j: usize| downhill[j] == 0.0 && this.is_held(j, site);
        let held = (0..n).filter(|&j| is_held(self, j)).count();
        let products = MAX_PRODUCTS.min(MAX_PRODUCT_ENTRIES / n);
        // Under noise the model is too rough to be worth solving exactly.
        let is_trusted = self.recipes.is_empty() && self.memory.len() > 0 && !site.is_noisy();
        downhill.clone_into(direction);
        if !is_trusted || !(1..=products).contains(&held) {
            self.memory.apply(direction, diagonal, recipe.depth);
            (0..n).filter(|&j| is_held(self, j)).for_each(|j| direction[j] = 0.0);
            return;
        }
        let depth = recipe.depth.min(MAX_PAIR_PRODUCTS / held);
        direction.iter_mut().zip(&self.gradient).for_each(|(entry, slope)| *entry = -slope);
        self.memory.apply(direction, diagonal, depth);
        let room = |j: usize| {
            let (lower, upper) = site.bounds(j);
            ((lower - self.point[j]) / self.units[j], (upper - self.point[j]) / self.units[j])
        };
        confine(direction, room, products, |vector| self.memory.apply(vector, diagonal, depth));
    }

    fn open_line(
        &mut self,
        recipe: Recipe,
        downhill: &[f64],
        diagonal: &[f64],
        site: &Site<'_>,
    ) -> bool {
        let mut direction = std::mem::take(&mut self.line_search.spare().direction);
        self.find_direction(recipe, &mut direction, downhill, diagonal, site);
        let share = |(j, entry): (usize, &f64)| entry.abs() * self.units[j] / site.width(j);
        let longest = direction.iter().enumerate().map(share).fold(0.0, f64::max);
        let shortening = (LONGEST_STEP / longest).min(1.0);
        direction.iter_mut().for_each(|entry| *entry *= shortening);
        let slope = dot(&direction, &self.gradient);
        let line = self.line_search.spare();
        line.direction = direction;
        line.open(self.value, slope);
        if slope < 0.0 {
            self.line_search.keep();
        }
        slope < 0.0
    }
}

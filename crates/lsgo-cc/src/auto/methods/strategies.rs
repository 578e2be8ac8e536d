//! Evolution strategies, with first steps that are wide or fine.

use lsgo_core::{Bounds, Rng};
use lsgo_optim::{EvolutionStrategy, Model, Site};

use super::{Launch, Launched, MAX_FULL};

/// A whole covariance takes so many evaluations for each of its entries to learn. It is learned if
/// the run has had as many, or if the site has at most so many variables.
const LEARNING_COST: u64 = 10;
const ALWAYS_FULL: usize = 100;

/// The samples of a generation stop growing at so many numbers.
const MAX_ENTRIES: usize = 1_000_000;

/// The samples of a wide strategy grow so many times with each attempt, as far as this many
/// generations for each variable, and as many again for a hundred more, cost no more than the run so far.
const GROWTH: f64 = 4.0;
const GENERATIONS: u64 = 10;

/// A wide strategy learns its shape this slowly, so that it follows the trend and not the ripples.
const WIDE_LEARNING: f64 = 0.05;

/// Every so many wide strategies start afresh, halfway to the middle. The deviations of those and of
/// the others, as shares of the region.
const AFRESH: usize = 4;
const WIDE_STEPS: [f64; 2] = [0.25, 0.1];

/// Every other wide strategy looks beyond a region that is less than the bounds, each time so many
/// times farther.
const BEYOND: f64 = 10.0;

/// A fine strategy starts with steps that each rise by so many times the noise, but are at most this
/// share of the region. Later ones may have up to so many doublings of the usual samples.
const FINE_RISE: f64 = 3.0;
const LONGEST_FINE_STEP: f64 = 0.05;
const MAX_DOUBLINGS: usize = 2;

/// Long steps and ever more samples see through many small basins to the trend.
pub(super) fn wide(site: &Site<'_>, launch: Launch, _: &mut Rng) -> Launched {
    if launch.is_tile {
        return None;
    }
    let n = site.dimension();
    let usual = EvolutionStrategy::usual_population(n);
    let affordable = launch.evaluations / (GENERATIONS * (n as u64 + 100));
    let grown = usual as f64 * GROWTH.powf(launch.attempt as f64 + 1.0);
    let samples = (grown as usize).min(affordable as usize).max(usual);

    let is_odd = !launch.attempt.is_multiple_of(2);
    let widening = if is_odd { BEYOND.powf(launch.attempt.div_ceil(2) as f64) } else { 1.0 };
    let region = region(site, widening)?;
    let mut point: Vec<f64> = site.incumbent().collect();
    let is_afresh = launch.attempt.is_multiple_of(AFRESH);
    if is_afresh {
        point.iter_mut().zip(region.center()).for_each(|(x, middle)| *x = x.midpoint(middle));
    }
    let scales = shares_of(&region, WIDE_STEPS[usize::from(!is_afresh)]);
    let strategy = strategy(site, launch)?.with_learning_limit(WIDE_LEARNING).ok()?;
    start(&strategy, samples, &point, scales, region)
}

/// Steps just above the noise go on where differences drown in it.
pub(super) fn fine(site: &Site<'_>, launch: Launch, rng: &mut Rng) -> Launched {
    if !site.is_noisy() {
        return None;
    }
    let region = region(site, 1.0)?;
    let rise = FINE_RISE * site.noise(site.value());
    let mut scales = shares_of(&region, LONGEST_FINE_STEP);
    for (j, scale) in scales.iter_mut().enumerate() {
        *scale = site.step(j, rise).map_or(*scale, |step| step.min(*scale));
    }
    let doublings = rng.below(1 + launch.attempt.min(MAX_DOUBLINGS));
    let samples = EvolutionStrategy::usual_population(site.dimension()) << doublings;
    let point: Vec<f64> = site.incumbent().collect();
    start(&strategy(site, launch)?, samples, &point, scales, region)
}

fn start(
    strategy: &EvolutionStrategy,
    samples: usize,
    point: &[f64],
    scales: Vec<f64>,
    region: Bounds,
) -> Launched {
    const LEAST_SAMPLES: usize = 8;
    let samples = samples.min((MAX_ENTRIES / point.len()).max(LEAST_SAMPLES));
    Some(Box::new(strategy.distribution(samples, point, scales, region).ok()?))
}

/// Where a whole covariance is too dear, both cheap models take turns.
fn strategy(site: &Site<'_>, launch: Launch) -> Option<EvolutionStrategy> {
    let n = site.dimension();
    let can_learn = n <= MAX_FULL && LEARNING_COST * (n * n) as u64 <= launch.evaluations;
    let model = if launch.is_separable {
        Model::Diagonal
    } else if can_learn || n <= ALWAYS_FULL {
        Model::Full
    } else if launch.attempt.is_multiple_of(2) {
        Model::LimitedMemory
    } else {
        Model::Diagonal
    };
    EvolutionStrategy::default().with_model(model).ok()
}

/// The site's region, so many times wider as far as the bounds allow.
fn region(site: &Site<'_>, widening: f64) -> Option<Bounds> {
    let widened = |j: usize| {
        let (lower, upper) = site.bounds(j);
        let (low, high) = site.region(j);
        let margin = (widening - 1.0) * (high - low) / 2.0;
        ((low - margin).max(lower), (high + margin).min(upper))
    };
    let (lower, upper): (Vec<_>, Vec<_>) = (0..site.dimension()).map(widened).unzip();
    Bounds::new(lower, upper).ok()
}

fn shares_of(region: &Bounds, share: f64) -> Vec<f64> {
    region
        .lower()
        .iter()
        .zip(region.upper())
        .map(|(lower, upper)| share * (upper - lower))
        .collect()
}

//! Basin hopping: some variables are thrown elsewhere, and L-BFGS descends from there.

use lsgo_core::Rng;
use lsgo_optim::Site;

use super::{Launch, Launched, quasi_newton};

/// The deviation of a throw, as a share of the region: the longest, and the factor on it for the
/// shortest throw of all variables.
const LONGEST: f64 = 0.4;
const SHORTEST: f64 = 0.03;

/// In a main group, the descent costs the same however few are thrown. So that has only this chance.
/// Otherwise the hop starts afresh with the second chance, or else shakes all variables.
const THROW: f64 = 0.15;
const AFRESH: f64 = 0.3;

/// The range of a shake's deviation, and of the box that a fresh start is drawn from, as shares of
/// the region.
const SHAKES: [f64; 2] = [0.075, 0.25];
const FRESH_BOX: f64 = 0.05;

pub(super) fn hop(site: &Site<'_>, launch: Launch, rng: &mut Rng) -> Launched {
    if !launch.is_main || rng.chance(THROW) {
        return Some(Box::new(quasi_newton(site).starting_at(throw(site, rng))));
    }
    let point = if rng.chance(AFRESH) { near_middle(site, rng) } else { shake(site, rng) };
    Some(Box::new(quasi_newton(site).starting_at(point).in_haste()))
}

/// Moves a few variables far, or all of them a little, or anything between.
pub(in crate::auto) fn throw(site: &Site<'_>, rng: &mut Rng) -> Vec<f64> {
    let n = site.dimension();
    let breadth = rng.uniform();
    let count = (n as f64).powf(breadth).round();
    let deviation = LONGEST * SHORTEST.powf(breadth * rng.uniform());
    let first = rng.below(n);
    // Variables that stand next to each other often describe one thing.
    let is_together = rng.chance(0.5);
    let mut point: Vec<f64> = site.incumbent().collect();
    for (j, x) in point.iter_mut().enumerate() {
        let is_thrown = match is_together {
            true => (j + n - first) % n < count as usize,
            false => j == first || rng.chance(count / n as f64),
        };
        if is_thrown {
            let (lower, upper) = site.region(j);
            *x = rng.normal(*x, deviation * (upper - lower));
            if !(lower..=upper).contains(x) {
                *x = (lower + rng.uniform() * (upper - lower)).min(upper);
            }
        }
    }
    point
}

/// Moves all variables, and reflects them at the sides of the region.
pub(in crate::auto) fn shake(site: &Site<'_>, rng: &mut Rng) -> Vec<f64> {
    let deviation = SHAKES[0] * (SHAKES[1] / SHAKES[0]).powf(rng.uniform());
    let shaken = |j: usize| {
        let (lower, upper) = site.region(j);
        let x = rng.normal(site.coordinate(j), deviation * (upper - lower));
        (2.0 * x.clamp(lower, upper) - x).clamp(lower, upper)
    };
    (0..site.dimension()).map(shaken).collect()
}

fn near_middle(site: &Site<'_>, rng: &mut Rng) -> Vec<f64> {
    let draw = |j: usize| {
        let (lower, upper) = site.region(j);
        lower.midpoint(upper) + FRESH_BOX * (rng.uniform() - 0.5) * (upper - lower)
    };
    (0..site.dimension()).map(draw).collect()
}

//! Basin hopping: some variables are thrown elsewhere, and L-BFGS descends from there.

use lsgo_core::Rng;
use lsgo_optim::Site;

use super::{Launch, Launched, quasi_newton};

/// The deviation of a throw, as a share of the region: the longest, and the factor on it for the
/// shortest throw of all variables.
const LONGEST: f64 = 0.4;
const SHORTEST: f64 = 0.03;

/// Moves a few variables far, or all of them a little, or anything between.
pub(super) fn hop(site: &Site<'_>, _: Launch, rng: &mut Rng) -> Launched {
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
    Some(Box::new(quasi_newton(site).starting_at(point)))
}

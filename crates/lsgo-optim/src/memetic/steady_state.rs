//! The steady-state genetic algorithm of MA-SW-Chains.

use lsgo_core::{Bounds, Population, Rng, vectorize};

use crate::pick::pick_others;
use crate::repair::clip;
use crate::sums::squared_distance;

/// Writes the child of a random member and the farthest of three others, by BLX-0.5. With
/// probability `mutation`, one of its coordinates then gets the breeder GA's mutation.
pub(super) fn breed(
    population: &Population,
    mutation: f64,
    bounds: &Bounds,
    child: &mut [f64],
    rng: &mut Rng,
) {
    let n = child.len();
    let first = rng.below(population.size());
    let mates = pick_others::<3>(population.size(), first, rng).map(|mate| population.member(mate));
    let a = &population.member(first)[..n];
    let nearness = mates.map(|mate| -squared_distance(a, mate));
    let b = &mates[lsgo_core::index_of_min(&nearness)][..n];
    let noise = rng.noise();
    vectorize(
        #[inline(always)]
        || {
            (0..n)
                .for_each(|j| child[j] = a[j] + (2.0 * noise.uniforms(j)[0] - 0.5) * (b[j] - a[j]))
        },
    );
    if rng.chance(mutation) {
        let at = rng.below(n);
        let sign = if rng.chance(0.5) { 0.1 } else { -0.1 };
        let size: f64 = (0..16).filter(|_| rng.chance(1.0 / 16.0)).map(|k| 0.5f64.powi(k)).sum();
        child[at] += sign * size * (bounds.upper()[at] - bounds.lower()[at]);
    }
    clip(child, bounds);
}

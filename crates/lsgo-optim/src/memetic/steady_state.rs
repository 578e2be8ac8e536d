//! The steady-state genetic algorithm of MA-SW-Chains.

use lsgo_core::{Bounds, Population, Rng, vectorize};

use crate::pick::pick_others;
use crate::repair::clip;

/// Writes the child of a random member and the farthest of three others, by BLX-0.5. With
/// probability `mutation`, one of its coordinates then gets the breeder GA's mutation.
pub(super) fn breed(
    population: &Population,
    mutation: f64,
    bounds: &Bounds,
    child: &mut [f64],
    rng: &mut Rng,
) {
    let (n, first) = (child.len(), rng.below(population.size()));
    let mates = pick_others::<3>(population.size(), first, rng).map(|mate| population.member(mate));
    let a = &population.member(first)[..n];
    let nearness = mates.map(|mate| -squared_distance(a, mate));
    let (b, noise) = (&mates[lsgo_core::index_of_min(&nearness)][..n], rng.noise());
    vectorize(
        #[inline(always)]
        || {
            (0..n)
                .for_each(|j| child[j] = a[j] + (2.0 * noise.uniforms(j)[0] - 0.5) * (b[j] - a[j]))
        },
    );
    if rng.chance(mutation) {
        let (at, sign) = (rng.below(n), if rng.chance(0.5) { 0.1 } else { -0.1 });
        let size: f64 = (0..16).filter(|_| rng.chance(1.0 / 16.0)).map(|k| 0.5f64.powi(k)).sum();
        child[at] += sign * size * (bounds.upper()[at] - bounds.lower()[at]);
    }
    clip(child, bounds);
}

pub(super) fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    // Eight sums side by side do not wait for each other.
    let mut sums = [0.0; 8];
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        (0..8).for_each(|lane| sums[lane] += (a[lane] - b[lane]).powi(2));
    }
    a_rest.iter().zip(b_rest).map(|(a, b)| (a - b).powi(2)).chain(sums).sum()
}

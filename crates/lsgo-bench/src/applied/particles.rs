//! Energies that are sums over all pairs of particles.

use std::f64::consts::PI;
use std::sync::Arc;

use lsgo_core::{Bounds, Rng, SumOfTerms};

use super::{Built, item, squared_distance};

/// The particles in a bunch. A term holds the pairs between two bunches, or within one.
const BUNCH: usize = 12;

/// The share of the square that the circles would cover if they did not overlap.
const DENSITY: f64 = 0.88;

/// Adds `energy`(i, j, squared distance) for each pair of particles, of `SIZE` coordinates each.
fn add_pairs<const SIZE: usize>(
    sum: &mut SumOfTerms<'static>,
    dimension: usize,
    energy: impl Fn(usize, usize, f64) -> f64 + Clone + Send + Sync + 'static,
) -> Result<(), lsgo_core::InputError> {
    let variables =
        |bunch: usize| bunch * BUNCH * SIZE..((bunch + 1) * BUNCH * SIZE).min(dimension);
    let bunches = dimension.div_ceil(BUNCH * SIZE);
    for (first, second) in
        (0..bunches).flat_map(|second| (0..=second).map(move |first| (first, second)))
    {
        let (energy, is_within) = (energy.clone(), first == second);
        let reads = variables(first).chain(variables(second).filter(|_| !is_within));
        sum.add(reads, move |x| {
            let (earlier, later) = if is_within { (x, x) } else { x.split_at(BUNCH * SIZE) };
            let mut total = 0.0;
            for j in 0..later.len().div_ceil(SIZE) {
                let (here, partners) = (item::<SIZE>(later, j), if is_within { j } else { BUNCH });
                for (i, &there) in earlier.as_chunks().0[..partners].iter().enumerate() {
                    total += energy(
                        first * BUNCH + i,
                        second * BUNCH + j,
                        squared_distance(here, there),
                    );
                }
            }
            total
        })?;
    }
    Ok(())
}

/// Σ (r⁻¹² − 2r⁻⁶) over the pairs of N atoms, in a cube of side 1.6·∛N that the box is scaled to.
pub(super) fn lennard_jones(bounds: Bounds, _: &mut Rng) -> Built {
    let (dimension, mut sum) = (bounds.dimension(), SumOfTerms::new(bounds));
    let scale = 0.8 * libm::cbrt(dimension.div_ceil(3) as f64);
    add_pairs::<3>(&mut sum, dimension, move |_, _, squared| {
        let attraction = (scale * scale * squared).powi(3).recip();
        attraction * (attraction - 2.0)
    })?;
    Ok(Box::new(sum))
}

/// The squared overlaps of circles with each other and with the walls. Radii differ up to twofold.
pub(super) fn circle_packing(bounds: Bounds, rng: &mut Rng) -> Built {
    let (dimension, mut sum) = (bounds.dimension(), SumOfTerms::new(bounds));
    let sizes: Vec<f64> = (0..dimension.div_ceil(2)).map(|_| 1.0 + rng.uniform()).collect();
    let scale = (4.0 * DENSITY / sizes.iter().map(|size| PI * size * size).sum::<f64>()).sqrt();
    let radii: Arc<[f64]> = sizes.iter().map(|size| scale * size).collect();
    for (circle, &radius) in radii.iter().enumerate() {
        let beyond_walls =
            move |x: &[f64]| x.iter().map(|x| (x.abs() + radius - 1.0).max(0.0).powi(2)).sum();
        sum.add(2 * circle..(2 * circle + 2).min(dimension), beyond_walls)?;
    }
    add_pairs::<2>(&mut sum, dimension, move |i, j, squared| match radii[i] + radii[j] {
        reach if squared < reach * reach => (reach - squared.sqrt()).powi(2),
        _ => 0.0,
    })?;
    Ok(Box::new(sum))
}

//! Rudin, Osher and Fatemi's model of a clean image.

use lsgo_core::{Bounds, Rng, SumOfTerms};

use super::{Built, squared_distance};

const DISCS: usize = 4;
const NOISE: f64 = 0.2;
const SMOOTHING: f64 = 0.25;

/// Half the squared distance from a noisy picture of some discs, plus the absolute differences
/// between neighboring pixels. It is convex, and its minimum lies on many kinks.
pub(super) fn total_variation(bounds: Bounds, rng: &mut Rng) -> Built {
    let (pixels, mut sum) = (bounds.dimension(), SumOfTerms::new(bounds));
    let width = pixels.isqrt();
    let discs = [(); DISCS].map(|()| {
        ([rng.uniform(), rng.uniform()], 0.15 + 0.2 * rng.uniform(), 2.0 * rng.uniform() - 1.0)
    });
    for pixel in 0..pixels {
        let place = [pixel % width, pixel / width].map(|at| at as f64 / width as f64);
        let covering = discs
            .iter()
            .find(|(center, radius, _)| squared_distance(place, *center) < radius * radius);
        let observed = rng.normal(covering.map_or(-0.5, |disc| disc.2), NOISE);
        let neighbors = [((pixel + 1) % width != 0).then_some(pixel + 1), Some(pixel + width)];
        sum.add(
            [pixel]
                .into_iter()
                .chain(neighbors.into_iter().flatten().filter(|&other| other < pixels)),
            move |x| {
                0.5 * (x[0] - observed).powi(2)
                    + SMOOTHING * x[1..].iter().map(|other| (x[0] - other).abs()).sum::<f64>()
            },
        )?;
    }
    Ok(Box::new(sum))
}

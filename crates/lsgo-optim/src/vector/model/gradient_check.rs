//! A given gradient against differences of the values.

use lsgo_core::{Evaluator, Rng, Stop};

use super::noise::{Noise, random_direction};
use super::space::{Sample, Space};
use crate::sums::dot;

/// The check is made so far from the start, where symmetry may hide an error, and with steps of this
/// length. Both are shares of the variables' sizes.
const DISPLACEMENT: f64 = 1e-2;
const STEP: f64 = 1e-5;

/// An error is told if it is more than this share of the gradient, and so many times what the
/// differences themselves are unsure of.
const TOLERANCE: f64 = 1e-4;
const CERTAINTY: f64 = 10.0;

/// The gradient's error as a share of its size, if it is wrong near `start`.
pub(super) fn gradient_error(
    start: &Sample,
    noise: &Noise,
    space: &mut Space,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
) -> Result<Option<f64>, Stop> {
    let displacement = random_direction(&start.x, DISPLACEMENT, space, rng);
    let base = space.sample(space.walk(&start.x, &displacement, 1.0), evaluator)?;
    let direction = random_direction(&base.x, 3.0 * STEP.max(noise.relative.cbrt()), space, rng);
    let points = [1.0, 2.0, 3.0].map(|steps| space.walk(&base.x, &direction, steps / 3.0));
    let mut rises = [0.0; 3];
    let changes = |index: usize| points[index].iter().copied().enumerate();
    space
        .probe(&base.x, 3, changes, evaluator, |index, rows| rises[index] = rows[0] - base.value)?;

    // The slope along the direction by a parabola, and what a third point changes in that.
    let measured = 3.0 * (2.0 * rises[0] - rises[1] / 2.0);
    let third_difference = rises[2] - 3.0 * (rises[1] - rises[0]);
    let doubt = third_difference.abs() + 3.0 * noise.at(0, base.value);
    let parts: Vec<f64> = base.gradient.iter().zip(&direction).map(|(g, d)| g * d).collect();
    let size = dot(&parts, &parts).sqrt().max(measured.abs());
    let error = (parts.iter().sum::<f64>() - measured).abs();
    Ok((error > TOLERANCE * size + CERTAINTY * doubt).then_some(error / size))
}

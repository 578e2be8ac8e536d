//! Regression with one hidden layer.

use lsgo_core::{Bounds, FnProblem, Rng};

use super::{Built, item};

const SAMPLES: usize = 96;
const WEIGHT_DECAY: f64 = 1e-6;

/// The mean squared error at random inputs u in [−1, 1]³, for the target sin(3u₀)·u₁ + exp(−4u₂²).
/// A neuron is its output weight, three input weights and a bias, and fires z / √(1 + z²).
pub(super) fn fitting(bounds: Bounds, rng: &mut Rng) -> Built {
    let inputs: [[f64; SAMPLES]; 3] =
        [(); 3].map(|()| [(); SAMPLES].map(|()| 2.0 * rng.uniform() - 1.0));
    let [u, v, w] = inputs;
    let targets: [f64; SAMPLES] =
        std::array::from_fn(|k| libm::sin(3.0 * u[k]) * v[k] + libm::exp(-4.0 * w[k] * w[k]));
    Ok(Box::new(FnProblem::new(bounds, move |x| {
        let mut errors = targets;
        for [output, a, b, c, bias] in (0..x.len().div_ceil(5)).map(|neuron| item(x, neuron)) {
            for k in 0..SAMPLES {
                let z = a * u[k] + b * v[k] + c * w[k] + bias;
                errors[k] -= output * z / (1.0 + z * z).sqrt();
            }
        }
        let squares = |numbers: &[f64]| numbers.iter().map(|number| number * number).sum::<f64>();
        squares(&errors) / SAMPLES as f64 + WEIGHT_DECAY * squares(x)
    })))
}

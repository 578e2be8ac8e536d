//! An equilibrium and an inverse problem.

use std::f64::consts::PI;

use lsgo_core::{Bounds, Rng};

use super::{Built, Posed, between, groups, square, sum_of_squares};

/// The energy of unequal weights that stiff springs join into a chain between (0, 0) and (1, 0).
/// Each joint is its two coordinates. The chain starts as a V, in which no spring is stretched.
pub(super) fn hanging_chain(n: usize, rng: &mut Rng) -> Built {
    const LENGTH: f64 = 1.5;
    /// The force that would double the length. The whole chain weighs about 1.
    const STIFFNESS: f64 = 100.0;
    const REACH: f64 = 5.0;
    let joints = n.div_ceil(2);
    let links = (joints + 1) as f64;
    let rest_length = LENGTH / links;
    let weights: Vec<f64> = (0..joints).map(|_| between(0.5, 1.5, rng) / links).collect();
    let slope = (square(LENGTH) - 1.0).sqrt();
    let on_the_v = |joint: usize| {
        let across = joint as f64 / links;
        [across, -slope * across.min(1.0 - across)]
    };
    let start = (1..=joints).flat_map(on_the_v).take(n).collect();
    let spring = move |from: [f64; 2], to: [f64; 2]| {
        let length = sum_of_squares([to[0] - from[0], to[1] - from[1]]).sqrt();
        0.5 * STIFFNESS * square(length - rest_length) / rest_length
    };
    Posed::around(start, REACH, move |coordinates| {
        let mut energy = 0.0;
        let mut previous = [0.0, 0.0];
        for (joint, weight) in groups(coordinates, [0.0; 2]).zip(&weights) {
            energy += spring(previous, joint) + weight * joint[1];
            previous = joint;
        }
        energy + spring(previous, [1.0, 0.0])
    })
}

/// The conductivity of each piece of a rod, from noisy temperatures in two experiments. The value
/// is χ² and a penalty on jumps of the conductivity's logarithm.
pub(super) fn conductivities(n: usize, rng: &mut Rng) -> Built {
    const NOISE: f64 = 0.002;
    const SMOOTHING: f64 = 0.2;
    const WAVES: usize = 4;
    /// The heat that enters at the near end, and the heat that is made along the whole rod.
    const EXPERIMENTS: [(f64, f64); 2] = [(1.0, 0.0), (0.0, 2.0)];
    let piece = 1.0 / n as f64;
    // The far end is held at 0, and each piece conducts all the heat that has entered before it.
    let temperatures = move |conductivities: &[f64]| {
        let mut temperatures = Vec::with_capacity(EXPERIMENTS.len() * n);
        for (inflow, heating) in EXPERIMENTS {
            let mut temperature = 0.0;
            for (at, conductivity) in conductivities.iter().enumerate().rev() {
                let flux = inflow + heating * piece * (at as f64 + 0.5);
                temperature += piece * flux / conductivity;
                temperatures.push(temperature);
            }
        }
        temperatures
    };
    let amplitudes = [(); WAVES].map(|()| between(-0.7, 0.7, rng));
    let true_conductivity = |at: usize| {
        let angle = PI * piece * (at as f64 + 0.5);
        let wave = |k: usize| amplitudes[k] * libm::cos((k + 1) as f64 * angle);
        libm::exp((0..WAVES).map(wave).sum())
    };
    let truth: Vec<f64> = (0..n).map(true_conductivity).collect();
    let measured: Vec<f64> = temperatures(&truth).iter().map(|&t| rng.normal(t, NOISE)).collect();
    Ok(Posed::within(Bounds::uniform(n, 0.01, 100.0)?, vec![1.0; n], move |conductivities| {
        let model = temperatures(conductivities);
        let misfits = model.iter().zip(&measured).map(|(model, data)| (model - data) / NOISE);
        let jumps = conductivities.windows(2).map(|pair| libm::log(pair[1] / pair[0]));
        sum_of_squares(misfits) + SMOOTHING * n as f64 * sum_of_squares(jumps)
    }))
}

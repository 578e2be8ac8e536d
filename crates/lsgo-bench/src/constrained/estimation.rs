//! Fitting a model's rates, with its states as variables.

use super::Data;
use super::control::midpoint_step;
use super::model::pose;
use crate::classic::{Built, sum_of_squares};

const INTERVAL: f64 = 0.3;

/// Lotka and Volterra's equations. A fifth rate, if there is one, makes the prey compete.
fn growth([prey, predators]: [f64; 2], rates: &[f64]) -> [f64; 2] {
    let crowding = rates.get(4).unwrap_or(&0.0);
    [
        prey * (rates[0] - rates[1] * predators - crowding * prey),
        predators * (rates[2] * prey - rates[3]),
    ]
}

/// The populations one interval later, by many small steps.
fn simulate(mut populations: [f64; 2], rates: &[f64]) -> [f64; 2] {
    const STEPS: u32 = 100;
    for species in (0..STEPS).flat_map(|_| [0, 1]) {
        populations[species] += INTERVAL / f64::from(STEPS) * growth(populations, rates)[species];
    }
    populations
}

/// The squared misses of noisy counts. The variables are both populations at each count, which
/// start at what was counted, and then the rates.
pub(super) fn predators(n: usize, data: &mut Data<'_>) -> Built {
    const NOISE: f64 = 0.1;
    let rate_count = 4 + n % 2;
    let true_rates = [1.2, 0.9, 0.6, 1.0].map(|rate| data.varied(rate));
    let truth = std::iter::successors(Some([3.0, 0.7]), |&now| Some(simulate(now, &true_rates)));
    let count = |population: f64| population * libm::exp(data.rng.normal(0.0, NOISE));
    let counts: Vec<f64> = truth.flatten().take(n - rate_count).map(count).collect();
    let ranges = [vec![[0.01, 20.0]; counts.len()], vec![[0.0, 5.0]; rate_count]].concat();
    let start = [counts.clone(), vec![0.3; rate_count]].concat();
    pose(&ranges, Some(start), move |x, conditions| {
        let (populations, rates) = x.split_at(counts.len());
        for ends in populations.as_chunks::<2>().0.windows(2) {
            midpoint_step([ends[0], ends[1]], INTERVAL, |now| growth(now, rates), conditions);
        }
        sum_of_squares(populations.iter().zip(&counts).map(|(model, count)| model - count))
    })
}

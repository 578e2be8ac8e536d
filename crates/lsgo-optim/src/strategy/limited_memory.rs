//! Limited-memory matrix adaptation (Loshchilov, Glasmachers and Beyer, 2019): evolution paths over
//! several spans of time stretch the samples along themselves.

use lsgo_core::{Population, vectorize};

use super::selection::Selection;
use super::shape::Generation;
use crate::sums::dot;

#[derive(Debug, Clone)]
pub(super) struct Directions(Vec<Direction>);

#[derive(Debug, Clone)]
struct Direction {
    path: Vec<f64>,
    /// c_c, at which the path is learned, and c_d, with which it acts.
    rate: f64,
    weight: f64,
}

impl Directions {
    pub(super) fn new(n: usize, selection: &Selection) -> Self {
        let direction = |(i, rate)| Direction {
            path: vec![0.0; n],
            rate,
            weight: (n as f64).recip().min(0.1) / 1.5f64.powi(i),
        };
        Self((0..).zip(Self::rates(n, selection.weights.len())).map(direction).collect())
    }

    /// The rate of each path. The paper's are meant for many variables, and are capped for few.
    pub(super) fn rates(n: usize, samples: usize) -> impl Iterator<Item = f64> {
        /// A path that would take a million generations to form adds nothing.
        const LEAST_RATE: f64 = 1e-6;
        let first = (samples as f64 / n as f64).min(0.5);
        let count = 4 + (3.0 * (n as f64).ln()) as i32;
        (0..count).map(move |i| first / 4f64.powi(i)).filter(|&rate| rate > LEAST_RATE)
    }

    pub(super) fn correlate(&self, steps: &mut Population) {
        vectorize(
            #[inline(always)]
            || {
                for sample in 0..steps.size() {
                    let step = steps.member_mut(sample);
                    for Direction { path, weight, .. } in &self.0 {
                        let along = weight * dot(path, step);
                        step.iter_mut()
                            .zip(path)
                            .for_each(|(step, path)| *step = (1.0 - weight) * *step + along * path);
                    }
                }
            },
        );
    }

    pub(super) fn learn(&mut self, generation: &Generation<'_>) {
        for Direction { path, rate, .. } in &mut self.0 {
            generation.selection.extend_path(path, *rate, generation.mean_normal);
        }
    }
}

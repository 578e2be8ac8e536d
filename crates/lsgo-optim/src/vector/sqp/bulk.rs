//! One BFGS matrix for all rows that are too long for a Hessian of their own.

use std::collections::VecDeque;

use crate::sums::dot;
use crate::vector::algebra::Hessian;

/// The pairs that are kept: on up to so many variables, so many.
const MEMORIES: [(usize, usize); 3] = [(250, 80), (2000, 20), (usize::MAX, 8)];

/// Powell's damping: a pair lowers the curvature along its step to this share at most.
const DAMPING: f64 = 0.2;

/// The least share of the latest curvature that unknown directions are given. A step that is too long is
/// mended by the search along it, and one that is too short only slowly.
const BOLDNESS: f64 = 0.5;

/// A variable without curvature of its own gets this share of the median.
const LEAST_CURVATURE: f64 = 1e-2;

/// The matrix γ·M + Σ (b·bᵀ − a·aᵀ), for a diagonal M and two vectors from each pair.
#[derive(Debug)]
pub(super) struct Bulk {
    metric: Vec<f64>,
    scale: f64,
    /// Steps, and the changes of the gradient. The oldest comes first.
    pairs: VecDeque<[Vec<f64>; 2]>,
    vectors: Vec<[Vec<f64>; 2]>,
}

impl Bulk {
    /// The same `curvature` in all of `n` variables.
    pub(super) fn uniform(n: usize, curvature: f64) -> Self {
        Self { metric: vec![1.0; n], scale: curvature, pairs: VecDeque::new(), vectors: Vec::new() }
    }

    /// Starts from these `curvatures` of single variables, unless all are 0.
    pub(super) fn set_diagonal(&mut self, curvatures: &[f64]) {
        let mut seen: Vec<f64> =
            curvatures.iter().map(|c| c.abs()).filter(|c| c.is_normal()).collect();
        seen.sort_by(f64::total_cmp);
        let Some(median) = seen.get(seen.len() / 2) else { return };
        let entry = |c: &f64| if c.is_normal() { c.abs() } else { LEAST_CURVATURE * median };
        self.metric = curvatures.iter().map(entry).collect();
        self.scale = 1.0;
        self.unroll();
    }

    pub(super) fn forget(&mut self) {
        self.pairs.clear();
        self.vectors.clear();
    }

    fn times(&self, vector: &[f64]) -> Vec<f64> {
        let mut product: Vec<f64> =
            vector.iter().zip(&self.metric).map(|(v, m)| self.scale * m * v).collect();
        for [a, b] in &self.vectors {
            let (along_a, along_b) = (dot(a, vector), dot(b, vector));
            for ((entry, a), b) in product.iter_mut().zip(a).zip(b) {
                *entry += along_b * b - along_a * a;
            }
        }
        product
    }

    /// Whether it expects a change over a `step` that the `error` of each slope would hide.
    pub(super) fn expects_less(&self, step: &[f64], error: impl Fn(usize) -> f64) -> bool {
        self.times(step).iter().enumerate().all(|(j, change)| change.abs() <= error(j))
    }

    /// Learns from the `change` of the gradient over a `step`, or from there being none.
    pub(super) fn update(&mut self, step: Vec<f64>, change: Option<Vec<f64>>) {
        let Some(mut change) = change else {
            self.scale *= DAMPING;
            return self.forget();
        };
        let changes: f64 = change.iter().zip(&self.metric).map(|(y, m)| y * y / m).sum();
        let steps: f64 = step.iter().zip(&self.metric).map(|(s, m)| s * s * m).sum();
        let scale = (changes / steps).sqrt();
        let expected = self.times(&step);
        let (known, found) = (dot(&step, &expected), dot(&step, &change));
        // A scale from the first pair replaces a mere guess, which is no measure for damping.
        if found < DAMPING * known && (found <= 0.0 || !self.pairs.is_empty()) {
            let share = (1.0 - DAMPING) * known / (known - found);
            change.iter_mut().zip(expected).for_each(|(y, e)| *y = share * *y + (1.0 - share) * e);
        }
        if !scale.is_normal() || !dot(&step, &change).is_normal() {
            return;
        }
        let memory =
            MEMORIES.iter().find(|(most, _)| step.len() <= *most).map_or(1, |&(_, pairs)| pairs);
        if self.pairs.len() == memory {
            self.pairs.pop_front();
        }
        self.pairs.push_back([step, change]);
        // Where the diagonal explains the change, there is nothing to be bold about.
        self.scale = BOLDNESS.max(found * found / (changes * steps)) * scale;
        self.unroll();
    }

    fn unroll(&mut self) {
        self.vectors.clear();
        for [step, change] in &self.pairs {
            let expected = self.times(step);
            let lengths = [dot(step, &expected).sqrt(), dot(step, change).sqrt()];
            if lengths.iter().all(|length| length.is_normal()) {
                let divided =
                    |vector: &[f64], length: f64| vector.iter().map(|v| v / length).collect();
                self.vectors.push([divided(&expected, lengths[0]), divided(change, lengths[1])]);
            }
        }
    }

    pub(super) fn add_to(&self, hessian: &mut Hessian) {
        self.metric.iter().enumerate().for_each(|(j, m)| hessian.add(j, j, self.scale * m));
        for [a, b] in &self.vectors {
            hessian.add_square(1.0, b.iter().copied().enumerate().collect());
            hessian.add_square(-1.0, a.iter().copied().enumerate().collect());
        }
    }
}

#[test]
fn it_meets_the_secant_equation() {
    let mut bulk = Bulk::uniform(2, 1.0);
    bulk.update(vec![1.0, 0.0], Some(vec![2.0, 1.0]));
    bulk.update(vec![1.0, 1.0], Some(vec![3.0, 4.0]));
    approx::assert_abs_diff_eq!(bulk.times(&[1.0, 1.0])[..], [3.0, 4.0], epsilon = 1e-12);
}

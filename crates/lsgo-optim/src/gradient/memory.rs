//! The latest steps and changes of the gradient, which stand for the inverse Hessian (Nocedal, 1980).

use std::collections::VecDeque;

use lsgo_core::vectorize;

use crate::sums::dot;

/// The pairs of a short memory.
pub(super) const SHORT: usize = 10;

#[derive(Debug, Clone, Default)]
pub(super) struct Memory {
    /// The latest first.
    pairs: VecDeque<Pair>,
    /// yᵀy / sᵀy of the latest pair. It outlasts [`clear`](Self::clear).
    pub(super) curvature: Option<f64>,
}

#[derive(Debug, Clone, Default)]
struct Pair {
    step: Vec<f64>,
    change: Vec<f64>,
    /// sᵀy.
    product: f64,
    weight: f64,
}

#[inline(always)]
fn add(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}

impl Memory {
    pub(super) fn clear(&mut self) {
        self.pairs.clear();
    }

    /// Keeps a pair that shows positive curvature, and at most `capacity` in all.
    pub(super) fn push(&mut self, step: &[f64], change: &[f64], capacity: usize) {
        let (product, squared_change) = (dot(step, change), dot(change, change));
        let curvature = squared_change / product;
        if product > 1e-10 * squared_change.sqrt() * dot(step, step).sqrt() && curvature.is_normal()
        {
            self.pairs.truncate(capacity);
            let mut pair = if self.pairs.len() == capacity { self.pairs.pop_back() } else { None }
                .unwrap_or_default();
            step.clone_into(&mut pair.step);
            change.clone_into(&mut pair.change);
            self.pairs.push_front(Pair { product, ..pair });
            self.curvature = Some(curvature);
        }
    }

    pub(super) fn len(&self) -> usize {
        self.pairs.len()
    }

    /// Multiplies `vector` by the inverse Hessian of the latest `depth` pairs, with the two-loop
    /// recursion.
    ///
    /// What they leave unknown gets the usual scale sᵀy / yᵀy, which suits the steepest directions.
    /// A long memory knows those already, and gets the bolder |s| / |y|.
    pub(super) fn apply(&mut self, vector: &mut [f64], depth: usize) {
        let usual = self.curvature.map_or(1.0, f64::recip);
        let bold = |pair: &Pair| (usual * dot(&pair.step, &pair.step) / pair.product).sqrt();
        let scale =
            self.pairs.front().filter(|_| depth.min(self.len()) > SHORT).map_or(usual, bold);
        vectorize(
            #[inline(always)]
            || {
                for pair in self.pairs.iter_mut().take(depth) {
                    pair.weight = dot(&pair.step, vector) / pair.product;
                    add(vector, -pair.weight, &pair.change);
                }
                vector.iter_mut().for_each(|entry| *entry *= scale);
                for pair in self.pairs.iter().take(depth).rev() {
                    add(vector, pair.weight - dot(&pair.change, vector) / pair.product, &pair.step);
                }
            },
        );
    }
}

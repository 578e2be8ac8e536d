//! The latest steps and changes of the gradient, which stand for the inverse Hessian (Nocedal, 1980).

use std::collections::VecDeque;

use lsgo_core::vectorize;

use crate::sums::dot;

/// The pairs of a short memory.
pub(super) const SHORT: usize = 10;

/// A step that is too long is mended by the line search at once, and one that is too short only slowly.
const BOLDNESS: f64 = 4.0;

/// A pair shows positive curvature if the cosine between its two vectors is at least this.
const LEAST_COSINE: f64 = 1e-10;

#[derive(Debug, Clone, Default)]
pub(super) struct Memory {
    /// The latest first.
    pairs: VecDeque<Pair>,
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

    /// Keeps a pair whose sᵀy is above the `error` that it may have, and at most `capacity` in all.
    pub(super) fn push(&mut self, step: &[f64], change: &[f64], error: f64, capacity: usize) {
        let product = dot(step, change);
        let lengths = dot(change, change).sqrt() * dot(step, step).sqrt();
        if product > error.max(LEAST_COSINE * lengths) && product.is_normal() {
            self.pairs.truncate(capacity);
            let oldest = if self.pairs.len() == capacity { self.pairs.pop_back() } else { None };
            let mut pair = oldest.unwrap_or_default();
            step.clone_into(&mut pair.step);
            change.clone_into(&mut pair.change);
            self.pairs.push_front(Pair { product, ..pair });
        }
    }

    pub(super) fn len(&self) -> usize {
        self.pairs.len()
    }

    /// The factor on a `diagonal` D that stands for what the latest `depth` pairs leave unknown.
    ///
    /// The usual sᵀy / yᵀDy suits the steepest directions. A long memory knows those already, and
    /// gets a multiple of the bolder |s| / |y|, in the norms of D⁻¹ and D.
    fn scale(&self, diagonal: &[f64], depth: usize) -> f64 {
        let Some(pair) = self.pairs.front() else { return 1.0 };
        let changes: f64 = pair.change.iter().zip(diagonal).map(|(y, d)| y * y * d).sum();
        if depth.min(self.len()) <= SHORT {
            return pair.product / changes;
        }
        let steps: f64 = pair.step.iter().zip(diagonal).map(|(s, d)| s * s / d).sum();
        (steps / changes).sqrt() * BOLDNESS
    }

    /// Multiplies `vector` by the inverse Hessian of the latest `depth` pairs on top of a `diagonal`,
    /// with the two-loop recursion.
    pub(super) fn apply(&mut self, vector: &mut [f64], diagonal: &[f64], depth: usize) {
        let scale = self.scale(diagonal, depth);
        vectorize(
            #[inline(always)]
            || {
                for pair in self.pairs.iter_mut().take(depth) {
                    pair.weight = dot(&pair.step, vector) / pair.product;
                    add(vector, -pair.weight, &pair.change);
                }
                vector.iter_mut().zip(diagonal).for_each(|(entry, d)| *entry *= scale * d);
                for pair in self.pairs.iter().take(depth).rev() {
                    add(vector, pair.weight - dot(&pair.change, vector) / pair.product, &pair.step);
                }
            },
        );
    }
}

//! A small Hessian for each sparse row (Griewank and Toint, 1982). A row of k variables is learned in
//! about k steps, however many rows there are, and whatever its multiplier does meanwhile.

use crate::sums::dot;
use crate::vector::algebra::{Hessian, Row};

/// A row has a Hessian of its own if it holds at most one variable in so many, and if that size in all
/// rows would take at most so many numbers. Both are kept within this range of variables.
const SHARE_DIVISOR: usize = 4;
const MAX_ENTRIES: usize = 4_000_000;
const SIZES: [usize; 2] = [16, 100];

/// The update is of rank one where the cosine between step and error is at least this. It would else
/// be huge, and Powell's symmetric one takes its place.
const LEAST_COSINE: f64 = 0.05;

/// The most variables of a row that has a Hessian of its own, among so many `rows` and `variables`.
pub(super) fn largest_element(rows: usize, variables: usize) -> usize {
    (variables / SHARE_DIVISOR).min((MAX_ENTRIES / rows).isqrt()).clamp(SIZES[0], SIZES[1])
}

/// The Hessian of one row in its own variables, or nothing before it has bent.
#[derive(Debug, Clone, Default)]
pub(super) struct Element {
    entries: Vec<f64>,
}

impl Element {
    /// Learns from the row's slopes `before` and `after` a `step`. Each slope has an `error` at most.
    pub(super) fn update(
        &mut self,
        before: &Row,
        after: &Row,
        step: &[f64],
        error: impl Fn(usize) -> f64,
    ) {
        let k = after.len();
        if before.len() != k {
            return self.entries.clear();
        }
        let step: Vec<f64> = after.iter().map(|&(j, _)| step[j]).collect();
        let mut miss: Vec<f64> =
            after.iter().zip(before).map(|(after, before)| after.1 - before.1).collect();
        for (miss, row) in miss.iter_mut().zip(self.entries.chunks(k.max(1))) {
            *miss -= dot(row, &step);
        }
        let squared_step = dot(&step, &step);
        let is_visible = miss.iter().zip(after).any(|(miss, &(j, _))| miss.abs() > error(j));
        if !is_visible || !squared_step.is_normal() {
            return;
        }
        let along = dot(&miss, &step);
        let is_aligned = along.abs() >= LEAST_COSINE * (squared_step * dot(&miss, &miss)).sqrt();
        self.entries.resize(k * k, 0.0);
        for (index, entry) in self.entries.iter_mut().enumerate() {
            let (a, b) = (index / k, index % k);
            *entry += if is_aligned {
                miss[a] * miss[b] / along
            } else {
                (miss[a] * step[b] + step[a] * miss[b] - along * step[a] * step[b] / squared_step)
                    / squared_step
            };
        }
    }

    /// Adds it to a `hessian` with a `weight`, at the variables of its `row`.
    pub(super) fn add_to(&self, hessian: &mut Hessian, weight: f64, row: &Row) {
        let k = row.len();
        if self.entries.len() != k * k || weight == 0.0 {
            return;
        }
        for (a, &(first, _)) in row.iter().enumerate() {
            for (b, &(second, _)) in row.iter().enumerate().skip(a) {
                hessian.add(first, second, weight * self.entries[a * k + b]);
            }
        }
    }
}

#[test]
fn two_steps_give_the_hessian_of_a_product() {
    let slopes = |x: [f64; 2]| vec![(0, x[1]), (1, x[0])];
    let mut element = Element::default();
    element.update(&slopes([0.0, 0.0]), &slopes([1.0, 2.0]), &[1.0, 2.0], |_| 0.0);
    element.update(&slopes([1.0, 2.0]), &slopes([4.0, 1.0]), &[3.0, -1.0], |_| 0.0);
    approx::assert_abs_diff_eq!(element.entries[..], [0.0, 1.0, 1.0, 0.0], epsilon = 1e-12);
}

//! Sparse symmetric systems, and the quadratic programs that are solved with them.

mod hessian;
mod program;
mod system;

pub(super) use self::hessian::Hessian;
pub(super) use self::program::{Constraint, Program, Solution};
pub(super) use self::system::System;

/// A sparse vector: each entry after its variable, in increasing order of those.
pub(crate) type Row = Vec<(usize, f64)>;

pub(super) fn times(row: &Row, vector: &[f64]) -> f64 {
    row.iter().map(|&(j, entry)| entry * vector[j]).sum()
}

/// Adds `factor` times a `row` to a dense `sum`.
pub(super) fn add_row(sum: &mut [f64], factor: f64, row: &Row) {
    row.iter().for_each(|&(j, entry)| sum[j] += factor * entry);
}

/// The largest magnitude.
pub(super) fn largest(numbers: impl IntoIterator<Item = f64>) -> f64 {
    numbers.into_iter().fold(0.0, |most, number| most.max(number.abs()))
}

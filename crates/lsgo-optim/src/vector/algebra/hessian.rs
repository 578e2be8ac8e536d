//! A symmetric matrix as a sum of sparse entries and of squares ±v·vᵀ.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, Par};

use super::{Row, add_row, times};

/// The square of a row of up to so many entries is written out.
const SHORT_ROW: usize = 32;

/// So are those of longer rows, as one dense block, if there is such a row for every so many
/// variables, and those are at most so many.
const VARIABLES_PER_LONG_ROW: usize = 8;
const MAX_DENSE: usize = 3000;

/// The long rows that are multiplied out at once.
const PANEL: usize = 256;

#[derive(Debug, Clone)]
pub(in crate::vector) struct Hessian {
    pub(super) dimension: usize,
    /// Row, column and value, on or above the diagonal. Those in one place add up.
    pub(super) entries: Vec<(usize, usize, f64)>,
    /// The sign and the vector of each square that is not written out.
    pub(super) squares: Vec<(f64, Row)>,
}

impl Hessian {
    pub(in crate::vector) fn zero(dimension: usize) -> Self {
        Self { dimension, entries: Vec::new(), squares: Vec::new() }
    }

    /// Adds a `value` at a place and at its mirror image.
    pub(in crate::vector) fn add(&mut self, row: usize, column: usize, value: f64) {
        self.entries.push((row.min(column), row.max(column), value));
    }

    /// Adds `sign`·v·vᵀ.
    pub(in crate::vector) fn add_square(&mut self, sign: f64, vector: Row) {
        if vector.len() > SHORT_ROW {
            return self.squares.push((sign, vector));
        }
        for (index, &(row, a)) in vector.iter().enumerate() {
            vector[index..].iter().for_each(|&(column, b)| self.add(row, column, sign * a * b));
        }
    }

    /// Writes out the long squares if they are so many that a dense block is cheaper.
    pub(in crate::vector) fn condense(&mut self) {
        let n = self.dimension;
        if self.squares.len() * VARIABLES_PER_LONG_ROW < n || n > MAX_DENSE {
            return;
        }
        let mut block = Mat::<f64>::zeros(n, n);
        self.entries.drain(..).for_each(|(row, column, value)| block[(row, column)] += value);
        for squares in std::mem::take(&mut self.squares).chunks(PANEL) {
            let mut vectors = Mat::<f64>::zeros(n, squares.len());
            let mut signed = vectors.clone();
            for (index, (sign, vector)) in squares.iter().enumerate() {
                add_row(vectors.col_as_slice_mut(index), 1.0, vector);
                add_row(signed.col_as_slice_mut(index), *sign, vector);
            }
            matmul(&mut block, Accum::Add, &vectors, signed.transpose(), 1.0, Par::Seq);
        }
        for column in 0..n {
            self.entries.extend((0..=column).map(|row| (row, column, block[(row, column)])));
        }
    }

    /// The same function of variables that are measured in `units`, times a positive `factor`.
    pub(in crate::vector) fn rescale(&mut self, units: &[f64], factor: f64) {
        for (row, column, value) in &mut self.entries {
            *value *= units[*row] * units[*column] * factor;
        }
        for (j, entry) in self.squares.iter_mut().flat_map(|(_, vector)| vector) {
            *entry *= units[*j] * factor.sqrt();
        }
    }

    pub(in crate::vector) fn diagonal(&self) -> Vec<f64> {
        let mut diagonal = vec![0.0; self.dimension];
        for &(row, _, value) in self.entries.iter().filter(|(row, column, _)| row == column) {
            diagonal[row] += value;
        }
        for (sign, vector) in &self.squares {
            vector.iter().for_each(|&(j, entry)| diagonal[j] += sign * entry * entry);
        }
        diagonal
    }

    pub(in crate::vector) fn times(&self, vector: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; self.dimension];
        for &(row, column, value) in &self.entries {
            product[row] += value * vector[column];
            if row != column {
                product[column] += value * vector[row];
            }
        }
        for (sign, square) in &self.squares {
            add_row(&mut product, sign * times(square, vector), square);
        }
        product
    }
}

//! The system [H + P, Aᵀ; A, −Q] with diagonal P and Q, by a sparse LDLᵀ factorization.
//!
//! Each long square of H is one more row, with −1 or 1 on the diagonal, so that it fills nothing in.

use std::fmt;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::cholesky::supernodal::SupernodalLdltRef;
use faer::sparse::linalg::cholesky::{
    LdltRef, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, MatMut, Par, Side};

use super::{Hessian, Row};

/// The factor holds at most so many numbers: 480 MB.
const MAX_FACTOR: usize = 60_000_000;

pub(in crate::vector) struct System {
    /// The upper triangle by columns, each of which ends on the diagonal.
    starts: Vec<usize>,
    rows: Vec<usize>,
    values: Vec<f64>,
    /// The diagonal without P and Q.
    diagonal: Vec<f64>,
    /// The positive pivots if H + P is convex on the steps that A and Q allow.
    positives: usize,
    symbolic: SymbolicCholesky<usize>,
    factor: Vec<f64>,
    memory: MemBuffer,
}

impl System {
    /// That of a `hessian` and some `constraints`. None if its factor would be too large.
    pub(in crate::vector) fn new<'a>(
        hessian: &Hessian,
        constraints: impl Iterator<Item = &'a Row>,
    ) -> Option<Self> {
        let mut columns = vec![Row::new(); hessian.dimension];
        hessian.entries.iter().for_each(|&(row, column, value)| columns[column].push((row, value)));
        columns.extend(constraints.cloned());
        for (sign, vector) in &hessian.squares {
            columns.push(vector.iter().copied().chain([(columns.len(), -sign)]).collect());
        }
        let size = columns.len();
        let mut starts = vec![0];
        let mut rows: Vec<usize> = Vec::new();
        let mut values: Vec<f64> = Vec::new();
        for (index, mut column) in columns.into_iter().enumerate() {
            column.push((index, 0.0));
            column.sort_by_key(|&(row, _)| row);
            for same in column.chunk_by(|a, b| a.0 == b.0) {
                rows.push(same[0].0);
                values.push(same.iter().map(|&(_, value)| value).sum());
            }
            starts.push(rows.len());
        }
        let shape = SymbolicSparseColMatRef::new_checked(size, size, &starts, None, &rows);
        let symbolic = factorize_symbolic_cholesky(
            shape,
            Side::Upper,
            SymmetricOrdering::Amd,
            Default::default(),
        );
        let symbolic = symbolic.ok().filter(|symbolic| symbolic.len_val() <= MAX_FACTOR)?;
        let to_factor =
            symbolic.factorize_numeric_ldlt_scratch::<f64>(Par::Seq, Default::default());
        let to_solve = symbolic.solve_in_place_scratch::<f64>(1, Par::Seq);
        let negative_squares = hessian.squares.iter().filter(|(sign, _)| *sign < 0.0).count();
        Some(Self {
            diagonal: starts[1..].iter().map(|end| values[end - 1]).collect(),
            starts,
            rows,
            values,
            positives: hessian.dimension + negative_squares,
            factor: vec![0.0; symbolic.len_val()],
            memory: MemBuffer::try_new(to_factor.or(to_solve)).ok()?,
            symbolic,
        })
    }

    /// Factors it with the diagonals of P and then of −Q `added`, and tells whether it is convex.
    pub(in crate::vector) fn factor(&mut self, added: &[f64]) -> bool {
        for (index, added) in added.iter().enumerate() {
            self.values[self.starts[index + 1] - 1] = self.diagonal[index] + added;
        }
        let size = self.diagonal.len();
        let shape =
            SymbolicSparseColMatRef::new_checked(size, size, &self.starts, None, &self.rows);
        let factored = self.symbolic.factorize_numeric_ldlt(
            &mut self.factor,
            SparseColMatRef::new(shape, &self.values),
            Side::Upper,
            Default::default(),
            Par::Seq,
            MemStack::new(&mut self.memory),
            Default::default(),
        );
        if factored.is_err() {
            return false;
        }
        // By Sylvester's law, the pivots have the signs of the eigenvalues.
        let pivots = self.pivots();
        pivots.iter().all(|pivot| pivot.is_finite())
            && pivots.iter().filter(|&&pivot| pivot > 0.0).count() >= self.positives
    }

    fn pivots(&self) -> Vec<f64> {
        match self.symbolic.raw() {
            SymbolicCholeskyRaw::Simplicial(shape) => {
                shape.col_ptr()[..shape.ncols()].iter().map(|&start| self.factor[start]).collect()
            }
            SymbolicCholeskyRaw::Supernodal(shape) => {
                let factor = SupernodalLdltRef::new(shape, &self.factor);
                let blocks = (0..shape.n_supernodes()).map(|index| factor.supernode(index).val());
                blocks.flat_map(|block| (0..block.ncols()).map(move |j| block[(j, j)])).collect()
            }
        }
    }

    /// The solution for a `right` side, whose missing entries are 0, after one step of refinement.
    pub(in crate::vector) fn solve(&mut self, mut right: Vec<f64>) -> Vec<f64> {
        right.resize(self.diagonal.len(), 0.0);
        let mut solution = right.clone();
        self.substitute(&mut solution);
        let mut residual = right;
        for (column, range) in self.starts.windows(2).enumerate() {
            let last = range[1] - 1;
            let mut sum = self.values[last] * solution[column];
            for (&row, &value) in self.rows[range[0]..last].iter().zip(&self.values[range[0]..last])
            {
                residual[row] -= value * solution[column];
                sum += value * solution[row];
            }
            residual[column] -= sum;
        }
        self.substitute(&mut residual);
        solution.iter_mut().zip(residual).for_each(|(entry, correction)| *entry += correction);
        solution
    }

    fn substitute(&mut self, vector: &mut [f64]) {
        let size = vector.len();
        LdltRef::new(&self.symbolic, &self.factor).solve_in_place_with_conj(
            Conj::No,
            MatMut::from_column_major_slice_mut(vector, size, 1),
            Par::Seq,
            MemStack::new(&mut self.memory),
        );
    }
}

impl fmt::Debug for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("System").field("size", &self.diagonal.len()).finish_non_exhaustive()
    }
}

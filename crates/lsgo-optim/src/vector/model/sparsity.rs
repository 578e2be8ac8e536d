//! The variables that each row has been seen to depend on.

use super::coloring::{color, transpose};

/// A row is dense if it holds more than one variable in so many, or more than so many in all.
const DENSE_DIVISOR: usize = 3;
const LONGEST_SPARSE: usize = 200;

#[derive(Debug)]
pub(super) struct Sparsity {
    /// In increasing order. Rows whose derivatives are given stay empty.
    pub(super) rows: Vec<Vec<usize>>,
    /// For each variable, the sparse rows that hold it.
    pub(super) columns: Vec<Vec<usize>>,
    /// The colors of the sparse rows.
    pub(super) colors: Vec<Vec<usize>>,
}

impl Sparsity {
    pub(super) fn empty(rows: usize, dimension: usize) -> Self {
        Self {
            rows: vec![Vec::new(); rows],
            columns: vec![Vec::new(); dimension],
            colors: Vec::new(),
        }
    }

    pub(super) fn is_dense(&self, row: usize) -> bool {
        self.rows[row].len() > (self.columns.len() / DENSE_DIVISOR).min(LONGEST_SPARSE)
    }

    /// Adds the variables that have been `found` for each row, and tells whether any was new.
    pub(super) fn add(&mut self, found: impl Iterator<Item = Vec<usize>>) -> bool {
        let mut has_grown = false;
        for (known, mut found) in self.rows.iter_mut().zip(found) {
            found.retain(|j| known.binary_search(j).is_err());
            if !found.is_empty() {
                known.append(&mut found);
                known.sort_unstable();
                has_grown = true;
            }
        }
        if has_grown {
            let sparse = self.rows.iter().enumerate().filter(|&(row, _)| !self.is_dense(row));
            self.columns = transpose(sparse, self.columns.len());
            self.colors = color(&self.rows, &self.columns);
        }
        has_grown
    }
}

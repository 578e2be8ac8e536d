//! Partial evaluation: recomputing only the terms that read the changed variables.

use std::array::from_fn;

use super::cache::{Reader, TermCache};
use crate::problem::Request;
use crate::variables::{Batch, matrix};
use crate::{ObjectiveError, Terms};

/// The buffers with which one thread computes points term by term.
#[derive(Default)]
pub(super) struct Partial {
    /// The terms that the changed variables touch.
    touched: Vec<usize>,
    /// For each touched term, the position in it and the batch's column of each changed variable.
    changes: Vec<Vec<(usize, usize)>>,
    /// The inputs of one term, row after row.
    inputs: Vec<f64>,
    /// The outputs of the touched terms, term after term and then row after row.
    fresh: Vec<f64>,
    /// The outputs of all terms at the point at hand.
    outputs: Vec<f64>,
}

/// A base point with some variables replaced by each of some rows.
#[derive(Clone, Copy)]
struct Replacement<'a> {
    base: &'a [f64],
    variables: &'a [usize],
    rows: &'a [f64],
    /// The seed of the first row's call.
    seed: u64,
}

impl Partial {
    /// Writes the `values` of the points of `request` from `first` on. The `cache` is of their base.
    #[inline]
    pub(super) fn compute(
        &mut self,
        terms: &dyn Terms,
        cache: &TermCache,
        request: &Request<'_>,
        first: usize,
        values: &mut [f64],
    ) -> Result<(), ObjectiveError> {
        cache.outputs().clone_into(&mut self.outputs);
        match *request.batch {
            Batch::Block { base, variables, rows, columns } => {
                let rows = &rows[first * columns..];
                let seed = request.seed(first);
                self.replace(terms, cache, Replacement { base, variables, rows, seed }, values)
            }
            Batch::Probes { base, probes } => {
                for (probe, value) in (first..).zip(values.chunks_mut(1)) {
                    let (variables, rows) = probes.get(probe);
                    let seed = request.seed(probe);
                    self.replace(terms, cache, Replacement { base, variables, rows, seed }, value)?;
                }
                Ok(())
            }
            Batch::Points { .. } => unreachable!("full points have no base"),
        }
    }

    /// Writes the value of each row. It leaves `self.outputs` as it found them.
    fn replace(
        &mut self,
        terms: &dyn Terms,
        cache: &TermCache,
        replacement: Replacement<'_>,
        values: &mut [f64],
    ) -> Result<(), ObjectiveError> {
        self.find_touched(terms, cache, replacement.variables);
        self.recompute_touched(terms, cache, replacement, values.len())?;
        self.combine(terms, cache, replacement.seed, values);
        for slot in self.touched.iter().flat_map(|&term| cache.slots(term)) {
            self.outputs[slot] = cache.outputs()[slot];
        }
        Ok(())
    }

    fn find_touched(&mut self, terms: &dyn Terms, cache: &TermCache, variables: &[usize]) {
        self.changes.resize_with(terms.count(), Vec::new);
        self.touched.drain(..).for_each(|term| self.changes[term].clear());
        for (column, &variable) in variables.iter().enumerate() {
            for &Reader { term, position } in cache.readers(variable) {
                if self.changes[term].is_empty() {
                    self.touched.push(term);
                }
                self.changes[term].push((position, column));
            }
        }
    }

    fn recompute_touched(
        &mut self,
        terms: &dyn Terms,
        cache: &TermCache,
        Replacement { base, variables, rows, .. }: Replacement<'_>,
        count: usize,
    ) -> Result<(), ObjectiveError> {
        self.fresh.clear();
        for &term in &self.touched {
            let reads = terms.variables(term);
            let size = reads.len();
            let changes = &self.changes[term];
            // The buffer only grows, so that it is not cleared again and again.
            self.inputs.resize(self.inputs.len().max(count * size), 0.0);
            let inputs = &mut self.inputs[..count * size];
            if changes.len() < size {
                inputs.iter_mut().zip(reads).for_each(|(input, &variable)| *input = base[variable]);
                (1..count).for_each(|row| inputs.copy_within(..size, row * size));
            }
            apply(changes, (rows, variables.len()), (inputs, size), count);
            let start = self.fresh.len();
            self.fresh.resize(start + count * cache.slots(term).len(), 0.0);
            terms.evaluate_term(term, matrix(inputs, count, size), &mut self.fresh[start..])?;
        }
        Ok(())
    }

    /// Puts the fresh outputs of each row among the cached ones, and combines them all.
    fn combine(&mut self, terms: &dyn Terms, cache: &TermCache, seed: u64, values: &mut [f64]) {
        let count = values.len();
        for (row, value) in values.iter_mut().enumerate() {
            let mut start = 0;
            for &term in &self.touched {
                let width = cache.slots(term).len();
                for (slot, fresh) in cache.slots(term).zip(start + row * width..) {
                    self.outputs[slot] = self.fresh[fresh];
                }
                start += count * width;
            }
            *value = terms.combine_in_call(&self.outputs, seed.wrapping_add(row as u64));
        }
    }
}

/// Copies, for each of `count` rows, the changed columns to their positions in a term's input.
#[inline]
fn apply(
    changes: &[(usize, usize)],
    (mut rows, width): (&[f64], usize),
    (mut inputs, size): (&mut [f64], usize),
    mut count: usize,
) {
    // Four rows at a time share the loads and the checks of the indices.
    while count >= 4 {
        let from: [_; 4] = from_fn(|_| rows.split_off(..width).expect("a row is left"));
        let mut to: [_; 4] = from_fn(|_| inputs.split_off_mut(..size).expect("a row is left"));
        for &(position, column) in changes {
            to.iter_mut().zip(from).for_each(|(input, row)| input[position] = row[column]);
        }
        count -= 4;
    }
    for row in 0..count {
        for &(position, column) in changes {
            inputs[row * size + position] = rows[row * width + column];
        }
    }
}

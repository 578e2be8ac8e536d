//! Problems that are made of terms, each over a few variables.

use ndarray::ArrayView2;

use crate::ObjectiveError;

/// A value that is a function of sums of terms. Terms may share variables.
///
/// The evaluator caches every term, recomputes those that a change touches and combines them all
/// again. [`Problem::evaluate`](crate::Problem::evaluate) must give the same bits as combining
/// freshly computed terms. [`SumOfTerms`](crate::SumOfTerms) does this for a plain sum of closures.
pub trait Terms: Sync {
    /// The number of terms.
    fn count(&self) -> usize;

    /// The variables that `term` reads, in the order in which it wants them.
    fn variables(&self, term: usize) -> &[usize];

    /// How many numbers `term` yields: one for each sum that it takes part in.
    fn width(&self, term: usize) -> usize {
        let _ = term;
        1
    }

    /// Computes `term` for each row of `inputs`, whose columns are the term's variables.
    /// `outputs` takes [`width`](Self::width) numbers for each row, row after row.
    fn evaluate_term(
        &self,
        term: usize,
        inputs: ArrayView2<'_, f64>,
        outputs: &mut [f64],
    ) -> Result<(), ObjectiveError>;

    /// The objective's value, from the outputs of all terms in order. By default, their sum.
    fn combine(&self, outputs: &[f64]) -> f64 {
        outputs.iter().sum()
    }

    /// What an evaluator calls. The `seed` of the call serves a value that is random.
    #[doc(hidden)]
    #[inline]
    fn combine_in_call(&self, outputs: &[f64], seed: u64) -> f64 {
        let _ = seed;
        self.combine(outputs)
    }
}

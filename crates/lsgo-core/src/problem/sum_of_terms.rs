//! A problem that is a sum of closures.

use std::cell::Cell;
use std::fmt;

use ndarray::ArrayView2;

use crate::{Bounds, InputError, ObjectiveError, Partition, PartitionError, Problem, Terms};

type TermFn<'a> = Box<dyn Fn(&[f64]) -> f64 + Send + Sync + 'a>;

/// A problem that is a sum of closures, each over the variables that it names.
///
/// ```
/// use lsgo_core::{Bounds, Problem, SumOfTerms};
///
/// let mut chain = SumOfTerms::new(Bounds::uniform(100, -1.0, 1.0)?);
/// for i in 0..99 {
///     chain.add([i, i + 1], |x| (x[0] - x[1] + 1.0).powi(2))?;
/// }
/// assert_eq!(chain.evaluate(&[0.5; 100])?, 99.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct SumOfTerms<'a> {
    bounds: Bounds,
    terms: Vec<(Vec<usize>, TermFn<'a>)>,
}

impl<'a> SumOfTerms<'a> {
    /// An empty sum.
    pub fn new(bounds: Bounds) -> Self {
        Self { bounds, terms: Vec::new() }
    }

    /// Adds a term. The closure gets the values of `variables`, in that order.
    pub fn add(
        &mut self,
        variables: impl IntoIterator<Item = usize>,
        term: impl Fn(&[f64]) -> f64 + Send + Sync + 'a,
    ) -> Result<&mut Self, InputError> {
        let variables: Vec<usize> = variables.into_iter().collect();
        let what = format_args!("term {}", self.terms.len());
        InputError::require_variables(what, &variables, self.bounds.dimension())?;
        self.terms.push((variables, Box::new(term)));
        Ok(self)
    }

    /// The groups that the terms tie together, for an algorithm that takes known groups.
    pub fn groups(&self) -> Result<Partition, PartitionError> {
        let links = self.terms.iter().flat_map(|(variables, _)| variables.windows(2));
        Partition::from_links(self.bounds.dimension(), links.map(|pair| (pair[0], pair[1])))
    }

    fn call(&self, term: usize, values: impl Iterator<Item = f64>) -> f64 {
        thread_local!(static ARGUMENTS: Cell<Vec<f64>> = const { Cell::new(Vec::new()) });
        let mut arguments = ARGUMENTS.take();
        arguments.clear();
        arguments.extend(values);
        let value = (self.terms[term].1)(&arguments);
        ARGUMENTS.set(arguments);
        value
    }
}

impl Problem for SumOfTerms<'_> {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn evaluate(&self, point: &[f64]) -> Result<f64, ObjectiveError> {
        InputError::require_length("the point", self.bounds.dimension(), point.len())?;
        let term_value = |term| self.call(term, self.variables(term).iter().map(|&i| point[i]));
        Ok((0..self.count()).map(term_value).sum())
    }

    fn terms(&self) -> Option<&dyn Terms> {
        Some(self)
    }
}

impl Terms for SumOfTerms<'_> {
    fn count(&self) -> usize {
        self.terms.len()
    }

    fn variables(&self, term: usize) -> &[usize] {
        &self.terms[term].0
    }

    fn evaluate_term(
        &self,
        term: usize,
        inputs: ArrayView2<'_, f64>,
        outputs: &mut [f64],
    ) -> Result<(), ObjectiveError> {
        InputError::require_length("a term's input", self.variables(term).len(), inputs.ncols())?;
        for (row, output) in inputs.rows().into_iter().zip(outputs) {
            *output = self.call(term, row.iter().copied());
        }
        Ok(())
    }
}

impl fmt::Debug for SumOfTerms<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SumOfTerms").field("terms", &self.terms.len()).finish_non_exhaustive()
    }
}

//! The outputs of every term at the base point.

use std::ops::Range;

use ndarray::{Axis, aview1};

use crate::{InputError, ObjectiveError, Terms};

/// One place where a variable is read.
#[derive(Clone, Copy)]
pub(super) struct Reader {
    pub(super) term: usize,
    pub(super) position: usize,
}

#[derive(Clone)]
pub(super) struct TermCache {
    /// The readers of all variables in order, and where those of each variable start.
    readers: Vec<Reader>,
    reader_starts: Vec<usize>,
    outputs: Vec<f64>,
    output_starts: Vec<usize>,
    /// The terms whose outputs are out of date, as a list and as flags.
    stale: Vec<usize>,
    is_stale: Vec<bool>,
    inputs: Vec<f64>,
}

impl TermCache {
    pub(super) fn new(terms: &dyn Terms, dimension: usize) -> Result<Self, InputError> {
        let mut readers = Vec::new();
        let mut output_starts = vec![0];
        for term in 0..terms.count() {
            let variables = terms.variables(term);
            InputError::require_variables(format_args!("term {term}"), variables, dimension)?;
            let places = variables.iter().enumerate();
            readers
                .extend(places.map(|(position, &variable)| (variable, Reader { term, position })));
            output_starts.push(output_starts[term] + terms.width(term));
        }
        readers.sort_by_key(|&(variable, _)| variable);
        let start_of = |variable| readers.partition_point(|&(read, _)| read < variable);
        Ok(Self {
            reader_starts: (0..=dimension).map(start_of).collect(),
            readers: readers.into_iter().map(|(_, reader)| reader).collect(),
            outputs: vec![0.0; output_starts[terms.count()]],
            output_starts,
            stale: (0..terms.count()).collect(),
            is_stale: vec![true; terms.count()],
            inputs: Vec::new(),
        })
    }

    fn reader_range(&self, variable: usize) -> Range<usize> {
        self.reader_starts[variable]..self.reader_starts[variable + 1]
    }

    #[inline]
    pub(super) fn readers(&self, variable: usize) -> &[Reader] {
        &self.readers[self.reader_range(variable)]
    }

    pub(super) fn outputs(&self) -> &[f64] {
        &self.outputs
    }

    /// Where the outputs of `term` lie among those of all terms.
    #[inline]
    pub(super) fn slots(&self, term: usize) -> Range<usize> {
        self.output_starts[term]..self.output_starts[term + 1]
    }

    /// Outdates the terms that read `variable`, which has changed in the base point.
    pub(super) fn outdate(&mut self, variable: usize) {
        for &Reader { term, .. } in &self.readers[self.reader_range(variable)] {
            if !std::mem::replace(&mut self.is_stale[term], true) {
                self.stale.push(term);
            }
        }
    }

    /// Recomputes the stale terms at `base`, but for those that read a `replaced` variable:
    /// every point of the batch recomputes them anyway.
    pub(super) fn refresh(
        &mut self,
        terms: &dyn Terms,
        base: &[f64],
        replaced: &[usize],
    ) -> Result<(), ObjectiveError> {
        let known_stale = self.stale.len();
        if known_stale == 0 {
            return Ok(());
        }
        // A spared term loses its flag for now, and joins the list again behind the others.
        for &variable in replaced {
            for &Reader { term, .. } in &self.readers[self.reader_range(variable)] {
                if std::mem::take(&mut self.is_stale[term]) {
                    self.stale.push(term);
                }
            }
        }
        for &term in &self.stale[..known_stale] {
            if std::mem::take(&mut self.is_stale[term]) {
                self.inputs.clear();
                self.inputs.extend(terms.variables(term).iter().map(|&variable| base[variable]));
                let slots = self.slots(term);
                let inputs = aview1(&self.inputs).insert_axis(Axis(0));
                terms.evaluate_term(term, inputs, &mut self.outputs[slots])?;
            }
        }
        self.stale.drain(..known_stale);
        self.stale.iter().for_each(|&term| self.is_stale[term] = true);
        Ok(())
    }
}

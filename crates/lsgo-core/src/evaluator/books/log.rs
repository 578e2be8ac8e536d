//! The calls of a subrun that the run has yet to book.

use crate::answer::Layout;
use crate::variables::Batch;
use crate::{Probes, Stop};

struct Entry {
    is_overhead: bool,
    /// Whether it was the subrun's best so far.
    is_best: bool,
}

/// What is best for the run is best for the subrun, so only the subrun's best points are kept.
#[derive(Default)]
pub(super) struct Log {
    entries: Vec<Entry>,
    /// Their answers, row after row.
    answers: Vec<f64>,
    /// Each best point, by the coordinates in which it differs from the one before.
    changes: Probes,
    best: Vec<f64>,
    previous_best: Vec<f64>,
    /// The last best point that was handed to the run.
    booked_best: Vec<f64>,
    pub(super) failed_in_overhead: bool,
}

impl Log {
    pub(super) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Adds the call of the point in `row` of `batch`.
    pub(super) fn push(
        &mut self,
        batch: &Batch<'_>,
        row: usize,
        answer: &[f64],
        is_overhead: bool,
        is_best: bool,
    ) {
        self.entries.push(Entry { is_overhead, is_best });
        self.answers.extend_from_slice(answer);
        if is_best {
            std::mem::swap(&mut self.best, &mut self.previous_best);
            batch.copy_point(row, &mut self.best);
            let is_new = |&(at, x): &(usize, f64)| {
                self.previous_best.get(at).is_none_or(|old| old.to_bits() != x.to_bits())
            };
            self.changes.push(self.best.iter().copied().enumerate().filter(is_new));
        }
    }

    /// Empties the log into `book`, which gets each call's answer, the subrun's best point until
    /// then, and whether the call was overhead.
    pub(super) fn drain(
        &mut self,
        layout: Layout,
        mut book: impl FnMut(&mut [f64], &[f64], bool) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        self.booked_best.resize(self.best.len(), 0.0);
        let mut improvements = 0;
        let answers = self.answers.chunks_mut(layout.width());
        let result = self.entries.drain(..).zip(answers).try_for_each(|(entry, answer)| {
            if entry.is_best {
                let (variables, values) = self.changes.get(improvements);
                variables.iter().zip(values).for_each(|(&at, &x)| self.booked_best[at] = x);
                improvements += 1;
            }
            book(answer, &self.booked_best, entry.is_overhead)
        });
        self.answers.clear();
        self.changes.clear();
        result
    }
}

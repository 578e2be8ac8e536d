//! Computing the values of a few points of a batch, whole or term by term.

use std::array::from_fn;
use std::panic::{AssertUnwindSafe, catch_unwind};

use ndarray::ArrayView2;

use super::answers::Answers;
use super::batch::Batch;
use super::cache::{Reader, TermCache};
use super::halt::Halt;
use crate::constraints::Goal;
use crate::journal::{Call, Recorder};
use crate::{ObjectiveError, Problem, Terms};

/// A batch, and all that is needed to evaluate it.
pub(super) struct Job<'a> {
    pub(super) problem: &'a dyn Problem,
    pub(super) dimension: usize,
    pub(super) batch: Batch<'a>,
    /// The terms and their outputs at the batch's base point, if the problem declares any.
    pub(super) partial: Option<(&'a dyn Terms, &'a TermCache)>,
    pub(super) goal: Goal,
    pub(super) halt: &'a Halt,
    pub(super) recorder: Option<&'a Recorder>,
    /// The place in the batch of the job's first point, and its call in the journal.
    pub(super) first_call: (usize, Call),
    pub(super) is_charged: bool,
}

impl Job<'_> {
    /// Puts the `responses` of the points from `first` on in the journal, if there is one.
    #[inline]
    pub(super) fn record(&self, first: usize, responses: &[f64]) {
        if let Some(recorder) = self.recorder {
            let call = self.first_call.1.after(first - self.first_call.0);
            let point = |row, out: &mut Vec<f64>| self.batch.append_point(first + row, out);
            recorder.record(call, self.is_charged, responses, point);
        }
    }

    pub(super) fn reaches_target(&self, response: &[f64]) -> bool {
        self.halt.at(self.goal.rank(response)).is_some()
    }

    pub(super) fn is_called_off(&self) -> bool {
        self.halt.external().is_some() || self.recorder.is_some_and(Recorder::is_broken)
    }
}

/// How many points got their response, and the error of the next one if it failed.
pub(super) struct Done {
    pub(super) count: usize,
    pub(super) error: Option<ObjectiveError>,
}

/// The buffers of one thread.
#[derive(Default)]
pub(super) struct Worker {
    inputs: Vec<f64>,
    is_given: Vec<bool>,
    /// The terms that the changed variables touch.
    touched: Vec<usize>,
    /// For each touched term, the position in it and the batch's column of each changed variable.
    changes: Vec<Vec<(usize, usize)>>,
    /// The outputs of the touched terms, term after term and then row after row.
    fresh: Vec<f64>,
    /// The outputs of all terms at the point at hand.
    outputs: Vec<f64>,
}

impl Worker {
    /// Writes the responses of `count` points from `first` on.
    pub(super) fn evaluate(
        &mut self,
        job: &Job<'_>,
        first: usize,
        count: usize,
        responses: &mut [f64],
    ) -> Done {
        let responses = &mut responses[..count * job.goal.width()];
        let result = match (job.batch, job.partial) {
            (Batch::Block { base, variables, rows }, Some((terms, cache))) => catch_panic(|| {
                cache.outputs().clone_into(&mut self.outputs);
                let rows = &rows[first * variables.len()..];
                self.evaluate_terms(terms, cache, base, (variables, rows), responses)
            }),
            (Batch::Probes { base, probes }, Some((terms, cache))) => catch_panic(|| {
                cache.outputs().clone_into(&mut self.outputs);
                (first..).zip(responses.chunks_mut(1)).try_for_each(|(probe, value)| {
                    self.evaluate_terms(terms, cache, base, probes.get(probe), value)
                })
            }),
            _ => return self.evaluate_whole(job, first, count, responses),
        };
        if result.is_ok() {
            job.record(first, responses);
        }
        Done { count: if result.is_ok() { count } else { 0 }, error: result.err() }
    }

    fn evaluate_whole(
        &mut self,
        job: &Job<'_>,
        first: usize,
        count: usize,
        responses: &mut [f64],
    ) -> Done {
        let points = match job.batch {
            Batch::Points { rows, dimension } => &rows[first * dimension..][..count * dimension],
            batch => {
                self.inputs.clear();
                (first..first + count)
                    .for_each(|index| batch.append_point(index, &mut self.inputs));
                &self.inputs
            }
        };
        let mut answers = Answers::new(job, first, points, responses, &mut self.is_given);
        let error = catch_panic(|| job.problem.answer(&mut answers)).err();
        // An error stands for a call, so it needs a point that has no answer.
        Done { count: answers.complete().min(count - usize::from(error.is_some())), error }
    }

    /// Evaluates `base` with `variables` replaced by each of `rows`, recomputing only the terms
    /// that read them. It leaves `self.outputs` as it found them.
    fn evaluate_terms(
        &mut self,
        terms: &dyn Terms,
        cache: &TermCache,
        base: &[f64],
        (variables, rows): (&[usize], &[f64]),
        values: &mut [f64],
    ) -> Result<(), ObjectiveError> {
        let count = values.len();
        self.find_touched(terms, cache, variables);
        self.fresh.clear();
        for &term in &self.touched {
            let reads = terms.variables(term);
            let (size, changes) = (reads.len(), &self.changes[term]);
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
            terms.evaluate_term(
                term,
                matrix(&self.inputs, count, size),
                &mut self.fresh[start..],
            )?;
        }
        for (row, value) in values.iter_mut().enumerate() {
            let mut start = 0;
            for &term in &self.touched {
                let width = cache.slots(term).len();
                for (slot, fresh) in cache.slots(term).zip(start + row * width..) {
                    self.outputs[slot] = self.fresh[fresh];
                }
                start += count * width;
            }
            *value = terms.combine(&self.outputs);
        }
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

pub(super) fn matrix(entries: &[f64], rows: usize, columns: usize) -> ArrayView2<'_, f64> {
    ArrayView2::from_shape((rows, columns), &entries[..rows * columns]).expect("the shape fits")
}

/// Turns a panic of the objective into its error, so that the run keeps its best point.
pub(super) fn catch_panic(
    call: impl FnOnce() -> Result<(), ObjectiveError>,
) -> Result<(), ObjectiveError> {
    // The run ends here, so buffers left half written are never read again.
    catch_unwind(AssertUnwindSafe(call)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str);
        let message = message.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
        Err(ObjectiveError::new(format!("it panicked: {message}")))
    })
}

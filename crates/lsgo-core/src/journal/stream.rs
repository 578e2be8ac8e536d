//! The calls of one run or subrun, as a journal numbers them.

use std::sync::Arc;

use super::record::{Call, child_stream};
use super::recorder::Recorder;
use super::tape::Recalled;
use crate::variables::Batch;

/// An evaluator's view of the journal. Without one, it knows nothing and records nothing.
#[derive(Default)]
pub(crate) struct Stream {
    recorder: Option<Arc<Recorder>>,
    number: u64,
    children: u64,
}

impl Stream {
    /// That of a whole run.
    pub(crate) fn new(recorder: Arc<Recorder>) -> Self {
        Self { recorder: Some(recorder), ..Self::default() }
    }

    pub(crate) fn for_subrun(&mut self) -> Self {
        self.children += 1;
        let number = child_stream(self.number, self.children);
        Self { recorder: self.recorder.clone(), number, children: 0 }
    }

    fn call_after(&self, calls: u64) -> Call {
        Call::new(self.number, calls + 1)
    }

    /// A seed for the call after so many `calls`, in the run with `run_seed`. It needs no journal.
    #[inline]
    pub(crate) fn seed_after(&self, calls: u64, run_seed: u64) -> u64 {
        // An odd factor sets the calls of neighboring seeds far apart.
        const SPREAD: u64 = 0xd134_2543_de82_ef95;
        run_seed.wrapping_mul(SPREAD).wrapping_add(self.call_after(calls).key())
    }

    /// Whether the call after so many `calls` will be answered from the journal.
    pub(crate) fn is_replaying(&self, calls: u64) -> bool {
        self.recorder.as_ref().is_some_and(|recorder| recorder.holds(self.call_after(calls)))
    }

    /// Whether the run must end or start afresh.
    #[inline]
    pub(crate) fn is_broken(&self) -> bool {
        self.recorder.as_ref().is_some_and(|recorder| recorder.is_broken())
    }

    /// Writes the `answers` of `count` points of `batch` from `first` on, as far as they are known.
    /// So many `calls` came before them.
    #[inline]
    pub(crate) fn recall(
        &self,
        calls: u64,
        batch: &Batch<'_>,
        first: usize,
        count: usize,
        answers: &mut [f64],
    ) -> Recalled {
        match &self.recorder {
            Some(recorder) => recorder.recall(self.call_after(calls), batch, first, count, answers),
            None => Recalled::Missing(count),
        }
    }

    /// Where the answers of a batch go from `first_row` on, after so many `calls`.
    #[inline]
    pub(crate) fn recording(
        &self,
        calls: u64,
        first_row: usize,
        is_charged: bool,
    ) -> Option<Recording<'_>> {
        let recorder = self.recorder.as_deref()?;
        Some(Recording { recorder, first_call: self.call_after(calls), first_row, is_charged })
    }
}

/// Puts the answers of one batch in the journal, from any thread and in any order.
pub(crate) struct Recording<'a> {
    recorder: &'a Recorder,
    first_call: Call,
    first_row: usize,
    is_charged: bool,
}

impl Recording<'_> {
    /// Adds the `answers` of the points of `batch` from `first` on.
    pub(crate) fn record(&self, batch: &Batch<'_>, first: usize, answers: &[f64]) {
        let call = self.first_call.after(first - self.first_row);
        self.recorder.record(call, self.is_charged, batch, first, answers);
    }

    pub(crate) fn is_broken(&self) -> bool {
        self.recorder.is_broken()
    }
}

//! A journal that a run has open, for all its threads.

use std::io;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::Journal;
use super::error::JournalError;
use super::header::Header;
use super::record::Call;
use super::tape::{Plan, Recalled, Tape};
use crate::answer::Goal;
use crate::variables::Batch;
use crate::{Bounds, Rng};

/// What a journal must know of its run, besides the settings.
pub(crate) struct RunFacts<'a> {
    /// Without one, the journal's is taken.
    pub(crate) seed: Option<u64>,
    pub(crate) budget: u64,
    pub(crate) goal: Goal,
    pub(crate) bounds: &'a Bounds,
    pub(crate) start: Option<&'a [f64]>,
}

pub(crate) struct Recorder {
    path: PathBuf,
    tape: Mutex<Tape>,
    /// Whether the run must end or start afresh.
    is_broken: AtomicBool,
}

impl Recorder {
    pub(crate) fn open(journal: Journal, run: &RunFacts<'_>) -> Result<Self, JournalError> {
        let Journal { path, settings, labels } = journal;
        let header = Header {
            seed: run.seed.unwrap_or_else(Rng::fresh_seed),
            budget: run.budget,
            goal: run.goal,
            bounds: run.bounds.clone(),
            start: run.start.unwrap_or_default().to_vec(),
            settings,
            labels,
        };
        match Tape::open(&path, header, run.seed.is_some()) {
            Ok(tape) => Ok(Self { path, tape: tape.into(), is_broken: false.into() }),
            Err(fault) => Err(JournalError { path, fault }),
        }
    }

    fn tape(&self) -> MutexGuard<'_, Tape> {
        self.tape.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Does `work` on the tape, and keeps its error for the end of the run.
    fn attempt<T>(&self, work: impl FnOnce(&mut Tape) -> io::Result<T>) -> Option<T> {
        let tape = &mut *self.tape();
        let result = work(tape).map_err(|error| tape.error = Some(error)).ok();
        self.is_broken.store(tape.has_diverged || tape.error.is_some(), Ordering::Relaxed);
        result
    }

    pub(crate) fn plan(&self) -> Plan {
        self.tape().plan()
    }

    /// Whether the file had `call` when it was opened.
    pub(super) fn holds(&self, call: Call) -> bool {
        self.tape().holds(call)
    }

    /// Writes the `answers` of `count` points of `batch` from `first` on, as far as they are known.
    /// The first of them is `call`.
    pub(super) fn recall(
        &self,
        call: Call,
        batch: &Batch<'_>,
        first: usize,
        count: usize,
        answers: &mut [f64],
    ) -> Recalled {
        let recalled = self.attempt(|tape| tape.recall(call, batch, first, count, answers));
        recalled.unwrap_or(Recalled::Broken)
    }

    /// Adds the `answers` of the points of `batch` from `first` on. The first of them is `call`.
    pub(super) fn record(
        &self,
        call: Call,
        is_charged: bool,
        batch: &Batch<'_>,
        first: usize,
        answers: &[f64],
    ) {
        self.attempt(|tape| tape.record(call, is_charged, batch, first, answers));
    }

    #[inline]
    pub(super) fn is_broken(&self) -> bool {
        self.is_broken.load(Ordering::Relaxed)
    }

    /// If the replay has diverged, records that the run starts afresh, and says so.
    pub(crate) fn restart(&self) -> bool {
        self.attempt(Tape::restart).unwrap_or(false)
    }

    /// The calls that it has answered.
    pub(crate) fn recalled(&self) -> u64 {
        self.tape().recalled
    }

    /// Whether the file system has refused to lock the file.
    pub(crate) fn is_without_locks(&self) -> bool {
        self.tape().lock.is_stand_in()
    }

    /// Forces all to the disk, and tells of any error on the way.
    pub(crate) fn close(&self) -> Result<(), JournalError> {
        let closed = self.tape().close();
        closed.map_err(|error| JournalError { path: self.path.clone(), fault: error.into() })
    }
}

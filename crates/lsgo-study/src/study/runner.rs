//! Doing the runs that a folder lacks.

use std::fmt;
use std::num::NonZero;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use lsgo_core::limits::MAX_THREADS;
use lsgo_core::{InputError, Interrupt, StopReason};
use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

use super::job::Job;
use super::{Shard, Study};
use crate::store::{Claim, Manifest, Stored};
use crate::{AlgorithmInfo, Damage, Error, Folder, Record};

/// How long to wait before asking again for runs that another process holds.
const PATIENCE: Duration = Duration::from_millis(200);

/// How many times a run reports its progress.
const REPORTS_PER_RUN: u64 = 100;

/// What happens in a study under way.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The folder has been checked.
    #[non_exhaustive]
    Planned {
        /// The runs that are to be done.
        runs: usize,
        /// The sum of their budgets.
        evaluations: u64,
    },
    /// So many more of those evaluations are done.
    Advanced(u64),
    /// A run has been stored. It may have failed.
    Stored(&'a Record),
    /// A file was moved to `damaged/`. If it was a run, that is done again.
    SetAside(&'a Damage),
    /// The folder has another revision of an algorithm than the study.
    #[non_exhaustive]
    OtherRevision {
        /// The algorithm's label.
        label: &'a str,
        /// What becomes of the runs, in words for the user.
        note: &'a str,
    },
}

type Observer = Arc<dyn Fn(Event<'_>) + Send + Sync>;

/// How a study is run. None of this changes its results.
#[derive(Clone)]
#[must_use]
pub struct RunOptions {
    threads: usize,
    shard: Shard,
    interrupt: Interrupt,
    observer: Observer,
}

impl Default for RunOptions {
    /// The whole study, on all cores.
    fn default() -> Self {
        Self {
            threads: std::thread::available_parallelism().map_or(1, NonZero::get).min(MAX_THREADS),
            shard: Shard::default(),
            interrupt: Interrupt::new(),
            observer: Arc::new(|_| {}),
        }
    }
}

impl RunOptions {
    /// Does so many runs at once, or as many as fit in memory.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Does only the runs of `shard`.
    pub fn shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }

    /// Stops once `interrupt` is raised. The runs under way are dropped.
    pub fn interrupt(self, interrupt: &Interrupt) -> Self {
        Self { interrupt: interrupt.clone(), ..self }
    }

    /// Calls `observer` from the threads that do the runs.
    pub fn on_event(self, observer: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        Self { observer: Arc::new(observer), ..self }
    }
}

impl fmt::Debug for RunOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { threads, shard, .. } = self;
        f.debug_struct("RunOptions")
            .field("threads", threads)
            .field("shard", shard)
            .finish_non_exhaustive()
    }
}

/// What became of the runs of a shard.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// Those that were done now.
    pub done: usize,
    /// Those that were there already, or that another process did meanwhile.
    pub reused: usize,
    /// Those that failed. They are tried again next time.
    pub failed: usize,
    /// Those that an interrupt left undone.
    pub missing: usize,
}

impl Study {
    /// Checks the study, and enters it in `folder` without doing a run.
    pub fn prepare(&self, folder: &Folder, options: &RunOptions) -> Result<(), Error> {
        self.check_sizes(folder, options.shard)?;
        self.enter(folder, options).map(drop)
    }

    fn enter(&self, folder: &Folder, options: &RunOptions) -> Result<Manifest, Error> {
        InputError::require_threads(options.threads)?;
        let mut manifest = self.manifest()?;
        let (stored, damage) = folder.enter(&mut manifest)?;
        if let Some(damage) = damage {
            (options.observer)(Event::SetAside(&damage));
        }
        for ((present, _), chosen) in self.algorithms.iter().zip(&manifest.algorithms) {
            if let Some(note) = &revision_note(&stored, present.revision, chosen) {
                (options.observer)(Event::OtherRevision { label: &chosen.label, note });
            }
        }
        Ok(manifest)
    }

    /// Does the runs that `folder` lacks, and stores each at once. A folder with other settings is
    /// refused. A run that fails does not stop the rest, but one that cannot be stored does.
    ///
    /// Runs of another revision of an algorithm are reused if none is lacking. Otherwise they are
    /// kept apart, and the present revision does all runs.
    pub fn run(&self, folder: &Folder, options: &RunOptions) -> Result<Tally, Error> {
        let threads = options.threads.min(self.runs_at_once(folder, options.shard)?);
        let manifest = self.enter(folder, options)?;
        let pool = ThreadPoolBuilder::new().num_threads(threads).build();
        let pool = pool.map_err(|cause| InputError::threads_refused(threads, cause))?;
        let runner = Runner { folder, options, tally: Mutex::default() };
        pool.install(|| runner.run(self.jobs(&manifest, options.shard)))?;
        Ok(runner.tally.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    /// Shards take turns within a cell, so that each gets its part of the slow ones. The first runs
    /// of all cells come first, so that a partial folder says something about all of them.
    pub(super) fn jobs<'a>(&'a self, manifest: &'a Manifest, shard: Shard) -> Vec<Job<'a>> {
        let (algorithms, cells) =
            (self.algorithms.len(), self.problems.len() * self.algorithms.len());
        let all = (0..self.runs).flat_map(|run| (0..cells).map(move |cell| (cell, run)));
        let job = |(cell, run)| Job {
            study: self,
            manifest,
            problem: cell / algorithms,
            algorithm: cell % algorithms,
            run,
        };
        all.filter(|(cell, run)| shard.holds(cell * self.runs + run)).map(job).collect()
    }
}

/// What to tell of an algorithm whose `present` revision is not the only one in the folder.
fn revision_note(stored: &Manifest, present: u32, chosen: &AlgorithmInfo) -> Option<String> {
    let AlgorithmInfo { label, revision, .. } = chosen;
    if *revision != present {
        return Some(format!(
            "the runs of {label} are of revision {revision}, and it has revision {present} now. \
             They are complete, so they are reused. To run revision {present}, choose another \
             folder or label, or ask for more runs"
        ));
    }
    let others = stored.revisions(label).filter(|other| other.revision != present);
    let others: Vec<_> = others.map(|other| format!("revision {}", other.revision)).collect();
    (!others.is_empty()).then(|| {
        format!(
            "{label} has revision {present} now, which does all its runs itself. Any runs of {} \
             are kept, and stand apart in the report",
            others.join(" and ")
        )
    })
}

struct Runner<'a> {
    folder: &'a Folder,
    options: &'a RunOptions,
    tally: Mutex<Tally>,
}

impl Runner<'_> {
    fn run(&self, jobs: Vec<Job<'_>>) -> Result<(), Error> {
        let (served, jobs): (Vec<_>, _) = jobs.into_iter().partition(Job::is_of_other_revision);
        self.count(|tally| tally.reused += served.len());
        let mut jobs = keep_open(jobs, |job| Ok(self.reuse(&job.look_up(self.folder)?)))?;
        jobs.sort_by_key(|job| (job.run, job.problem, job.algorithm));
        let evaluations = jobs.iter().map(Job::budget).fold(0, u64::saturating_add);
        (self.options.observer)(Event::Planned { runs: jobs.len(), evaluations });
        loop {
            jobs = keep_open(jobs, |job| self.attempt(job))?;
            if jobs.is_empty() || self.options.interrupt.is_raised() {
                self.count(|tally| tally.missing = jobs.len());
                return Ok(());
            }
            std::thread::sleep(PATIENCE);
        }
    }

    fn count(&self, change: impl FnOnce(&mut Tally)) {
        change(&mut self.tally.lock().unwrap_or_else(PoisonError::into_inner));
    }

    fn reuse(&self, stored: &Stored<Record>) -> bool {
        let is_done = matches!(stored, Stored::Whole(Record { failure: None, .. }));
        self.count(|tally| tally.reused += usize::from(is_done));
        is_done
    }

    /// Tells whether the job is settled. It is not if another process holds it, or after an interrupt.
    fn attempt(&self, job: &Job<'_>) -> Result<bool, Error> {
        let (RunOptions { interrupt, observer, .. }, path) = (self.options, job.path(self.folder));
        if interrupt.is_raised() {
            return Ok(false);
        }
        let Some(claim) = Claim::try_new(&path)? else { return Ok(false) };
        let stored = job.look_up(self.folder)?;
        if self.reuse(&stored) {
            observer(Event::Advanced(job.budget()));
            return Ok(true);
        }
        if let Stored::Damaged(reason) = stored {
            self.folder.set_aside(&path)?;
            observer(Event::SetAside(&Damage { path, reason }));
        }
        let (reported, step) = (Arc::new(AtomicU64::new(0)), job.budget() / REPORTS_PER_RUN);
        let (counter, listener) = (Arc::clone(&reported), Arc::clone(observer));
        let record = job.perform(|options| {
            options.interrupt(interrupt).on_progress(move |progress| {
                let news = progress.evaluations - counter.load(Ordering::Relaxed);
                if news > step {
                    counter.store(progress.evaluations, Ordering::Relaxed);
                    listener(Event::Advanced(news));
                }
            })
        })?;
        if record.stop_reason == StopReason::Interrupted.to_string() {
            return Ok(false);
        }
        claim.store(&record)?;
        self.count(|tally| {
            *if record.failure.is_some() { &mut tally.failed } else { &mut tally.done } += 1
        });
        observer(Event::Advanced(job.budget() - reported.load(Ordering::Relaxed)));
        observer(Event::Stored(&record));
        Ok(true)
    }
}

/// Hands the `jobs` to the threads in order, and returns those that `settle` did not.
fn keep_open<'a>(
    jobs: Vec<Job<'a>>,
    settle: impl Fn(&Job<'a>) -> Result<bool, Error> + Sync,
) -> Result<Vec<Job<'a>>, Error> {
    let open = |job| settle(&job).map(|is_settled| (!is_settled).then_some(job)).transpose();
    jobs.into_iter().par_bridge().filter_map(open).collect()
}

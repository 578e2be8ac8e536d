//! The rules of one run.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use crate::limits::MAX_THREADS;
use crate::{Bounds, InputError, Interrupt, Progress};

crate::choices! {
    /// Which calls of the objective count against the budget.
    #[derive(Default)]
    pub enum Accounting("accounting") {
        /// Every call.
        #[default]
        Strict = "strict",
        /// Those that the method's authors counted: see
        /// [`Evaluator::overhead`](crate::Evaluator::overhead).
        Published = "published",
    }
}

#[derive(Clone)]
pub(crate) struct Observer(pub(crate) Arc<dyn Fn(&Progress) + Send + Sync>);

impl fmt::Debug for Observer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Observer")
    }
}

/// The budget, the other stop rules and the seed of a run. They are checked when the run starts.
///
/// ```
/// let options = lsgo_core::Options::new(100_000).seed(1).target(1e-8).threads(2);
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Options {
    pub(crate) budget: u64,
    pub(crate) seed: Option<u64>,
    pub(crate) accounting: Accounting,
    pub(crate) target: f64,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) interrupt: Interrupt,
    pub(crate) milestones: Vec<u64>,
    pub(crate) threads: usize,
    pub(crate) full_evaluation: bool,
    pub(crate) start: Option<Vec<f64>>,
    pub(crate) observer: Option<Observer>,
}

impl Options {
    /// A run of at most `budget` evaluations, with strict accounting, one thread and a fresh seed.
    pub fn new(budget: u64) -> Self {
        Self {
            budget,
            seed: None,
            accounting: Accounting::Strict,
            target: f64::NEG_INFINITY,
            time_limit: None,
            interrupt: Interrupt::new(),
            milestones: Vec::new(),
            threads: 1,
            full_evaluation: false,
            start: None,
            observer: None,
        }
    }

    /// Fixes the run, whatever the number of threads.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Chooses which calls count against the budget.
    pub fn accounting(self, accounting: Accounting) -> Self {
        Self { accounting, ..self }
    }

    /// Stops at the first value at or below `target`.
    pub fn target(self, target: f64) -> Self {
        Self { target, ..self }
    }

    /// Stops once `limit` has passed. The first point is always evaluated.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Stops once `interrupt` is raised. The first point is always evaluated.
    pub fn interrupt(self, interrupt: &Interrupt) -> Self {
        Self { interrupt: interrupt.clone(), ..self }
    }

    /// Records the best value at these numbers of evaluations, given in any order.
    pub fn milestones(self, milestones: impl IntoIterator<Item = u64>) -> Self {
        Self { milestones: milestones.into_iter().collect(), ..self }
    }

    /// Spreads each batch over up to `threads` threads. The result does not depend on it.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Hides the problem's [`Terms`](crate::Terms). The result does not depend on it.
    pub fn full_evaluation(self, full_evaluation: bool) -> Self {
        Self { full_evaluation, ..self }
    }

    /// Evaluates `point` first, and starts the search from it. It must lie in the box.
    pub fn start(self, point: impl Into<Vec<f64>>) -> Self {
        Self { start: Some(point.into()), ..self }
    }

    /// Calls `observer` on the run's own thread whenever values have come in. Keep it cheap.
    pub fn on_progress(self, observer: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Observer(Arc::new(observer))), ..self }
    }

    pub(crate) fn check(&self, bounds: &Bounds) -> Result<(), InputError> {
        InputError::require(self.budget > 0, "the budget", "at least 1", self.budget)?;
        InputError::require(self.target < f64::INFINITY, "the target", "a number", self.target)?;
        InputError::require(!self.milestones.contains(&0), "a milestone", "at least 1", 0)?;
        InputError::require(
            (1..=MAX_THREADS).contains(&self.threads),
            "the number of threads",
            format_args!("1 to {MAX_THREADS}"),
            self.threads,
        )?;
        self.start.as_ref().map_or(Ok(()), |start| bounds.check("the starting point", start))
    }
}

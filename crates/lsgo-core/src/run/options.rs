//! The rules of one run.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use crate::{Bounds, InputError, Interrupt, Journal, LinearConstraint, Progress};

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
pub(crate) enum Observer {
    Progress(Arc<dyn Fn(&Progress<'_>) + Send + Sync>),
    Callback(Arc<dyn Fn(&Progress<'_>) -> bool + Send + Sync>),
}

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
    /// Whether the user left the budget to a default.
    pub(crate) is_default_budget: bool,
    /// Whether the run is refused unless something other than a budget can end it.
    needs_stop_rule: bool,
    pub(crate) seed: Option<u64>,
    pub(crate) accounting: Accounting,
    pub(crate) maximizes: bool,
    pub(crate) target: Option<f64>,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) interrupt: Interrupt,
    has_interrupt: bool,
    pub(crate) milestones: Vec<u64>,
    pub(crate) threads: usize,
    pub(crate) full_evaluation: bool,
    pub(crate) start: Option<Vec<f64>>,
    pub(crate) linear: Vec<LinearConstraint>,
    pub(crate) journal: Option<Journal>,
    pub(crate) observers: Vec<Observer>,
}

impl Options {
    /// The budget of a run that has none, as evaluators and journals report it.
    pub const NO_BUDGET: u64 = crate::limits::NO_BUDGET;

    /// A run of at most `budget` evaluations, with strict accounting, one thread and a fresh seed.
    pub fn new(budget: u64) -> Self {
        Self {
            budget,
            is_default_budget: false,
            needs_stop_rule: false,
            seed: None,
            accounting: Accounting::Strict,
            maximizes: false,
            target: None,
            time_limit: None,
            interrupt: Interrupt::new(),
            has_interrupt: false,
            milestones: Vec::new(),
            threads: 1,
            full_evaluation: false,
            start: None,
            linear: Vec::new(),
            journal: None,
            observers: Vec::new(),
        }
    }

    /// A run that only a [time limit](Self::time_limit), a [target](Self::target), a
    /// [callback](Self::stop_when) or an [interrupt](Self::interrupt) ends. It is refused if it has
    /// none of them.
    pub fn without_budget() -> Self {
        Self { needs_stop_rule: true, ..Self::new(Self::NO_BUDGET) }
    }

    /// Says whether the budget is a default that the user did not choose: see
    /// [`Note::DefaultBudget`](crate::Note::DefaultBudget).
    #[doc(hidden)]
    pub fn default_budget(self, is_default_budget: bool) -> Self {
        Self { is_default_budget, ..self }
    }

    /// Fixes the run, whatever the number of threads.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Chooses which calls count against the budget.
    pub fn accounting(self, accounting: Accounting) -> Self {
        Self { accounting, ..self }
    }

    /// Looks for the highest value. Algorithms see the values negated, and results have them as they are.
    pub fn maximize(self, maximizes: bool) -> Self {
        Self { maximizes, ..self }
    }

    /// Stops at the first feasible point whose value is at or below `target`, or at or above it
    /// when maximizing.
    pub fn target(self, target: f64) -> Self {
        Self { target: Some(target), ..self }
    }

    /// Stops once `limit` has passed since the first call of the objective.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Stops once `interrupt` is raised. The first point is always evaluated.
    pub fn interrupt(self, interrupt: &Interrupt) -> Self {
        Self { interrupt: interrupt.clone(), has_interrupt: true, ..self }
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

    /// Records every evaluation in a [`Journal`], or at a path, and resumes the run that is there.
    /// Without a [`seed`](Self::seed), it takes the journal's.
    pub fn journal(self, journal: impl Into<Journal>) -> Self {
        Self { journal: Some(journal.into()), ..self }
    }

    /// Adds a [setting](Journal::setting) to the journal, if there is one.
    pub fn journal_setting(self, name: &str, value: impl fmt::Display) -> Self {
        Self { journal: self.journal.map(|journal| journal.setting(name, value)), ..self }
    }

    /// Calls `observer` on the run's own thread whenever values have come in. Keep it cheap.
    pub fn on_progress(mut self, observer: impl Fn(&Progress<'_>) + Send + Sync + 'static) -> Self {
        self.observers.push(Observer::Progress(Arc::new(observer)));
        self
    }

    /// Calls `callback` on the run's own thread after each batch, and stops if it returns true.
    /// Those places do not depend on the threads. It is not called while a journal is replayed.
    pub fn stop_when(
        mut self,
        callback: impl Fn(&Progress<'_>) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.observers.push(Observer::Callback(Arc::new(callback)));
        self
    }

    /// Adds linear `constraints`. The run computes them itself, and `auto` needs no evaluation to
    /// learn them. Each finite side is one of the run's constraint values, the lower one first. They
    /// come after the problem's own inequalities, or equalities.
    pub fn linear(mut self, constraints: impl IntoIterator<Item = LinearConstraint>) -> Self {
        self.linear.extend(constraints);
        self
    }

    fn has_stop_rule(&self) -> bool {
        let has_callback = self.observers.iter().any(|each| matches!(each, Observer::Callback(_)));
        self.time_limit.is_some() || self.target.is_some() || self.has_interrupt || has_callback
    }

    pub(crate) fn check(&self, bounds: &Bounds) -> Result<(), InputError> {
        InputError::require(self.budget > 0, "the budget", "at least 1", self.budget)?;
        if self.needs_stop_rule && !self.has_stop_rule() {
            let needs = "a time limit, a target, a callback or an interrupt to end it";
            return Err(InputError::Incompatible { part: "a run without a budget", needs });
        }
        if let Some(target) = self.target {
            let lowest = if self.maximizes { -target } else { target };
            let can_be_missed = lowest < f64::INFINITY;
            InputError::require(can_be_missed, "the target", "a number", target)?;
        }
        InputError::require(!self.milestones.contains(&0), "a milestone", "at least 1", 0)?;
        InputError::require_threads(self.threads)?;
        self.start.as_ref().map_or(Ok(()), |start| bounds.check("the starting point", start))
    }
}

impl From<u64> for Options {
    /// See [`Options::new`].
    fn from(budget: u64) -> Self {
        Self::new(budget)
    }
}

//! The books of a run: counts, the best point, milestones and history.

use std::time::Duration;

use super::batch::Batch;
use super::halt::Halt;
use super::share::Log;
use crate::options::Observer;
use crate::{
    Accounting, Checkpoint, Failure, Findings, Note, ObjectiveError, Options, Outcome, Problem,
    Progress, Rng, RunError, Stage, Stop, StopReason,
};

/// The history grows by a fourteenth between entries: about 32 to a factor of ten.
const HISTORY_SPACING: u64 = 14;

pub(crate) struct Ledger {
    pub(super) seed: u64,
    pub(crate) budget: u64,
    pub(crate) evaluations: u64,
    pub(super) calls: u64,
    pub(crate) in_overhead: bool,
    pub(super) findings: Findings,
    accounting: Accounting,
    pub(super) stage: Stage,
    nan_values: u64,
    best_point: Vec<f64>,
    best_value: f64,
    /// The milestones still to come, the next one last.
    milestones_ahead: Vec<u64>,
    milestones: Vec<Checkpoint>,
    next_in_history: u64,
    history: Vec<Checkpoint>,
    stop_reason: Option<StopReason>,
    pub(super) failure: Option<Failure>,
    observer: Option<Observer>,
    /// In the ledger of a share: the calls that the run's own has yet to book.
    pub(super) log: Option<Log>,
}

impl Ledger {
    pub(super) fn new(options: &Options) -> Self {
        let mut milestones_ahead = options.milestones.clone();
        milestones_ahead.sort_unstable_by(|a, b| b.cmp(a));
        milestones_ahead.dedup();
        Self {
            seed: options.seed.unwrap_or_else(Rng::fresh_seed),
            budget: options.budget,
            evaluations: 0,
            calls: 0,
            in_overhead: false,
            findings: Findings::default(),
            accounting: options.accounting,
            stage: Stage::Optimizing,
            nan_values: 0,
            best_point: Vec::new(),
            best_value: f64::NAN,
            milestones_ahead,
            milestones: Vec::new(),
            next_in_history: 1,
            history: Vec::new(),
            stop_reason: None,
            failure: None,
            observer: options.observer.clone(),
            log: None,
        }
    }

    /// Books for a part of the run. They keep a log in place of milestones and history.
    pub(super) fn share(&self, budget: u64) -> Self {
        let books = Self::new(&Options::new(budget).seed(self.seed).accounting(self.accounting));
        Self { log: Some(Log::default()), next_in_history: u64::MAX, stage: self.stage, ..books }
    }

    pub(super) fn stop_reason(&self) -> Option<StopReason> {
        self.stop_reason
    }

    pub(super) fn best(&self) -> Option<(&[f64], f64)> {
        (!self.best_value.is_nan()).then_some((&self.best_point, self.best_value))
    }

    /// A run that has stopped, or has nothing left to spend, keeps the stage that was cut short.
    pub(crate) fn enter(&mut self, stage: Stage) {
        if self.stop_reason.is_none() && self.evaluations < self.budget {
            self.stage = stage;
        }
    }

    /// Ends the run. The first reason stands.
    pub(super) fn stop(&mut self, reason: StopReason) -> Stop {
        Stop(*self.stop_reason.get_or_insert(reason))
    }

    pub(super) fn fail(&mut self, failure: Failure) -> Stop {
        if self.stop_reason.is_none() {
            self.failure = Some(failure);
        }
        self.stop(StopReason::Failed)
    }

    /// How many of `wanted` calls may be made now, or why none may.
    pub(super) fn allowance(&mut self, wanted: usize, halt: &Halt) -> Result<usize, Stop> {
        let left = self.budget - self.evaluations;
        let reason = self.stop_reason.or_else(|| match (left, self.calls) {
            (0, _) => Some(StopReason::Budget),
            (_, 0) => None,
            _ => halt.external(),
        });
        match reason {
            Some(reason) => Err(self.stop(reason)),
            None if self.is_charging() => Ok(left.min(wanted as u64) as usize),
            None => Ok(wanted),
        }
    }

    fn is_charging(&self) -> bool {
        !(self.in_overhead && self.accounting == Accounting::Published)
    }

    /// Counts a call that returned no value, and ends the run.
    pub(super) fn fail_call(&mut self, error: ObjectiveError) -> Stop {
        self.calls += 1;
        self.evaluations += u64::from(self.is_charging());
        if let Some(log) = &mut self.log {
            log.failed_in_overhead = self.in_overhead;
        }
        self.fail(Failure::Objective { call: self.calls, error })
    }

    /// Books the `values` of the points of `batch` from `first` on, and turns NaN into +∞.
    pub(super) fn book(
        &mut self,
        problem: &dyn Problem,
        halt: &Halt,
        batch: Batch<'_>,
        first: usize,
        values: &mut [f64],
    ) -> Result<(), Stop> {
        let charge = u64::from(self.is_charging());
        // The best point is copied only when it is needed, not at every improvement.
        let mut new_best = None;
        for (index, value) in (first..).zip(values) {
            self.calls += 1;
            self.evaluations += charge;
            if *value < self.best_value
                || (self.best_value.is_nan() && (!value.is_nan() || self.calls == 1))
            {
                self.best_value = *value;
                self.stop_reason = halt.at(*value);
                new_best = Some(index);
            }
            if let Some(log) = &mut self.log {
                log.push(*value, self.in_overhead, new_best.filter(|&best| best == index), batch);
            }
            if value.is_nan() {
                self.nan_values += 1;
                *value = f64::INFINITY;
            }
            if self.evaluations == self.next_in_history
                || self.milestones_ahead.last() == Some(&self.evaluations)
            {
                self.keep_best(batch, new_best.take());
                self.record_checkpoint(problem);
            }
            if self.stop_reason.is_some() {
                break;
            }
        }
        self.keep_best(batch, new_best);
        if let Some(Observer(observer)) = &self.observer {
            let Self { evaluations, best_value, stage, .. } = *self;
            observer(&Progress { evaluations, best_value, stage });
        }
        self.stop_reason.map_or(Ok(()), |reason| Err(Stop(reason)))
    }

    fn keep_best(&mut self, batch: Batch<'_>, new_best: Option<usize>) {
        if let Some(index) = new_best {
            self.best_point.clear();
            batch.append_point(index, &mut self.best_point);
        }
    }

    fn checkpoint(&self, problem: &dyn Problem) -> Checkpoint {
        let Self { evaluations, best_value, .. } = *self;
        let point = self.best().map(|(point, _)| point);
        let error = point.and_then(|point| problem.error(point, best_value));
        let parts = point.and_then(|point| problem.parts(point));
        Checkpoint { evaluations, best_value, error, parts }
    }

    #[cold]
    fn record_checkpoint(&mut self, problem: &dyn Problem) {
        let checkpoint = self.checkpoint(problem);
        if self.milestones_ahead.pop_if(|next| *next == checkpoint.evaluations).is_some() {
            self.milestones.push(checkpoint);
        }
        if self.evaluations == self.next_in_history {
            self.history.push(checkpoint);
            self.next_in_history += self.next_in_history.div_ceil(HISTORY_SPACING);
        }
    }

    fn notes(&self) -> Vec<Note> {
        let cut_short = self.stop_reason.is_some_and(|reason| {
            matches!(reason, StopReason::Budget | StopReason::TimeLimit | StopReason::Interrupted)
        });
        let never_finite = self.best_value.is_nan() || self.best_value == f64::INFINITY;
        [
            (cut_short && self.stage == Stage::Grouping, Note::GroupingCutShort),
            (cut_short && self.stage == Stage::Initializing, Note::PopulationCutShort),
            (self.nan_values > 0, Note::NanValues(self.nan_values)),
            (never_finite && self.calls > 0, Note::NoFiniteValue),
        ]
        .into_iter()
        .filter_map(|(applies, note)| applies.then_some(note))
        .collect()
    }

    pub(super) fn close(
        mut self,
        problem: &dyn Problem,
        elapsed: Duration,
    ) -> Result<Outcome, RunError> {
        let last = self.checkpoint(problem);
        self.history.pop_if(|entry| entry.evaluations == last.evaluations);
        self.history.push(last);
        let outcome = Outcome {
            notes: self.notes(),
            best_point: self.best_point,
            best_value: self.best_value,
            error: last.error,
            evaluations: self.evaluations,
            objective_calls: self.calls,
            seed: self.seed,
            stop_reason: self.stop_reason.unwrap_or(StopReason::Finished),
            elapsed,
            milestones: self.milestones,
            history: self.history,
            findings: self.findings,
        };
        match self.failure {
            None => Ok(outcome),
            Some(Failure::Refused(error)) if self.calls == 0 => Err(error.into()),
            Some(cause) => Err(RunError::Failed { cause, so_far: Box::new(outcome) }),
        }
    }
}

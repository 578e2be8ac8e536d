//! The books of a run: its counts, its best point, and why it ended.

use std::time::Duration;

use super::batch::Batch;
use super::chronicle::Chronicle;
use super::halt::Halt;
use super::share::Log;
use crate::constraints::{Goal, Rank};
use crate::journal::Anchor;
use crate::options::Observer;
use crate::{
    Accounting, Batches, Checkpoint, Failure, Findings, Note, ObjectiveError, Options, Outcome,
    Problem, Progress, RunError, Stage, Stop, StopReason,
};

pub(crate) struct Ledger {
    pub(super) seed: u64,
    pub(super) goal: Goal,
    pub(super) budget: u64,
    /// The larger budgets that follow when this one is spent, the next one last.
    pub(super) extensions: Vec<u64>,
    pub(super) evaluations: u64,
    pub(super) calls: u64,
    pub(crate) in_overhead: bool,
    pub(super) findings: Findings,
    pub(super) batches: Batches,
    accounting: Accounting,
    pub(super) stage: Stage,
    nan_values: u64,
    best: Rank,
    best_point: Vec<f64>,
    best_constraints: Vec<f64>,
    chronicle: Chronicle,
    /// The evaluations at which the run started afresh because its replay had diverged.
    diverged_at: Option<u64>,
    stop_reason: Option<StopReason>,
    pub(super) failure: Option<Failure>,
    observers: Vec<Observer>,
    /// In the ledger of a share: the calls that the run's own has yet to book.
    pub(super) log: Option<Log>,
}

impl Ledger {
    pub(super) fn new(options: &Options, seed: u64, goal: Goal) -> Self {
        Self {
            seed,
            goal,
            budget: options.budget,
            extensions: Vec::new(),
            evaluations: 0,
            calls: 0,
            in_overhead: false,
            findings: Findings::default(),
            batches: Batches::default(),
            accounting: options.accounting,
            stage: Stage::Optimizing,
            nan_values: 0,
            best: Rank::LAST,
            best_point: Vec::new(),
            best_constraints: Vec::new(),
            chronicle: Chronicle::new(&options.milestones),
            diverged_at: None,
            stop_reason: None,
            failure: None,
            observers: options.observers.clone(),
            log: None,
        }
    }

    /// Books for a part of the run. They keep a log in place of milestones and history.
    pub(super) fn share(&self, budget: u64) -> Self {
        let books =
            Self::new(&Options::new(budget).accounting(self.accounting), self.seed, self.goal);
        Self {
            log: Some(Log::default()),
            chronicle: Chronicle::silent(),
            stage: self.stage,
            ..books
        }
    }

    /// Opens empty books with the state of a run whose replay has diverged.
    pub(super) fn adopt(&mut self, anchor: &Anchor, halt: &Halt) {
        while anchor.evaluations > self.budget && self.extend() {}
        (self.evaluations, self.calls) = (anchor.evaluations.min(self.budget), anchor.calls);
        self.chronicle.skip(self.evaluations);
        self.diverged_at = Some(self.evaluations);
        if let Some((response, point)) = anchor.best.split_at_checked(self.goal.width()) {
            self.best = self.goal.rank(response);
            (self.best_point, self.best_constraints) = (point.to_vec(), response[1..].to_vec());
            self.stop_reason = halt.at(self.best);
        }
    }

    fn extend(&mut self) -> bool {
        self.extensions.pop().map(|budget| self.budget = budget).is_some()
    }

    /// The evaluations that are left, after moving on to a larger budget if this one is spent.
    #[inline]
    pub(super) fn left(&mut self) -> u64 {
        if self.evaluations == self.budget {
            self.extend();
        }
        self.budget - self.evaluations
    }

    pub(super) fn stop_reason(&self) -> Option<StopReason> {
        self.stop_reason
    }

    /// The best point, and its value as algorithms see it.
    pub(super) fn best(&self) -> Option<(&[f64], f64)> {
        (!self.best.value.is_nan()).then_some((&self.best_point, self.best.value))
    }

    /// A run that has stopped, or has nothing left to spend, keeps the stage that was cut short.
    pub(crate) fn enter(&mut self, stage: Stage) {
        if self.stop_reason.is_none()
            && (self.evaluations < self.budget || !self.extensions.is_empty())
        {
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
        let left = self.left();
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

    pub(super) fn is_charging(&self) -> bool {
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

    /// Books the `responses` of the points of `batch` from `first` on, and turns their values into
    /// those that algorithms see: to be minimized, and with +∞ for NaN.
    pub(super) fn book(
        &mut self,
        problem: &dyn Problem,
        halt: &Halt,
        batch: Batch<'_>,
        first: usize,
        responses: &mut [f64],
    ) -> Result<(), Stop> {
        let charge = u64::from(self.is_charging());
        // The best point is copied only when it is needed, not at every improvement.
        let mut new_best = None;
        for (index, response) in (first..).zip(responses.chunks_mut(self.goal.width())) {
            self.calls += 1;
            self.evaluations += charge;
            let rank = self.goal.rank(response);
            if rank.beats(self.best) || self.calls == 1 {
                self.best = rank;
                response[1..].clone_into(&mut self.best_constraints);
                self.stop_reason = halt.at(rank);
                new_best = Some(index);
            }
            if let Some(log) = &mut self.log {
                log.push(
                    response[0],
                    self.in_overhead,
                    new_best.filter(|&best| best == index),
                    batch,
                );
            }
            self.nan_values += u64::from(rank.value.is_nan());
            response[0] = if rank.value.is_nan() { f64::INFINITY } else { rank.value };
            if self.chronicle.is_due(self.evaluations) {
                self.keep_best(batch, new_best.take());
                self.chronicle.note(self.checkpoint(problem));
            }
            if self.stop_reason.is_some() {
                break;
            }
        }
        self.keep_best(batch, new_best);
        for observer in &self.observers {
            if let Observer::Progress(observer) = observer {
                observer(&self.progress());
            }
        }
        self.stop_reason.map_or(Ok(()), |reason| Err(Stop(reason)))
    }

    /// Asks the user's callbacks after a batch, unless the run `is_replaying`.
    pub(super) fn consult(&mut self, is_replaying: impl Fn() -> bool) -> Result<(), Stop> {
        let says_stop = |observer: &Observer| match observer {
            Observer::Callback(callback) => !is_replaying() && callback(&self.progress()),
            Observer::Progress(_) => false,
        };
        if self.failure.is_none() && self.observers.iter().any(says_stop) {
            return Err(self.stop(StopReason::Callback));
        }
        Ok(())
    }

    fn progress(&self) -> Progress<'_> {
        Progress {
            evaluations: self.evaluations,
            best_value: self.goal.sign * self.best.value,
            best_point: &self.best_point,
            violation: self.violation(),
            stage: self.stage,
            batches: &self.batches,
        }
    }

    fn violation(&self) -> f64 {
        if self.goal.width() > 1 { self.best.violation } else { 0.0 }
    }

    fn keep_best(&mut self, batch: Batch<'_>, new_best: Option<usize>) {
        if let Some(index) = new_best {
            self.best_point.clear();
            batch.append_point(index, &mut self.best_point);
        }
    }

    fn checkpoint(&self, problem: &dyn Problem) -> Checkpoint {
        let Progress { evaluations, best_value, .. } = self.progress();
        let point = self.best().map(|(point, _)| point).filter(|_| self.goal.sign > 0.0);
        let error = point.and_then(|point| problem.error(point, best_value));
        let parts = point.and_then(|point| problem.parts(point));
        Checkpoint { evaluations, best_value, error, parts }
    }

    fn notes(&self) -> Vec<Note> {
        let cut_short = self.stop_reason.is_some_and(|reason| {
            use StopReason::{Budget, Callback, Interrupted, TimeLimit};
            matches!(reason, Budget | TimeLimit | Interrupted | Callback)
        });
        let has_value = self.best.value < f64::INFINITY;
        [
            (self.diverged_at.is_some(), Note::Diverged(self.diverged_at.unwrap_or(0))),
            (cut_short && self.calls > 0 && self.stage == Stage::Grouping, Note::GroupingCutShort),
            (
                cut_short && self.calls > 0 && self.stage == Stage::Initializing,
                Note::PopulationCutShort,
            ),
            (self.nan_values > 0, Note::NanValues(self.nan_values)),
            (!has_value && self.calls > 0, Note::NoFiniteValue),
            (has_value && self.violation() > 0.0, Note::NoFeasiblePoint(self.violation())),
        ]
        .into_iter()
        .filter_map(|(applies, note)| applies.then_some(note))
        .collect()
    }

    pub(super) fn close(
        mut self,
        problem: &dyn Problem,
        elapsed: Duration,
        replayed: u64,
    ) -> Result<Outcome, RunError> {
        let last = self.checkpoint(problem);
        self.chronicle.end(last);
        let outcome = Outcome {
            notes: self.notes(),
            violation: self.violation(),
            best_point: self.best_point,
            best_value: last.best_value,
            constraints: self.best_constraints,
            error: last.error,
            evaluations: self.evaluations,
            objective_calls: self.calls,
            replayed,
            seed: self.seed,
            stop_reason: self.stop_reason.unwrap_or(StopReason::Finished),
            elapsed,
            milestones: self.chronicle.milestones,
            history: self.chronicle.history,
            findings: self.findings,
            batches: self.batches,
        };
        match self.failure {
            None => Ok(outcome),
            Some(Failure::Refused(error)) if self.calls == 0 => Err(error.into()),
            Some(cause) => Err(RunError::Failed { cause, so_far: Box::new(outcome) }),
        }
    }
}

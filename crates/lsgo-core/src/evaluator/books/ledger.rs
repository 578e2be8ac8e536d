//! Booking calls, and ending the run.

use super::best::{Best, Recommendation};
use super::budget::Budget;
use super::chronicle::Chronicle;
use super::faults::Faults;
use super::log::Log;
use crate::answer::Goal;
use crate::journal::Anchor;
use crate::run::Observer;
use crate::stop::Halt;
use crate::variables::Batch;
use crate::{
    Batches, Checkpoint, Estimate, Failure, Findings, InputError, JournalError, Note,
    ObjectiveError, Options, Problem, Progress, Stage, Stop, StopReason,
};

pub(crate) struct Ledger {
    pub(crate) seed: u64,
    pub(crate) goal: Goal,
    pub(crate) budget: Budget,
    pub(crate) findings: Findings,
    /// Those that do not follow from the books at the end.
    pub(crate) notes: Vec<Note>,
    pub(super) best: Best,
    pub(super) recommendation: Option<Recommendation>,
    /// Whether two calls have returned different values.
    pub(super) has_varied: bool,
    pub(super) chronicle: Chronicle,
    pub(super) batches: Batches,
    /// The calls before the batch that is under way.
    open_batch: Option<u64>,
    pub(super) stage: Stage,
    pub(super) nan_values: u64,
    pub(super) faults: Faults,
    stop_reason: Option<StopReason>,
    pub(super) failure: Option<Failure>,
    observers: Vec<Observer>,
    /// Only a subrun has one.
    log: Option<Log>,
}

impl Ledger {
    pub(crate) fn new(options: &Options, seed: u64, goal: Goal) -> Self {
        Self {
            seed,
            goal,
            budget: Budget::new(options.budget, options.accounting),
            findings: Findings::default(),
            notes: Vec::new(),
            best: Best::NONE,
            recommendation: None,
            has_varied: false,
            chronicle: Chronicle::new(&options.milestones),
            batches: Batches::default(),
            open_batch: None,
            stage: Stage::Optimizing,
            nan_values: 0,
            faults: Faults::default(),
            stop_reason: None,
            failure: None,
            observers: options.observers.clone(),
            log: None,
        }
    }

    /// A subrun keeps a log in place of milestones and history.
    pub(crate) fn for_subrun(&self, budget: u64) -> Self {
        let options = Options::new(budget).accounting(self.budget.accounting());
        Self {
            log: Some(Log::default()),
            chronicle: Chronicle::silent(),
            stage: self.stage,
            ..Self::new(&options, self.seed, self.goal)
        }
    }

    /// Fills empty books with the state of a run whose replay has diverged.
    pub(crate) fn resume_at(&mut self, anchor: &Anchor, halt: &Halt) {
        self.budget.resume_at(anchor.evaluations, anchor.calls);
        self.chronicle.skip(self.budget.evaluations());
        // The earlier values are not looked at again, so nothing is said of their being equal.
        self.has_varied = true;
        self.notes.push(Note::Diverged(self.budget.evaluations()));
        if let Some((answer, point)) = anchor.answer_and_point(self.goal.layout) {
            self.best.improve(self.goal.rank(answer), answer, self.goal.layout);
            self.best.point = point.to_vec();
            self.stop_reason = halt.at(self.best.rank);
        }
    }

    /// The best point, and its value as algorithms see it.
    pub(crate) fn best(&self) -> Option<(&[f64], f64)> {
        let value = self.best.rank.value;
        (!value.is_nan()).then_some((&self.best.point, value))
    }

    /// The best point's violation.
    pub(crate) fn violation(&self) -> f64 {
        self.goal.violation(self.best.rank)
    }

    /// Unless the `point` is recommended already, the `latest_answers` are of calls there.
    pub(crate) fn recommend(&mut self, point: &[f64], values: &[f64], latest_answers: &[f64]) {
        let Some(estimate) = Estimate::of(values) else { return };
        let lowest = values.iter().copied().fold(f64::INFINITY, f64::min);
        let vector = match self.recommendation.take() {
            Some(earlier) if earlier.point == point => earlier.vector,
            _ => self.best_vector_among(latest_answers),
        };
        self.recommendation =
            Some(Recommendation { point: point.to_vec(), vector, lowest, estimate });
    }

    /// The `answers` are as algorithms see them, and the result is as the problem gave it.
    fn best_vector_among(&self, answers: &[f64]) -> Vec<f64> {
        let Goal { sign, layout } = self.goal;
        let rows = answers.chunks(layout.width());
        let best = rows.min_by(|a, b| layout.value(a).total_cmp(&layout.value(b)));
        best.into_iter().flat_map(|row| layout.vector(row)).map(|entry| sign * entry).collect()
    }

    /// A run that has stopped, or has nothing left to spend, keeps the stage that was cut short.
    pub(crate) fn enter(&mut self, stage: Stage) {
        if self.stop_reason.is_none() && !self.budget.is_spent() {
            self.stage = stage;
        }
    }

    /// How many of `wanted` calls may be made now, or why none may.
    #[inline]
    pub(crate) fn cut_to_budget(&mut self, wanted: usize, halt: &Halt) -> Result<usize, Stop> {
        let left = self.budget.left();
        if let Some(reason) = self.stop_reason {
            return Err(Stop(reason));
        }
        if left == 0 {
            return Err(self.stop(StopReason::Budget));
        }
        // The first point is always evaluated, so that there is a result.
        if self.budget.calls() > 0
            && let Some(reason) = halt.external()
        {
            return Err(self.stop(reason));
        }
        Ok(if self.budget.is_charging() { left.min(wanted as u64) as usize } else { wanted })
    }

    /// Books the `answers` of the points of `batch` from `first` on, and turns their values into
    /// those that algorithms see: to be minimized, and with +∞ for NaN.
    pub(crate) fn book(
        &mut self,
        problem: &dyn Problem,
        halt: &Halt,
        batch: &Batch<'_>,
        first: usize,
        answers: &mut [f64],
    ) -> Result<(), Stop> {
        let is_charged = self.budget.is_charging();
        // The best point is copied only when it is needed, not at every improvement.
        let mut best_row = None;
        for (row, answer) in (first..).zip(answers.chunks_mut(self.goal.layout.width())) {
            self.budget.count_call(is_charged);
            let rank = self.goal.rank(answer);
            let is_first = self.budget.calls() == 1;
            let is_best = rank.beats(self.best.rank) || is_first;
            self.has_varied |= !is_first && rank.value != self.best.rank.value;
            if is_best {
                self.best.improve(rank, answer, self.goal.layout);
                self.stop_reason = halt.at(rank);
                best_row = Some(row);
            }
            if let Some(log) = &mut self.log {
                log.push(batch, row, answer, self.budget.is_overhead(), is_best);
            }
            self.nan_values += u64::from(rank.value.is_nan());
            if !self.goal.layout.is_scalar() {
                self.faults.inspect(answer, rank, self.goal.layout);
            }
            self.goal.present(answer, rank);
            if self.chronicle.is_due(self.budget.evaluations()) {
                self.keep_best_point(batch, best_row.take());
                self.chronicle.enter(self.checkpoint(problem));
            }
            if self.stop_reason.is_some() {
                break;
            }
        }
        self.keep_best_point(batch, best_row);
        self.report_progress();
        self.stop_reason.map_or(Ok(()), |reason| Err(Stop(reason)))
    }

    #[inline]
    fn keep_best_point(&mut self, batch: &Batch<'_>, row: Option<usize>) {
        if let Some(row) = row {
            batch.copy_point(row, &mut self.best.point);
        }
    }

    /// Books the calls that a `subrun` has logged, and ends the run if that has met a reason to.
    pub(crate) fn merge(
        &mut self,
        subrun: &mut Self,
        problem: &dyn Problem,
        halt: &Halt,
    ) -> Result<(), Stop> {
        let reason = subrun.reason_beyond_budget();
        let log = subrun.log.as_mut().expect("a subrun keeps a log");
        if !log.is_empty() {
            self.enter(subrun.stage);
        }
        let was_overhead = self.budget.is_overhead();
        log.drain(self.goal.layout, |answer, best_point, is_overhead| {
            self.budget.set_overhead(is_overhead);
            self.book(problem, halt, &Batch::one(best_point), 0, answer)
        })?;
        self.budget.set_overhead(log.failed_in_overhead);
        let stop = match subrun.failure.take() {
            Some(Failure::Objective { error, .. }) => Some(self.fail_call(error)),
            Some(failure) => Some(self.fail(failure)),
            None => reason.map(|reason| self.stop(reason)),
        };
        self.budget.set_overhead(was_overhead);
        stop.map_or(Ok(()), Err)
    }

    #[inline]
    pub(crate) fn open_batch(&mut self) {
        self.open_batch = Some(self.budget.calls());
    }

    pub(crate) fn forget_batch(&mut self) {
        self.open_batch = None;
    }

    /// Counts the batch that was under way, and tells whether it had any call.
    #[inline]
    pub(crate) fn close_batch(&mut self) -> bool {
        let size = self.open_batch.take().map_or(0, |before| self.budget.calls() - before);
        if size > 0 {
            self.batches.add(size);
        }
        size > 0
    }
}

/// Ending the run.
impl Ledger {
    pub(crate) fn stop_reason(&self) -> Option<StopReason> {
        self.stop_reason
    }

    /// In a subrun, the reason to end the whole run.
    pub(crate) fn reason_beyond_budget(&self) -> Option<StopReason> {
        self.stop_reason.filter(|&reason| reason != StopReason::Budget)
    }

    /// The first reason stands.
    pub(crate) fn stop(&mut self, reason: StopReason) -> Stop {
        Stop(*self.stop_reason.get_or_insert(reason))
    }

    fn fail(&mut self, failure: Failure) -> Stop {
        if self.stop_reason.is_none() {
            self.failure = Some(failure);
        }
        self.stop(StopReason::Failed)
    }

    #[cold]
    pub(crate) fn refuse(&mut self, error: InputError) -> Stop {
        self.fail(Failure::Refused(error))
    }

    /// Counts a call that returned no value.
    #[cold]
    pub(crate) fn fail_call(&mut self, error: ObjectiveError) -> Stop {
        self.budget.count_call(self.budget.is_charging());
        if let Some(log) = &mut self.log {
            log.failed_in_overhead = self.budget.is_overhead();
        }
        self.fail(Failure::Objective { call: self.budget.calls(), error })
    }

    /// A journal's error is told even if the run had stopped for another reason.
    pub(crate) fn fail_journal(&mut self, error: JournalError) {
        self.stop(StopReason::Failed);
        self.failure.get_or_insert(Failure::Journal(error));
    }
}

/// Telling the user.
impl Ledger {
    #[inline]
    fn report_progress(&self) {
        for observer in &self.observers {
            if let Observer::Progress(observer) = observer {
                observer(&self.progress());
            }
        }
    }

    /// Asks the user's callbacks after a batch, unless the run `is_replaying`.
    pub(crate) fn ask_callbacks(&mut self, is_replaying: impl Fn() -> bool) -> Result<(), Stop> {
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
            evaluations: self.budget.evaluations(),
            best_value: self.goal.sign * self.best.rank.value,
            best_point: &self.best.point,
            violation: self.goal.violation(self.best.rank),
            stage: self.stage,
            batches: &self.batches,
        }
    }

    pub(super) fn checkpoint(&self, problem: &dyn Problem) -> Checkpoint {
        let Progress { evaluations, best_value, .. } = self.progress();
        // A problem knows only its minimum.
        let minimizes = self.goal.sign > 0.0;
        let point = self.best().map(|(point, _)| point).filter(|_| minimizes);
        let error = point.and_then(|point| problem.error(point, best_value));
        let parts = point.and_then(|point| problem.parts(point));
        Checkpoint { evaluations, best_value, error, parts }
    }
}

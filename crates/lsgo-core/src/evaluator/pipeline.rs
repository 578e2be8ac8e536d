//! The way of a batch: check, cut to the budget, recall or compute, record, book.

use std::ops::Range;
use std::sync::Arc;

use super::books::Ledger;
use super::check::Checker;
use super::compute::{Answered, Computer};
use crate::answer::{Goal, LinearRows};
use crate::journal::{Recalled, Stream};
use crate::memory::{Gauge, Need};
use crate::problem::Request;
use crate::stop::Halt;
use crate::variables::Batch;
use crate::{InputError, ObjectiveError, Options, Problem, Rng, Stop, StopReason};

/// The most numbers that are kept of a batch without constraints: 64 MB. An algorithm that reads only
/// values may probe 10,000 variables at once, whatever the number of residuals.
const MAX_KEPT_ENTRIES: usize = 1 << 23;

/// The part for each step of a batch. None of them knows of another.
pub(super) struct Pipeline {
    pub(super) checker: Checker,
    pub(super) halt: Halt,
    pub(super) journal: Stream,
    pub(super) computer: Computer,
    pub(super) ledger: Ledger,
    pub(super) gauge: Gauge,
    pub(super) linear: Arc<LinearRows>,
    /// The starting point, and whether it has yet to be evaluated.
    pub(super) start: Option<Vec<f64>>,
    pub(super) start_is_due: bool,
    /// The answers of the latest batch, if they are more than values.
    answers: Vec<f64>,
    pub(super) spare_buffer: Vec<f64>,
}

impl Pipeline {
    /// Takes the `count` points of `batch` through every step, and writes their `answers`.
    fn pass(
        &mut self,
        problem: &dyn Problem,
        batch: &Batch<'_>,
        count: usize,
        answers: &mut [f64],
    ) -> Result<(), Stop> {
        let batch = &self.check(problem, batch)?;
        self.prepare(problem, batch)?;
        self.pass_rows(problem, batch, 0..count, answers)
    }

    /// The steps after the check, for some `rows` of a batch. They go in portions, between which the
    /// stop rules are checked.
    fn pass_rows(
        &mut self,
        problem: &dyn Problem,
        batch: &Batch<'_>,
        rows: Range<usize>,
        answers: &mut [f64],
    ) -> Result<(), Stop> {
        let mut first = rows.start;
        while first < rows.end {
            let allowed = self.ledger.cut_to_budget(rows.end - first, &self.halt)?;
            let answers = self.ledger.goal.layout.rows(answers, first - rows.start, allowed);
            let answered = match self.recall(batch, first, allowed, answers) {
                Recalled::Known(known) => Answered::without_error(known),
                Recalled::Missing(missing) => {
                    self.compute_and_record(problem, batch, first, missing, answers)
                }
                Recalled::Broken => Answered::without_error(0),
            };
            first += self.book(problem, batch, first, answered, answers)?;
        }
        Ok(())
    }

    #[inline]
    fn check<'a>(&mut self, problem: &dyn Problem, batch: &Batch<'a>) -> Result<Batch<'a>, Stop> {
        let on_move = |variable| self.computer.outdate(variable);
        let checked = self.checker.check(problem.bounds(), batch, on_move);
        checked.map_err(|error| self.ledger.refuse(error))
    }

    /// Does what comes before the first point of a batch, unless the run is over.
    #[inline]
    fn prepare(&mut self, problem: &dyn Problem, batch: &Batch<'_>) -> Result<(), Stop> {
        self.evaluate_start(problem)?;
        self.check_stop_rules()?;
        self.computer.prepare(problem, batch).map_err(|error| self.ledger.fail_call(error))?;
        self.ledger.open_batch();
        Ok(())
    }

    #[inline]
    fn recall(&self, batch: &Batch<'_>, first: usize, count: usize, out: &mut [f64]) -> Recalled {
        self.journal.recall(self.ledger.budget.calls(), batch, first, count, out)
    }

    /// Each answer is recorded as soon as it is there, so that a crash loses no finished call.
    #[inline]
    fn compute_and_record(
        &mut self,
        problem: &dyn Problem,
        batch: &Batch<'_>,
        first: usize,
        count: usize,
        answers: &mut [f64],
    ) -> Answered {
        let Ledger { budget, goal, seed, .. } = &self.ledger;
        let recording = self.journal.recording(budget.calls(), first, budget.is_charging());
        let first_seed = self.journal.seed_after(budget.calls(), *seed).wrapping_sub(first as u64);
        let linear = &self.linear;
        let request = Request { batch, goal, linear, halt: &self.halt, recording, first_seed };
        self.halt.start_clock();
        match request.allowed(first, count.min(self.computer.most_at_once())) {
            0 => {
                request.bar(first, answers);
                Answered::without_error(1)
            }
            count => self.computer.compute(problem, &request, first, count, answers),
        }
    }

    /// Returns how many points were booked, unless the run ends with them.
    #[inline]
    fn book(
        &mut self,
        problem: &dyn Problem,
        batch: &Batch<'_>,
        first: usize,
        answered: Answered,
        answers: &mut [f64],
    ) -> Result<usize, Stop> {
        let answers = self.ledger.goal.layout.rows(answers, 0, answered.count);
        self.ledger.book(problem, &self.halt, batch, first, answers)?;
        if let Some(error) = answered.error {
            Err(self.ledger.fail_call(error))
        } else if self.journal.is_broken() {
            Err(self.ledger.stop(StopReason::Failed))
        } else if answered.count == 0 {
            Err(self.stop_without_answer())
        } else {
            Ok(answered.count)
        }
    }

    /// A call may return without an answer only if it was called off.
    #[cold]
    fn stop_without_answer(&mut self) -> Stop {
        match self.halt.external() {
            Some(reason) => self.ledger.stop(reason),
            None => self.ledger.fail_call(ObjectiveError::new("it returned without an answer")),
        }
    }
}

/// What an evaluator asks of its pipeline.
impl Pipeline {
    pub(super) fn new(
        problem: &dyn Problem,
        options: &Options,
        goal: Goal,
        linear: LinearRows,
    ) -> Result<Self, InputError> {
        let seed = options.seed.unwrap_or_else(Rng::fresh_seed);
        let target = options.target.map(|target| goal.sign * target);
        Ok(Self {
            checker: Checker::new(problem.bounds()),
            halt: Halt::new(options.time_limit, options.interrupt.clone(), target),
            journal: Stream::default(),
            computer: Computer::new(problem, options, goal.layout)?,
            ledger: Ledger::new(options, seed, goal),
            gauge: Gauge::default(),
            linear: Arc::new(linear),
            start: options.start.clone(),
            start_is_due: true,
            answers: Vec::new(),
            spare_buffer: Vec::new(),
        })
    }

    /// That of a subrun, which may be charged `budget` evaluations.
    pub(super) fn for_subrun(&mut self, budget: u64) -> Self {
        Self {
            checker: self.checker.clone(),
            halt: self.halt.for_subrun(),
            journal: self.journal.for_subrun(),
            computer: self.computer.for_subrun(),
            ledger: self.ledger.for_subrun(budget),
            gauge: Gauge::default(),
            linear: Arc::clone(&self.linear),
            start: self.start.clone(),
            start_is_due: false,
            answers: Vec::new(),
            spare_buffer: Vec::new(),
        }
    }

    /// Writes the value of each point of `batch`, and then asks the user's callbacks.
    pub(super) fn evaluate(
        &mut self,
        problem: &dyn Problem,
        batch: &Batch<'_>,
        values: &mut [f64],
    ) -> Result<(), Stop> {
        let result = if self.ledger.goal.layout.is_scalar() {
            self.pass(problem, batch, values.len(), values)
        } else {
            self.pass_keeping_answers(problem, batch, values)
        };
        if !self.ledger.close_batch() {
            return result;
        }
        let calls = self.ledger.budget.calls();
        let verdict = self.ledger.ask_callbacks(|| self.journal.is_replaying(calls));
        result.and(verdict)
    }

    fn pass_keeping_answers(
        &mut self,
        problem: &dyn Problem,
        batch: &Batch<'_>,
        values: &mut [f64],
    ) -> Result<(), Stop> {
        let layout = self.ledger.goal.layout;
        let most = match layout.constraints().count() {
            0 => MAX_KEPT_ENTRIES / layout.width(),
            _ => usize::MAX,
        };
        let batch = &self.check(problem, batch)?;
        self.prepare(problem, batch)?;
        self.make_room_for_answers(values.len().min(most))?;
        let mut answers = std::mem::take(&mut self.answers);
        answers.clear();
        let result = values.chunks_mut(most).enumerate().try_for_each(|(part, values)| {
            let rows = part * most..part * most + values.len();
            answers.resize(values.len() * layout.width(), 0.0);
            let result = self.pass_rows(problem, batch, rows, &mut answers);
            for (value, answer) in values.iter_mut().zip(answers.chunks(layout.width())) {
                *value = layout.value(answer);
            }
            result
        });
        self.answers = answers;
        result
    }

    /// A large batch of wide answers may not fit, and no algorithm's forecast counts it.
    fn make_room_for_answers(&mut self, count: usize) -> Result<(), Stop> {
        let width = self.ledger.goal.layout.width();
        if count.saturating_mul(width) > self.answers.capacity() {
            self.answers = Vec::new();
            let need = Need::matrix(count, width);
            self.gauge.reserve(need.bytes()).map_err(|error| self.ledger.refuse(error))?;
        }
        Ok(())
    }

    pub(super) fn recommend(&mut self, point: &[f64], values: &[f64]) {
        self.ledger.recommend(point, values, &self.answers);
    }

    /// The answers of the latest batch, row after row; none if they are just its values.
    pub(super) fn latest_answers(&self) -> &[f64] {
        &self.answers
    }

    /// Evaluates the starting point, if that is due. It counts as no batch.
    #[inline]
    pub(super) fn evaluate_start(&mut self, problem: &dyn Problem) -> Result<(), Stop> {
        if std::mem::take(&mut self.start_is_due) { self.pass_start(problem) } else { Ok(()) }
    }

    #[cold]
    fn pass_start(&mut self, problem: &dyn Problem) -> Result<(), Stop> {
        let Some(start) = self.start.clone() else { return Ok(()) };
        let mut answer = vec![0.0; self.ledger.goal.layout.width()];
        let result = self.pass(problem, &Batch::one(&start), 1, &mut answer);
        self.ledger.forget_batch();
        result
    }

    #[inline]
    pub(super) fn check_stop_rules(&mut self) -> Result<(), Stop> {
        self.ledger.cut_to_budget(1, &self.halt).map(drop)
    }

    pub(super) fn is_replaying(&self) -> bool {
        self.journal.is_replaying(self.ledger.budget.calls())
    }
}

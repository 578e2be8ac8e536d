//! The course of a run: its start, a fresh start where a journal calls for one, and its end.

use std::sync::Arc;
use std::time::Instant;

use super::books::{Ledger, into_outcome};
use super::pipeline::Pipeline;
use crate::answer::{Goal, Layout, LinearRows};
use crate::journal::{Plan, Recorder, RunFacts, Stream};
use crate::{
    Evaluator, Findings, Note, Options, Outcome, Problem, Rng, RunError, Stop, StopReason,
};

impl Evaluator<'_> {
    /// Checks the `options` against the problem, runs `algorithm` with a new evaluator and the
    /// seed's random numbers, and reports on the run however it ends.
    ///
    /// With a journal, `algorithm` is run anew from the best point if the replay diverges, or if it
    /// has finished with a budget that was raised.
    pub fn run(
        problem: &dyn Problem,
        options: &Options,
        mut algorithm: impl FnMut(&mut Evaluator<'_>, &mut Rng) -> Result<(), Stop>,
    ) -> Result<Outcome, RunError> {
        let mut course = Course::begin(problem, options)?;
        loop {
            let budget = course.pipeline.ledger.budget.limit();
            if course.pipeline.check_stop_rules().is_ok() {
                let mut rng = Rng::new(course.algorithm_seed());
                let mut evaluator = Evaluator { problem, pipeline: &mut course.pipeline };
                // The ledger already holds the reason for a stop.
                let _ = algorithm(&mut evaluator, &mut rng);
            }
            if !course.starts_afresh(budget) {
                return course.end(problem);
            }
        }
    }
}

struct Course<'a> {
    options: &'a Options,
    pipeline: Pipeline,
    recorder: Option<Arc<Recorder>>,
    started: Instant,
}

impl<'a> Course<'a> {
    fn begin(problem: &dyn Problem, options: &'a Options) -> Result<Self, RunError> {
        let started = Instant::now();
        let bounds = problem.bounds();
        options.check(bounds)?;
        problem.form().check(options.maximizes)?;
        let linear = LinearRows::new(&options.linear, problem.constraints(), bounds.dimension())?;
        let constraints = linear.added_to(problem.constraints())?;
        let layout = Layout::new(constraints, problem.form(), bounds.dimension());
        let goal = Goal::new(options.maximizes, layout);
        let pipeline = Pipeline::new(problem, options, goal, linear)?;
        let mut course = Self { options, pipeline, recorder: None, started };
        if let Some(journal) = options.journal.clone() {
            let mut journal = journal.setting("accounting", options.accounting);
            if let Some(digest) = course.pipeline.linear.digest() {
                journal = journal.setting("linear constraints", digest);
            }
            let start = options.start.as_deref();
            let run = RunFacts { seed: options.seed, budget: options.budget, goal, bounds, start };
            course.follow(Arc::new(Recorder::open(journal, &run)?));
        }
        Ok(course)
    }

    /// Opens new books by the journal: at the run's start, or where it last started afresh.
    fn follow(&mut self, recorder: Arc<Recorder>) {
        let Plan { seed, budgets, restart } = recorder.plan();
        let pipeline = &mut self.pipeline;
        pipeline.journal = Stream::new(Arc::clone(&recorder));
        pipeline.ledger = Ledger::new(self.options, seed, pipeline.ledger.goal);
        pipeline.ledger.budget.schedule(budgets);
        if let Some(anchor) = restart {
            pipeline.ledger.resume_at(&anchor, &pipeline.halt);
            pipeline.start.clone_from(&self.options.start);
            self.restart();
        }
        self.recorder = Some(recorder);
    }

    /// Makes the rest of the run look like a new one from the best point.
    fn restart(&mut self) {
        let pipeline = &mut self.pipeline;
        if let Some((point, _)) = pipeline.ledger.best() {
            pipeline.start = Some(point.to_vec());
        }
        pipeline.start_is_due = true;
        pipeline.ledger.budget.restart();
        pipeline.ledger.findings = Findings::default();
    }

    fn algorithm_seed(&self) -> u64 {
        let ledger = &self.pipeline.ledger;
        match ledger.budget.calls() {
            0 => ledger.seed,
            calls => Rng::derive_seed(ledger.seed, &format!("after {calls} calls")),
        }
    }

    /// Prepares another run of the algorithm, if one is due after one that began with `budget`.
    fn starts_afresh(&mut self, budget: u64) -> bool {
        if let Some(recorder) = self.recorder.clone().filter(|recorder| recorder.restart()) {
            self.follow(recorder);
            return true;
        }
        let ledger = &mut self.pipeline.ledger;
        let has_finished = ledger.stop_reason().is_none();
        let goes_on = has_finished && ledger.budget.left() > 0 && ledger.budget.limit() > budget;
        if goes_on {
            self.restart();
        }
        goes_on
    }

    fn end(self, problem: &dyn Problem) -> Result<Outcome, RunError> {
        let mut ledger = self.pipeline.ledger;
        let is_spent = ledger.stop_reason() == Some(StopReason::Budget);
        if is_spent && self.options.is_default_budget && self.options.time_limit.is_some() {
            ledger.notes.push(Note::DefaultBudget(self.options.budget));
        }
        let mut replayed = 0;
        if let Some(recorder) = &self.recorder {
            replayed = recorder.recalled();
            if recorder.is_without_locks() {
                ledger.notes.push(Note::JournalWithoutLocks);
            }
            if let Err(error) = recorder.close() {
                ledger.fail_journal(error);
            }
        }
        into_outcome(ledger, problem, self.started.elapsed(), replayed)
    }
}

//! The way of a batch: checked against the box, cut to the budget, evaluated and booked.

use std::sync::Arc;

use ndarray::ArrayView2;

use super::batch::Batch;
use super::cache::TermCache;
use super::halt::Halt;
use super::ledger::Ledger;
use super::worker::{Done, Job, catch_panic};
use super::workforce::Workforce;
use crate::constraints::Goal;
use crate::journal::{Call, Recalled, Recorder, child_stream};
use crate::{
    Bounds, Failure, InputError, ObjectiveError, Options, Probes, Problem, Rng, Stop, StopReason,
};

const PROPOSAL: &str = "a point that the algorithm proposed";
const BASE: &str = "the algorithm's context vector";

/// All of an evaluator but its problem.
pub(crate) struct State {
    pub(crate) ledger: Ledger,
    pub(super) halt: Halt,
    pub(super) workforce: Workforce,
    recorder: Option<Arc<Recorder>>,
    /// This state's stream in the journal, and the number of shares that it has made.
    stream: u64,
    shares: u64,
    /// The evaluations before the algorithm's latest start, which it does not see.
    pub(super) origin: u64,
    /// Those of the latest batch, if the problem has constraints.
    pub(super) responses: Vec<f64>,
    start: Option<Vec<f64>>,
    start_is_due: bool,
    /// The latest base point. It lies in the box, and the cache belongs to it.
    base: Vec<f64>,
    cache: Option<TermCache>,
    subspace_bounds: Bounds,
    subspace_is_whole: bool,
    /// Room for the coordinates that a subspace takes out of its context for a while.
    pub(crate) held: Vec<f64>,
}

impl State {
    pub(super) fn new(
        problem: &dyn Problem,
        options: &Options,
        goal: Goal,
    ) -> Result<Self, InputError> {
        let bounds = problem.bounds();
        let terms = problem.terms().filter(|_| !options.full_evaluation && goal.width() == 1);
        Ok(Self {
            ledger: Ledger::new(options, options.seed.unwrap_or_else(Rng::fresh_seed), goal),
            halt: Halt::new(options, goal),
            recorder: None,
            stream: 0,
            shares: 0,
            origin: 0,
            responses: Vec::new(),
            workforce: Workforce::new(
                options.threads,
                problem.batch_size(),
                bounds.dimension().max(goal.width()),
            )?,
            start: options.start.clone(),
            start_is_due: true,
            base: bounds.lower().to_vec(),
            cache: terms.map(|terms| TermCache::new(terms, bounds.dimension())).transpose()?,
            subspace_bounds: bounds.clone(),
            subspace_is_whole: true,
            held: Vec::new(),
        })
    }

    /// The state of a part of this run, which may be charged `budget` evaluations.
    pub(super) fn share(&mut self, budget: u64) -> Self {
        self.shares += 1;
        Self {
            recorder: self.recorder.clone(),
            stream: child_stream(self.stream, self.shares),
            shares: 0,
            origin: 0,
            responses: Vec::new(),
            ledger: self.ledger.share(budget),
            halt: self.halt.share(),
            workforce: self.workforce.share(),
            start: self.start.clone(),
            start_is_due: false,
            base: self.base.clone(),
            cache: self.cache.clone(),
            subspace_bounds: self.subspace_bounds.clone(),
            subspace_is_whole: self.subspace_is_whole,
            held: Vec::new(),
        }
    }

    /// Opens new books by the journal: at the run's start, or where it last started afresh.
    pub(super) fn follow(&mut self, recorder: &Arc<Recorder>, options: &Options) {
        let (seed, mut budgets, anchor) = recorder.plan();
        self.ledger = Ledger::new(options, seed, self.ledger.goal);
        budgets.reverse();
        self.ledger.budget = budgets.pop().unwrap_or(options.budget);
        (self.ledger.extensions, self.recorder, self.shares) =
            (budgets, Some(Arc::clone(recorder)), 0);
        if let Some(anchor) = anchor {
            self.ledger.adopt(&anchor, &self.halt);
            self.start.clone_from(&options.start);
            self.restart();
        }
    }

    /// Makes the rest of the run look like a new one from the best point.
    pub(super) fn restart(&mut self) {
        if let Some((point, _)) = self.ledger.best() {
            self.start = Some(point.to_vec());
        }
        (self.origin, self.start_is_due) = (self.ledger.evaluations, true);
        self.ledger.findings = Default::default();
    }

    pub(super) fn algorithm_seed(&self) -> u64 {
        match self.ledger.calls {
            0 => self.ledger.seed,
            calls => Rng::derive_seed(self.ledger.seed, &format!("after {calls} calls")),
        }
    }

    fn next_call(&self) -> Call {
        Call::new(self.stream, self.ledger.calls + 1)
    }

    pub(super) fn is_replaying(&self) -> bool {
        self.recorder.as_ref().is_some_and(|recorder| recorder.holds(self.next_call()))
    }

    pub(crate) fn start(&self) -> Option<&[f64]> {
        self.start.as_deref()
    }

    pub(crate) fn subspace_bounds(&self) -> &Bounds {
        &self.subspace_bounds
    }

    pub(crate) fn refuse(&mut self, error: InputError) -> Stop {
        self.ledger.fail(Failure::Refused(error))
    }

    pub(super) fn open_subspace(
        &mut self,
        problem: &dyn Problem,
        variables: &[usize],
    ) -> Result<(), Stop> {
        let dimension = problem.bounds().dimension();
        InputError::require(!variables.is_empty(), "the size of a group", "at least 1", 0)
            .and_then(|()| InputError::require_variables("a group", variables, dimension))
            .map_err(|error| self.refuse(error))?;
        self.subspace_bounds.select_from(problem.bounds(), variables);
        self.subspace_is_whole = variables.iter().copied().eq(0..dimension);
        Ok(())
    }

    pub(super) fn evaluate_points(
        &mut self,
        problem: &dyn Problem,
        points: ArrayView2<'_, f64>,
        values: &mut [f64],
    ) -> Result<(), Stop> {
        let (bounds, dimension) = (problem.bounds(), problem.bounds().dimension());
        let points = points.as_standard_layout();
        let rows = points.as_slice().expect("the layout is standard");
        InputError::require_length(PROPOSAL, dimension, points.ncols())
            .and_then(|()| {
                bounds.first_outside(rows).map_or(Ok(()), |row| bounds.check(PROPOSAL, row))
            })
            .map_err(|error| self.refuse(error))?;
        self.evaluate(problem, Batch::Points { rows, dimension }, values)
    }

    /// Evaluates `points` of the subspace that was opened last.
    pub(crate) fn evaluate_block(
        &mut self,
        problem: &dyn Problem,
        base: &[f64],
        variables: &[usize],
        points: ArrayView2<'_, f64>,
        values: &mut [f64],
    ) -> Result<(), Stop> {
        let bounds = problem.bounds();
        InputError::require_length(BASE, bounds.dimension(), base.len())
            .map_err(|error| self.refuse(error))?;
        if self.subspace_is_whole {
            return self.evaluate_points(problem, points, values);
        }
        self.move_base(bounds, base).map_err(|error| self.refuse(error))?;
        let points = points.as_standard_layout();
        let rows = points.as_slice().expect("the layout is standard");
        let outside = self.subspace_bounds.first_outside(rows);
        InputError::require_length(PROPOSAL, variables.len(), points.ncols())
            .and_then(|()| check_changes(bounds, variables, outside.unwrap_or_default()))
            .map_err(|error| self.refuse(error))?;
        self.evaluate(problem, Batch::Block { base, variables, rows }, values)
    }

    pub(super) fn evaluate_probes(
        &mut self,
        problem: &dyn Problem,
        base: &[f64],
        probes: &Probes,
        values: &mut [f64],
    ) -> Result<(), Stop> {
        let (bounds, (variables, changes)) = (problem.bounds(), probes.all());
        InputError::require_variables("a probe", variables, bounds.dimension())
            .and_then(|()| check_changes(bounds, variables, changes))
            .and_then(|()| self.move_base(bounds, base))
            .map_err(|error| self.refuse(error))?;
        self.evaluate(problem, Batch::Probes { base, probes }, values)
    }

    /// Checks the coordinates in which `base` differs from the last one, and outdates their terms.
    fn move_base(&mut self, bounds: &Bounds, base: &[f64]) -> Result<(), InputError> {
        const STRIDE: usize = 32;
        InputError::require_length(BASE, self.base.len(), base.len())?;
        let difference = |(old, new): (&f64, &f64)| old.to_bits() ^ new.to_bits();
        for (stride, (old, new)) in
            self.base.chunks_mut(STRIDE).zip(base.chunks(STRIDE)).enumerate()
        {
            if old.iter().zip(new).map(difference).fold(0, |any, bits| any | bits) == 0 {
                continue;
            }
            for (variable, (old, new)) in (stride * STRIDE..).zip(old.iter_mut().zip(new)) {
                if difference((old, new)) != 0 {
                    bounds.check_one(BASE, variable, *new)?;
                    *old = *new;
                    self.cache.iter_mut().for_each(|cache| cache.invalidate(variable));
                }
            }
        }
        Ok(())
    }

    fn evaluate(
        &mut self,
        problem: &dyn Problem,
        batch: Batch<'_>,
        values: &mut [f64],
    ) -> Result<(), Stop> {
        self.evaluate_start(problem)?;
        self.ledger.allowance(values.len(), &self.halt)?;
        self.refresh_cache(problem, batch).map_err(|error| self.ledger.fail_call(error))?;
        let before = self.ledger.calls;
        let result = self.evaluate_values(problem, batch, values);
        if self.ledger.calls == before {
            return result;
        }
        self.ledger.batches.add(self.ledger.calls - before);
        let (recorder, next) = (self.recorder.as_ref(), self.next_call());
        result.and(self.ledger.consult(|| recorder.is_some_and(|recorder| recorder.holds(next))))
    }

    fn evaluate_values(
        &mut self,
        problem: &dyn Problem,
        batch: Batch<'_>,
        values: &mut [f64],
    ) -> Result<(), Stop> {
        let width = self.ledger.goal.width();
        if width == 1 {
            return self.evaluate_in_order(problem, batch, values);
        }
        let mut responses = std::mem::take(&mut self.responses);
        responses.resize(values.len() * width, 0.0);
        let result = self.evaluate_in_order(problem, batch, &mut responses);
        values
            .iter_mut()
            .zip(responses.chunks(width))
            .for_each(|(value, response)| *value = response[0]);
        self.responses = responses;
        result
    }

    pub(super) fn evaluate_start(&mut self, problem: &dyn Problem) -> Result<(), Stop> {
        let is_due = std::mem::take(&mut self.start_is_due);
        let Some(start) = self.start.as_ref().filter(|_| is_due).cloned() else {
            return Ok(());
        };
        let batch = Batch::Points { rows: &start, dimension: start.len() };
        self.evaluate_values(problem, batch, &mut [0.0])
    }

    fn refresh_cache(
        &mut self,
        problem: &dyn Problem,
        batch: Batch<'_>,
    ) -> Result<(), ObjectiveError> {
        let (Some(terms), Some(cache)) = (problem.terms(), &mut self.cache) else { return Ok(()) };
        catch_panic(|| match batch {
            Batch::Points { .. } => Ok(()),
            Batch::Block { base, variables, .. } => cache.refresh(terms, base, variables),
            Batch::Probes { base, .. } => cache.refresh(terms, base, &[]),
        })
    }

    fn evaluate_in_order(
        &mut self,
        problem: &dyn Problem,
        batch: Batch<'_>,
        mut responses: &mut [f64],
    ) -> Result<(), Stop> {
        let (mut first, width) = (0, self.ledger.goal.width());
        let count = if width == 1 { responses.len() } else { responses.len() / width };
        while first < count {
            let allowed = self.ledger.allowance(count - first, &self.halt)?;
            let done = self.obtain(problem, batch, first, allowed, responses);
            let obtained = responses.split_off_mut(..done.count * width).expect("they are there");
            self.ledger.book(problem, &self.halt, batch, first, obtained)?;
            if let Some(error) = done.error {
                return Err(self.ledger.fail_call(error));
            }
            if self.recorder.as_ref().is_some_and(|recorder| recorder.is_broken()) {
                return Err(self.ledger.stop(StopReason::Failed));
            }
            if done.count == 0 {
                return Err(match self.halt.external() {
                    Some(reason) => self.ledger.stop(reason),
                    None => {
                        self.ledger.fail_call(ObjectiveError::new("it returned without an answer"))
                    }
                });
            }
            first += done.count;
        }
        Ok(())
    }

    /// Gets the responses of up to `count` points from `first` on, from the journal or the problem.
    #[inline]
    fn obtain(
        &mut self,
        problem: &dyn Problem,
        batch: Batch<'_>,
        first: usize,
        mut count: usize,
        responses: &mut [f64],
    ) -> Done {
        let (goal, call) = (self.ledger.goal, self.next_call());
        if let Some(recorder) = &self.recorder {
            let point = |row, out: &mut Vec<f64>| batch.append_point(first + row, out);
            match recorder.recall(call, &mut responses[..count * goal.width()], point) {
                Recalled::Known(count) => return Done { count, error: None },
                Recalled::Broken => return Done { count: 0, error: None },
                Recalled::Missing(missing) => count = missing,
            }
        }
        self.halt.start_clock();
        let job = Job {
            problem,
            dimension: self.base.len(),
            batch,
            partial: problem.terms().zip(self.cache.as_ref()),
            goal,
            halt: &self.halt,
            recorder: self.recorder.as_deref(),
            first_call: (first, call),
            is_charged: self.ledger.is_charging(),
        };
        self.workforce.evaluate(&job, first, count, responses)
    }
}

fn check_changes(bounds: &Bounds, variables: &[usize], values: &[f64]) -> Result<(), InputError> {
    let mut changes = variables.iter().zip(values);
    changes.try_for_each(|(&variable, &value)| bounds.check_one(PROPOSAL, variable, value))
}

//! The way of a batch: checked against the box, cut to the budget, evaluated and booked.

use ndarray::ArrayView2;

use super::batch::Batch;
use super::cache::TermCache;
use super::halt::Halt;
use super::ledger::Ledger;
use super::worker::{Job, catch_panic};
use super::workforce::Workforce;
use crate::{
    Bounds, Failure, InputError, ObjectiveError, Options, Outcome, Probes, Problem, RunError, Stop,
};

const PROPOSAL: &str = "a point that the algorithm proposed";
const BASE: &str = "the algorithm's context vector";

/// All of an evaluator but its problem.
pub(crate) struct State {
    pub(crate) ledger: Ledger,
    pub(super) halt: Halt,
    pub(super) workforce: Workforce,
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
    pub(super) fn new(problem: &dyn Problem, options: &Options) -> Result<Self, InputError> {
        let bounds = problem.bounds();
        options.check(bounds)?;
        let terms = problem.terms().filter(|_| !options.full_evaluation);
        Ok(Self {
            ledger: Ledger::new(options),
            halt: Halt::new(options),
            workforce: Workforce::new(options.threads, problem.batch_size(), bounds.dimension())?,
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
    pub(super) fn share(&self, budget: u64) -> Self {
        Self {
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

    pub(crate) fn start(&self) -> Option<&[f64]> {
        self.start.as_deref()
    }

    pub(crate) fn subspace_bounds(&self) -> &Bounds {
        &self.subspace_bounds
    }

    pub(crate) fn refuse(&mut self, error: InputError) -> Stop {
        self.ledger.fail(Failure::Refused(error))
    }

    pub(super) fn finish(self, problem: &dyn Problem) -> Result<Outcome, RunError> {
        self.ledger.close(problem, self.halt.elapsed())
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
        self.evaluate_in_order(problem, batch, values)
    }

    pub(super) fn evaluate_start(&mut self, problem: &dyn Problem) -> Result<(), Stop> {
        let is_due = std::mem::take(&mut self.start_is_due);
        let Some(start) = self.start.as_ref().filter(|_| is_due).cloned() else {
            return Ok(());
        };
        let batch = Batch::Points { rows: &start, dimension: start.len() };
        self.evaluate_in_order(problem, batch, &mut [0.0])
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
        values: &mut [f64],
    ) -> Result<(), Stop> {
        let mut first = 0;
        while first < values.len() {
            let allowed = self.ledger.allowance(values.len() - first, &self.halt)?;
            let values = &mut values[first..first + allowed];
            let job = Job { problem, batch, partial: problem.terms().zip(self.cache.as_ref()) };
            let done = self.workforce.evaluate(job, &self.halt, first, values);
            self.ledger.book(problem, &self.halt, batch, first, &mut values[..done.count])?;
            if let Some(error) = done.error {
                return Err(self.ledger.fail_call(error));
            }
            first += done.count;
        }
        Ok(())
    }
}

fn check_changes(bounds: &Bounds, variables: &[usize], values: &[f64]) -> Result<(), InputError> {
    let mut changes = variables.iter().zip(values);
    changes.try_for_each(|(&variable, &value)| bounds.check_one(PROPOSAL, variable, value))
}

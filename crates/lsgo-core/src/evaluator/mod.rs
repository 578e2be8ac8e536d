//! The one gate between algorithms and a problem.

mod books;
mod check;
mod compute;
mod course;
mod pipeline;
mod subrun;

use std::fmt;

use ndarray::ArrayView2;

use self::pipeline::Pipeline;
pub use self::subrun::Subrun;
use crate::memory::Need;
use crate::variables::Batch;
use crate::{
    Bounds, Constraints, Findings, Form, InputError, LinearRow, Note, Partition, Probes, Problem,
    Stage, Stop, StopReason,
};

/// Calls a [`Problem`] on behalf of an algorithm, and keeps the rules of the run.
///
/// - The budget is never exceeded: the last batch is cut short.
/// - No point outside the box reaches the objective: proposing one ends the run as a failure.
/// - NaN is counted, ranks after every other value, and reaches algorithms as +∞.
/// - Values are booked in the order in which they were proposed, whatever the number of threads.
///   Calls that were under way past the point that ended the run are dropped.
pub struct Evaluator<'p> {
    problem: &'p dyn Problem,
    pipeline: &'p mut Pipeline,
}

impl<'p> Evaluator<'p> {
    /// The problem's box.
    pub fn bounds(&self) -> &'p Bounds {
        self.problem.bounds()
    }

    /// The problem's constraints. Only [`evaluate_constrained`](Self::evaluate_constrained) gives
    /// their values, but the best point always heeds them.
    pub fn constraints(&self) -> Constraints {
        self.pipeline.ledger.goal.layout.constraints()
    }

    /// What the objective answers with.
    pub fn form(&self) -> Form {
        self.pipeline.ledger.goal.layout.form()
    }

    /// The constraints that the run computes itself.
    #[doc(hidden)]
    pub fn linear_rows(&self) -> &[LinearRow] {
        self.pipeline.linear.rows()
    }

    /// The whole answers of the latest batch, row after row, if they are more than values. Each has
    /// the value, the constraint values, and the residuals, terms or derivatives, all to be minimized.
    /// Of a batch without constraints that has more than 2²³ numbers, only the last rows are kept.
    #[doc(hidden)]
    pub fn latest_answers(&self) -> &[f64] {
        self.pipeline.latest_answers()
    }

    /// The [violation](Constraints::violation) of the [best](Self::best) point.
    #[doc(hidden)]
    pub fn violation(&self) -> f64 {
        self.pipeline.ledger.violation()
    }

    /// Adds a warning to the run's result.
    #[doc(hidden)]
    pub fn note(&mut self, note: Note) {
        self.pipeline.ledger.notes.push(note);
    }

    /// The problem's true structure, for ideal grouping alone.
    pub fn true_structure(&self) -> Option<&'p Partition> {
        self.problem.structure()
    }

    /// The user's starting point, which is evaluated before the first batch.
    pub fn start(&self) -> Option<&[f64]> {
        self.pipeline.start.as_deref()
    }

    /// The most evaluations that the run may be charged. It grows when it is spent, if the run's
    /// journal has been resumed with a larger one. It may be
    /// [`NO_BUDGET`](crate::Options::NO_BUDGET).
    pub fn budget(&self) -> u64 {
        self.pipeline.ledger.budget.limit_since_restart()
    }

    /// The evaluations charged so far.
    pub fn evaluations(&self) -> u64 {
        self.pipeline.ledger.budget.evaluations_since_restart()
    }

    /// The calls so far, charged or not.
    pub fn objective_calls(&self) -> u64 {
        self.pipeline.ledger.budget.calls()
    }

    /// Why the run has stopped, once a [`Stop`] has been returned.
    pub fn stop_reason(&self) -> Option<StopReason> {
        self.pipeline.ledger.stop_reason()
    }

    /// The best point so far and its value, once a call has returned something other than NaN.
    pub fn best(&self) -> Option<(&[f64], f64)> {
        self.pipeline.ledger.best()
    }

    /// Makes `point` the result of the run in place of the one with the lowest value, which noise
    /// makes a matter of luck. The `values` are those of at least two fresh calls there, and give the
    /// [estimate](crate::Outcome::estimate). Not for problems with constraints.
    ///
    /// Unless `point` is recommended already, the latest batch must have been of calls there: it
    /// supplies the result's [vector](crate::Outcome::vector).
    #[doc(hidden)]
    pub fn recommend(&mut self, point: &[f64], values: &[f64]) {
        self.pipeline.recommend(point, values);
    }

    /// Where the algorithm writes what it has found, for the [`Outcome`](crate::Outcome).
    pub fn findings(&mut self) -> &mut Findings {
        &mut self.pipeline.ledger.findings
    }

    /// Says what the algorithm is busy with, for progress reports and for notes on a short run.
    pub fn enter(&mut self, stage: Stage) {
        self.pipeline.ledger.enter(stage);
    }

    /// The value at one full point, NaN as +∞.
    pub fn evaluate(&mut self, point: &[f64]) -> Result<f64, Stop> {
        let mut value = [0.0];
        self.evaluate_batch(&Batch::one(point), &mut value)?;
        Ok(value[0])
    }

    /// Replaces `values` by the value of each row of full `points`, NaN as +∞.
    pub fn evaluate_points(
        &mut self,
        points: ArrayView2<'_, f64>,
        values: &mut Vec<f64>,
    ) -> Result<(), Stop> {
        values.resize(points.nrows(), 0.0);
        let points = points.as_standard_layout();
        let rows = points.as_slice().expect("the layout is standard");
        self.evaluate_batch(&Batch::Points { rows, columns: points.ncols() }, values)
    }

    /// Like [`evaluate_points`](Self::evaluate_points), and replaces `constraints` by the constraint
    /// values of each row, row after row.
    pub fn evaluate_constrained(
        &mut self,
        points: ArrayView2<'_, f64>,
        values: &mut Vec<f64>,
        constraints: &mut Vec<f64>,
    ) -> Result<(), Stop> {
        self.evaluate_points(points, values)?;
        let layout = self.pipeline.ledger.goal.layout;
        let answers = self.pipeline.latest_answers().chunks(layout.width());
        constraints.clear();
        constraints.extend(answers.flat_map(|answer| layout.constraint_values(answer)));
        Ok(())
    }

    /// Replaces `values` by the value of each probe around `base`, NaN as +∞.
    pub fn evaluate_probes(
        &mut self,
        base: &[f64],
        probes: &Probes,
        values: &mut Vec<f64>,
    ) -> Result<(), Stop> {
        values.resize(probes.len(), 0.0);
        self.evaluate_batch(&Batch::Probes { base, probes }, values)
    }

    /// Runs `work` whose calls the method's authors did not count. They are free under
    /// [`Accounting::Published`](crate::Accounting::Published), and charged otherwise.
    pub fn overhead<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.set_overhead(true);
        let result = work(self);
        self.set_overhead(outer);
        result
    }

    /// Ends the run if the process cannot take on this `need` besides what it holds.
    #[doc(hidden)]
    pub fn reserve_memory(&mut self, need: Need) -> Result<(), Stop> {
        self.pipeline.gauge.reserve(need.bytes()).map_err(|error| self.refuse(error))
    }

    /// Ends the run because the algorithm cannot work on this problem.
    pub fn refuse(&mut self, error: impl Into<InputError>) -> Stop {
        self.pipeline.ledger.refuse(error.into())
    }
}

/// What a subspace is built on.
impl Evaluator<'_> {
    pub(crate) fn reborrow(&mut self) -> Evaluator<'_> {
        Evaluator { problem: self.problem, pipeline: self.pipeline }
    }

    /// Writes the value of each point of `batch`. A block is of the group that was opened last.
    #[inline]
    pub(crate) fn evaluate_batch(
        &mut self,
        batch: &Batch<'_>,
        values: &mut [f64],
    ) -> Result<(), Stop> {
        self.pipeline.evaluate(self.problem, batch, values)
    }

    pub(crate) fn open_group(&mut self, variables: &[usize]) -> Result<(), Stop> {
        let opened = self.pipeline.checker.open_group(self.problem.bounds(), variables);
        opened.map_err(|error| self.refuse(error))
    }

    /// The box of the group that was opened last.
    #[inline]
    pub(crate) fn group_bounds(&self) -> &Bounds {
        self.pipeline.checker.group_bounds()
    }

    /// Says whether the calls from now on are overhead, and returns what held before.
    #[inline]
    pub(crate) fn set_overhead(&mut self, is_overhead: bool) -> bool {
        self.pipeline.ledger.budget.set_overhead(is_overhead)
    }

    /// A buffer that outlasts the subspaces, so that they need not allocate.
    pub(crate) fn spare_buffer(&mut self) -> &mut Vec<f64> {
        &mut self.pipeline.spare_buffer
    }
}

impl fmt::Debug for Evaluator<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Evaluator")
            .field("evaluations", &self.evaluations())
            .field("budget", &self.budget())
            .finish_non_exhaustive()
    }
}

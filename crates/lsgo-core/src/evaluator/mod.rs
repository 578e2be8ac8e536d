//! The one gate between algorithms and a problem.

mod answers;
mod batch;
mod cache;
mod chronicle;
mod course;
mod halt;
mod ledger;
mod share;
mod state;
mod worker;
mod workforce;

use std::fmt;

use ndarray::{ArrayView2, aview1};

pub use self::answers::Answers;
pub use self::share::Share;
use self::state::State;
use crate::subspace::Derived;
use crate::{
    Bounds, Constraints, Context, Findings, InputError, Partition, Probes, Problem, Stage, Stop,
    StopReason, Subspace,
};

/// Calls a [`Problem`] on behalf of an algorithm, and keeps the rules of the run.
///
/// - The budget is never exceeded: the last batch is cut short.
/// - No point outside the box reaches the objective: proposing one ends the run as a failure.
/// - NaN is counted, ranks after every other value, and reaches algorithms as +∞.
/// - Values are booked in the order in which they were proposed, whatever the number of threads.
///   Calls that were under way past the point that ended the run are dropped.
pub struct Evaluator<'p> {
    pub(crate) problem: &'p dyn Problem,
    pub(crate) state: &'p mut State,
}

impl<'p> Evaluator<'p> {
    /// The problem's box.
    pub fn bounds(&self) -> &'p Bounds {
        self.problem.bounds()
    }

    /// The problem's constraints. Only [`evaluate_constrained`](Self::evaluate_constrained) gives
    /// their values, but the best point always heeds them.
    pub fn constraints(&self) -> Constraints {
        self.state.ledger.goal.constraints
    }

    /// The problem's true structure, for ideal grouping alone.
    pub fn true_structure(&self) -> Option<&'p Partition> {
        self.problem.structure()
    }

    /// The user's starting point, which is evaluated before the first batch.
    pub fn start(&self) -> Option<&[f64]> {
        self.state.start()
    }

    /// The most evaluations that the run may be charged. It grows when it is spent, if the run's
    /// journal has been resumed with a larger one.
    pub fn budget(&self) -> u64 {
        self.state.ledger.budget - self.state.origin
    }

    /// The evaluations charged so far.
    pub fn evaluations(&self) -> u64 {
        self.state.ledger.evaluations - self.state.origin
    }

    /// The calls so far, charged or not.
    pub fn objective_calls(&self) -> u64 {
        self.state.ledger.calls
    }

    /// Why the run has stopped, once a [`Stop`] has been returned.
    pub fn stop_reason(&self) -> Option<StopReason> {
        self.state.ledger.stop_reason()
    }

    /// The best point so far and its value, once a call has returned something other than NaN.
    pub fn best(&self) -> Option<(&[f64], f64)> {
        self.state.ledger.best()
    }

    /// Where the algorithm writes what it has found, for the [`Outcome`](crate::Outcome).
    pub fn findings(&mut self) -> &mut Findings {
        &mut self.state.ledger.findings
    }

    /// Says what the algorithm is busy with, for progress reports and for notes on a short run.
    pub fn enter(&mut self, stage: Stage) {
        self.state.ledger.enter(stage);
    }

    /// The value at one full point, NaN as +∞.
    pub fn evaluate(&mut self, point: &[f64]) -> Result<f64, Stop> {
        let mut value = [0.0];
        let points = aview1(point).insert_axis(ndarray::Axis(0));
        self.state.evaluate_points(self.problem, points, &mut value)?;
        Ok(value[0])
    }

    /// Replaces `values` by the value of each row of full `points`, NaN as +∞.
    pub fn evaluate_points(
        &mut self,
        points: ArrayView2<'_, f64>,
        values: &mut Vec<f64>,
    ) -> Result<(), Stop> {
        values.resize(points.nrows(), 0.0);
        self.state.evaluate_points(self.problem, points, values)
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
        let responses = self.state.responses.chunks(self.state.ledger.goal.width());
        constraints.clear();
        constraints.extend(responses.flat_map(|response| &response[1..]));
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
        self.state.evaluate_probes(self.problem, base, probes, values)
    }

    /// The subspace of one or more `variables` within `context`.
    pub fn subspace<'a>(
        &'a mut self,
        variables: &'a [usize],
        context: &'a mut Context,
    ) -> Result<Subspace<'a>, Stop> {
        self.state.open_subspace(self.problem, variables)?;
        Ok(Subspace { evaluator: self.reborrow(), variables, context, derived: None })
    }

    /// A space with coordinates of the caller's own, such as weights on a point, which any
    /// optimizer can search. `evaluate` writes the value of each row, by calls to the evaluator
    /// that it is given. The `context` is a point of the new space.
    pub fn derived_space<'a>(
        &'a mut self,
        bounds: &'a Bounds,
        context: &'a mut Context,
        evaluate: &'a mut impl FnMut(
            &mut Evaluator<'_>,
            ArrayView2<'_, f64>,
            &mut Vec<f64>,
        ) -> Result<(), Stop>,
    ) -> Result<Subspace<'a>, Stop> {
        InputError::require_length("the context", bounds.dimension(), context.point().len())
            .map_err(|error| self.refuse(error))?;
        let derived = Derived { variables: (0..bounds.dimension()).collect(), bounds, evaluate };
        Ok(Subspace { evaluator: self.reborrow(), variables: &[], context, derived: Some(derived) })
    }

    fn reborrow(&mut self) -> Evaluator<'_> {
        Evaluator { problem: self.problem, state: self.state }
    }

    /// Runs `work` whose calls the method's authors did not count. They are free under
    /// [`Accounting::Published`](crate::Accounting::Published), and charged otherwise.
    pub fn overhead<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.state.ledger.in_overhead, true);
        let result = work(self);
        self.state.ledger.in_overhead = outer;
        result
    }

    /// Ends the run because the algorithm cannot work on this problem.
    pub fn refuse(&mut self, error: impl Into<InputError>) -> Stop {
        self.state.refuse(error.into())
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

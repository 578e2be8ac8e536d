//! A group of variables, seen as a problem of its own within a context vector.

use ndarray::ArrayView2;

use crate::evaluator::State;
use crate::{Bounds, Problem, Stage, Stop, index_of_min};

/// A full point that supplies the variables outside the group at work, with its value.
#[derive(Debug, Clone, PartialEq)]
pub struct Context {
    point: Vec<f64>,
    value: f64,
}

impl Context {
    /// A context at `point`, which has `value`. Give +∞ if the point has not been evaluated.
    pub fn new(point: impl Into<Vec<f64>>, value: f64) -> Self {
        Self { point: point.into(), value }
    }

    /// All variables.
    pub fn point(&self) -> &[f64] {
        &self.point
    }

    /// The value at the point.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// Moves to `point` if its `value` is strictly better.
    pub fn offer(&mut self, point: &[f64], value: f64) {
        if value < self.value {
            point.clone_into(&mut self.point);
            self.value = value;
        }
    }
}

/// What an [`Optimizer`](crate::Optimizer) searches: some variables, the others held at the
/// context. The whole problem is the subspace of all variables.
///
/// Its points have one coordinate for each of its variables. See
/// [`Evaluator::subspace`](crate::Evaluator::subspace).
pub struct Subspace<'a> {
    pub(crate) problem: &'a dyn Problem,
    pub(crate) state: &'a mut State,
    pub(crate) variables: &'a [usize],
    pub(crate) context: &'a mut Context,
}

impl Subspace<'_> {
    /// The number of variables: at least one.
    #[inline]
    pub fn dimension(&self) -> usize {
        self.variables.len()
    }

    /// The problem's index of each variable.
    pub fn variables(&self) -> &[usize] {
        self.variables
    }

    /// The box of these variables.
    #[inline]
    pub fn bounds(&self) -> &Bounds {
        self.state.subspace_bounds()
    }

    /// The context, which follows the best point that the subspace finds.
    pub fn context(&self) -> &Context {
        self.context
    }

    /// These variables of the user's starting point, if there is one.
    pub fn start(&self) -> Option<impl Iterator<Item = f64>> {
        self.state.start().map(|start| self.variables.iter().map(|&variable| start[variable]))
    }

    /// Replaces `values` by the value of each row of `points` within the context, NaN as +∞.
    /// The best row enters the context if it is strictly better.
    pub fn evaluate(
        &mut self,
        points: ArrayView2<'_, f64>,
        values: &mut Vec<f64>,
    ) -> Result<(), Stop> {
        self.state.evaluate_block(
            self.problem,
            &self.context.point,
            self.variables,
            points,
            values,
        )?;
        let best = index_of_min(values);
        if values.get(best).is_some_and(|&value| value < self.context.value) {
            for (&variable, &x) in self.variables.iter().zip(points.row(best)) {
                self.context.point[variable] = x;
            }
            self.context.value = values[best];
        }
        Ok(())
    }

    /// The most evaluations that the run may be charged.
    pub fn budget(&self) -> u64 {
        self.state.ledger.budget
    }

    /// The evaluations charged to the run so far.
    pub fn evaluations(&self) -> u64 {
        self.state.ledger.evaluations
    }

    /// See [`Evaluator::enter`](crate::Evaluator::enter).
    pub fn enter(&mut self, stage: Stage) {
        self.state.ledger.enter(stage);
    }

    /// See [`Evaluator::overhead`](crate::Evaluator::overhead).
    pub fn overhead<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.state.ledger.in_overhead, true);
        let result = work(self);
        self.state.ledger.in_overhead = outer;
        result
    }

    /// Ends the run because the optimizer cannot work here.
    pub fn refuse(&mut self, error: crate::InputError) -> Stop {
        self.state.refuse(error)
    }
}

impl std::fmt::Debug for Subspace<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Subspace").field("variables", &self.variables).finish_non_exhaustive()
    }
}

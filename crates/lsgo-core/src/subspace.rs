//! A group of variables, seen as a problem of its own within a context vector.

use ndarray::{Array2, ArrayView2, Axis, aview1};

use crate::{Bounds, Evaluator, InputError, Probes, Stage, Stop, index_of_min};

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

    /// Moves some `variables` to the coordinates of `member`, which has `value` there, even if
    /// that is worse.
    ///
    /// # Panics
    /// If there is no such variable.
    pub fn set(&mut self, variables: &[usize], member: impl IntoIterator<Item = f64>, value: f64) {
        variables.iter().zip(member).for_each(|(&variable, x)| self.point[variable] = x);
        self.value = value;
    }
}

type Evaluate<'a> =
    dyn FnMut(&mut Evaluator<'_>, ArrayView2<'_, f64>, &mut Vec<f64>) -> Result<(), Stop> + 'a;

/// See [`Evaluator::derived_space`].
pub(crate) struct Derived<'a> {
    pub(crate) variables: Vec<usize>,
    pub(crate) bounds: &'a Bounds,
    pub(crate) evaluate: &'a mut Evaluate<'a>,
}

/// What an [`Optimizer`](crate::Optimizer) searches: some variables, the others held at the
/// context. The whole problem is the subspace of all variables.
///
/// Its points have one coordinate for each of its variables. See
/// [`Evaluator::subspace`].
pub struct Subspace<'a> {
    pub(crate) evaluator: Evaluator<'a>,
    pub(crate) variables: &'a [usize],
    pub(crate) context: &'a mut Context,
    pub(crate) derived: Option<Derived<'a>>,
}

impl Subspace<'_> {
    /// The number of variables: at least one.
    #[inline]
    pub fn dimension(&self) -> usize {
        self.variables().len()
    }

    /// The index of each variable in the context.
    #[inline]
    pub fn variables(&self) -> &[usize] {
        self.derived.as_ref().map_or(self.variables, |derived| &derived.variables)
    }

    /// The box of these variables.
    #[inline]
    pub fn bounds(&self) -> &Bounds {
        self.derived.as_ref().map_or(self.evaluator.state.subspace_bounds(), |space| space.bounds)
    }

    /// The context, which follows the best point that the subspace finds.
    pub fn context(&self) -> &Context {
        self.context
    }

    /// These variables of the context.
    pub fn incumbent(&self) -> impl Iterator<Item = f64> {
        self.variables().iter().map(|&variable| self.context.point[variable])
    }

    /// Puts `member` into the context with its `value`, even if that is worse.
    pub fn adopt(&mut self, member: impl IntoIterator<Item = f64>, value: f64) {
        let variables = self.derived.as_ref().map_or(self.variables, |space| &space.variables);
        self.context.set(variables, member, value);
    }

    /// These variables of the user's starting point, if there is one.
    pub fn start(&self) -> Option<impl Iterator<Item = f64>> {
        let start = self.evaluator.start().filter(|_| self.derived.is_none())?;
        Some(self.variables.iter().map(|&variable| start[variable]))
    }

    /// Replaces `values` by the value of each row of `points` within the context, NaN as +∞.
    /// The best row enters the context if it is strictly better.
    pub fn evaluate(
        &mut self,
        points: ArrayView2<'_, f64>,
        values: &mut Vec<f64>,
    ) -> Result<(), Stop> {
        if let Some(Derived { bounds, evaluate, .. }) = &mut self.derived {
            InputError::require_length("a point", bounds.dimension(), points.ncols())
                .map_err(|error| self.evaluator.refuse(error))?;
            evaluate(&mut self.evaluator, points, values)?;
            InputError::require_length("the list of values", points.nrows(), values.len())
                .map_err(|error| self.refuse(error))?;
        } else {
            values.resize(points.nrows(), 0.0);
            self.evaluate_directly(points, values)?;
        }
        self.offer(points, values);
        Ok(())
    }

    /// Like [`evaluate`](Self::evaluate), for one point.
    pub fn evaluate_one(&mut self, point: &[f64]) -> Result<f64, Stop> {
        let points = aview1(point).insert_axis(Axis(0));
        if self.derived.is_some() {
            let mut values = Vec::new();
            return self.evaluate(points, &mut values).map(|()| values[0]);
        }
        let mut values = [0.0];
        self.evaluate_directly(points, &mut values)?;
        self.offer(points, &values);
        Ok(values[0])
    }

    /// Replaces `values` by the value of each probe, NaN as +∞. The probes change some of
    /// [`variables`](Self::variables) in the context, or in the context with a `member` put in.
    /// The context stays as it is.
    pub fn evaluate_probes(
        &mut self,
        member: Option<&[f64]>,
        probes: &Probes,
        values: &mut Vec<f64>,
    ) -> Result<(), Stop> {
        InputError::require_length(
            "the point",
            self.dimension(),
            member.map_or(self.dimension(), <[f64]>::len),
        )
        .and_then(|()| {
            InputError::require_variables("a probe", probes.all().0, self.context.point.len())
        })
        .map_err(|error| self.refuse(error))?;
        if probes.is_empty() {
            values.clear();
            return Ok(());
        }
        if let Some(Derived { evaluate, .. }) = &mut self.derived {
            let base = member.unwrap_or(&self.context.point);
            let mut points = Array2::from_shape_fn((probes.len(), base.len()), |(_, at)| base[at]);
            for (probe, mut point) in points.rows_mut().into_iter().enumerate() {
                let (variables, changes) = probes.get(probe);
                variables.iter().zip(changes).for_each(|(&at, &x)| point[at] = x);
            }
            return evaluate(&mut self.evaluator, points.view(), values);
        }
        let mut held = std::mem::take(&mut self.evaluator.state.held);
        member.unwrap_or_default().clone_into(&mut held);
        let exchange = |held: &mut [f64], point: &mut [f64]| {
            held.iter_mut()
                .zip(self.variables)
                .for_each(|(x, &variable)| std::mem::swap(x, &mut point[variable]));
        };
        exchange(&mut held, &mut self.context.point);
        let result = self.evaluator.evaluate_probes(&self.context.point, probes, values);
        exchange(&mut held, &mut self.context.point);
        self.evaluator.state.held = held;
        result
    }

    /// Makes the `changes` of a probe in the context, which then has `value`.
    ///
    /// # Panics
    /// If there is no such variable.
    pub fn move_context(&mut self, changes: impl IntoIterator<Item = (usize, f64)>, value: f64) {
        changes.into_iter().for_each(|(variable, x)| self.context.point[variable] = x);
        self.context.value = value;
    }

    fn evaluate_directly(
        &mut self,
        points: ArrayView2<'_, f64>,
        values: &mut [f64],
    ) -> Result<(), Stop> {
        let Evaluator { problem, state } = &mut self.evaluator;
        state.evaluate_block(*problem, &self.context.point, self.variables, points, values)
    }

    fn offer(&mut self, points: ArrayView2<'_, f64>, values: &[f64]) {
        let best = index_of_min(values);
        if values.get(best).is_some_and(|&value| value < self.context.value) {
            self.adopt(points.row(best).into_iter().copied(), values[best]);
        }
    }

    /// The most evaluations that the run may be charged.
    pub fn budget(&self) -> u64 {
        self.evaluator.budget()
    }

    /// The evaluations charged to the run so far.
    pub fn evaluations(&self) -> u64 {
        self.evaluator.evaluations()
    }

    /// See [`Evaluator::enter`].
    pub fn enter(&mut self, stage: Stage) {
        self.evaluator.enter(stage);
    }

    /// See [`Evaluator::overhead`].
    pub fn overhead<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.evaluator.state.ledger.in_overhead, true);
        let result = work(self);
        self.evaluator.state.ledger.in_overhead = outer;
        result
    }

    /// Ends the run because the optimizer cannot work here.
    pub fn refuse(&mut self, error: InputError) -> Stop {
        self.evaluator.refuse(error)
    }
}

impl std::fmt::Debug for Subspace<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Subspace").field("variables", &self.variables()).finish_non_exhaustive()
    }
}

//! A group of variables, seen as a problem of its own within a context vector.

use ndarray::{Array2, ArrayView2, Axis, aview1};

use crate::variables::Batch;
use crate::{Bounds, Context, Evaluator, InputError, Probes, Stage, Stop, index_of_min};

type Evaluate<'a> =
    dyn FnMut(&mut Evaluator<'_>, ArrayView2<'_, f64>, &mut Vec<f64>) -> Result<(), Stop> + 'a;

/// See [`Evaluator::derived_space`].
struct Derived<'a> {
    variables: Vec<usize>,
    bounds: &'a Bounds,
    evaluate: &'a mut Evaluate<'a>,
}

/// What an [`Optimizer`](crate::Optimizer) searches: some variables, the others held at the
/// context. The whole problem is the subspace of all variables.
///
/// Its points have one coordinate for each of its variables. See
/// [`Evaluator::subspace`].
pub struct Subspace<'a> {
    evaluator: Evaluator<'a>,
    variables: &'a [usize],
    context: &'a mut Context,
    derived: Option<Derived<'a>>,
}

impl Evaluator<'_> {
    /// The subspace of one or more `variables` within `context`.
    pub fn subspace<'a>(
        &'a mut self,
        variables: &'a [usize],
        context: &'a mut Context,
    ) -> Result<Subspace<'a>, Stop> {
        self.open_group(variables)?;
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
        self.derived.as_ref().map_or(self.evaluator.group_bounds(), |space| space.bounds)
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
        self.check_probes(member, probes).map_err(|error| self.refuse(error))?;
        if probes.is_empty() {
            values.clear();
            return Ok(());
        }
        if let Some(Derived { evaluate, .. }) = &mut self.derived {
            let points = full_points(member.unwrap_or(&self.context.point), probes);
            return evaluate(&mut self.evaluator, points.view(), values);
        }
        // The member is swapped into the context and out again, which saves a copy of all of it.
        let mut held = std::mem::take(self.evaluator.spare_buffer());
        member.unwrap_or_default().clone_into(&mut held);
        self.swap_with_context(&mut held);
        let result = self.evaluator.evaluate_probes(&self.context.point, probes, values);
        self.swap_with_context(&mut held);
        *self.evaluator.spare_buffer() = held;
        result
    }

    fn check_probes(&self, member: Option<&[f64]>, probes: &Probes) -> Result<(), InputError> {
        if let Some(member) = member {
            InputError::require_length("the point", self.dimension(), member.len())?;
        }
        let (variables, _) = probes.all();
        InputError::require_variables("a probe", variables, self.context.point.len())
    }

    fn swap_with_context(&mut self, member: &mut [f64]) {
        for (x, &variable) in member.iter_mut().zip(self.variables) {
            std::mem::swap(x, &mut self.context.point[variable]);
        }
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
        let points = points.as_standard_layout();
        let batch = Batch::Block {
            base: &self.context.point,
            variables: self.variables,
            rows: points.as_slice().expect("the layout is standard"),
            columns: points.ncols(),
        };
        self.evaluator.evaluate_batch(&batch, values)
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
        let outer = self.evaluator.set_overhead(true);
        let result = work(self);
        self.evaluator.set_overhead(outer);
        result
    }

    /// Ends the run because the optimizer cannot work here.
    pub fn refuse(&mut self, error: InputError) -> Stop {
        self.evaluator.refuse(error)
    }
}

/// The point of each probe around `base`, one to a row.
fn full_points(base: &[f64], probes: &Probes) -> Array2<f64> {
    let mut points = Array2::from_shape_fn((probes.len(), base.len()), |(_, at)| base[at]);
    for (probe, mut point) in points.rows_mut().into_iter().enumerate() {
        let (variables, changes) = probes.get(probe);
        variables.iter().zip(changes).for_each(|(&at, &x)| point[at] = x);
    }
    points
}

impl std::fmt::Debug for Subspace<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Subspace").field("variables", &self.variables()).finish_non_exhaustive()
    }
}

//! The interface of a grouping method.

use std::fmt::Debug;

use dyn_clone::DynClone;
use lsgo_core::memory::{Workload, require_memory};
use lsgo_core::{
    Components, Configurable, Context, Evaluator, InputError, Options, Outcome, Partition,
    Population, Problem, Rng, RunError, Stage, Stop,
};

use crate::forecast::Forecast;

/// A way to partition the variables. A run works on a clone, so a method may keep state.
pub trait Grouping: Configurable + DynClone + Debug + Send + Sync {
    /// Divides all variables. Fixed ones need no probing: call them separable.
    ///
    /// If the run stops first, return either the [`Stop`] or an
    /// [incomplete](Partition::incomplete) partition of what is known.
    fn partition(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Partition, Stop>;

    /// Whether it works with [open](lsgo_core::Bounds::is_open) variables. If not, [`find_groups`]
    /// refuses them before the first call.
    fn accepts_open_bounds(&self) -> bool {
        false
    }

    /// What a cooperative run must know about this method.
    fn traits(&self) -> Traits {
        Traits::default()
    }

    /// For a [dynamic](Traits::dynamic) method: the groups for the next cycle, the first one too.
    /// The `population` has all variables, and has values only if they are up to date.
    fn regroup(
        &mut self,
        context: &Context,
        population: &Population,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Partition, Stop> {
        let _ = (context, population);
        self.partition(evaluator, rng)
    }

    /// What is known before any evaluation, beside a population of so many `members`.
    #[doc(hidden)]
    fn forecast<'a>(
        &'a self,
        workload: &Workload<'a>,
        members: usize,
    ) -> Result<Forecast<'a>, InputError> {
        let _ = (workload, members);
        Ok(Forecast::default())
    }
}

/// How a cooperative run treats a [`Grouping`]. By default it asks once, and packs the variables
/// that are left alone as separable ones.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traits {
    /// See [`dynamic`](Self::dynamic).
    pub is_dynamic: bool,
    /// See [`sized`](Self::sized).
    pub is_sized: bool,
}

impl Traits {
    /// The run calls [`Grouping::regroup`] before every cycle.
    #[must_use]
    pub fn dynamic(self) -> Self {
        Self { is_dynamic: true, ..self }
    }

    /// The method decides the sizes of its groups, so a variable that it leaves alone stays alone.
    #[must_use]
    pub fn sized(self) -> Self {
        Self { is_sized: true, ..self }
    }
}

dyn_clone::clone_trait_object!(Grouping);

impl<G: Grouping + 'static> From<G> for Box<dyn Grouping> {
    fn from(grouping: G) -> Self {
        Box::new(grouping)
    }
}

/// Runs `grouping` alone. Its answer is in the outcome's [findings](Outcome::findings).
pub fn find_groups(
    problem: &dyn Problem,
    grouping: &dyn Grouping,
    options: &Options,
) -> Result<Outcome, RunError> {
    if !grouping.accepts_open_bounds() {
        problem.bounds().require_finite("this grouping")?;
    }
    let workload = Workload::new(problem, options);
    let need = workload.evaluator + grouping.forecast(&workload, 0)?.probing;
    require_memory(need.bytes())?;
    let mut grouping = dyn_clone::clone_box(grouping);
    Evaluator::run(problem, options, |evaluator, rng| {
        run_grouping(&mut *grouping, evaluator, rng).map(drop)
    })
}

/// Runs `grouping` as a stage of a run, and enters its answer and its cost in the findings.
pub fn run_grouping(
    grouping: &mut dyn Grouping,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
) -> Result<Partition, Stop> {
    evaluator.enter(Stage::Grouping);
    record(evaluator, |evaluator| grouping.partition(evaluator, rng))
}

/// Calls [`Grouping::regroup`], and enters its answer and its cost in the findings.
pub fn run_regrouping(
    grouping: &mut dyn Grouping,
    context: &Context,
    population: &Population,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
) -> Result<Partition, Stop> {
    let dimension = evaluator.bounds().dimension();
    InputError::require_length("the context", dimension, context.point().len())
        .and_then(|()| InputError::require_length("each member", dimension, population.dimension()))
        .map_err(|error| evaluator.refuse(error))?;
    record(evaluator, |evaluator| grouping.regroup(context, population, evaluator, rng))
}

fn record(
    evaluator: &mut Evaluator<'_>,
    find: impl FnOnce(&mut Evaluator<'_>) -> Result<Partition, Stop>,
) -> Result<Partition, Stop> {
    let before = evaluator.evaluations();
    let partition = find(evaluator);
    evaluator.findings().grouping_evaluations += evaluator.evaluations() - before;
    let partition = partition?;
    let dimension = evaluator.bounds().dimension();
    InputError::require_length("the partition", dimension, partition.dimension())
        .map_err(|error| evaluator.refuse(error))?;
    evaluator.findings().partition = Some(partition.clone());
    Ok(partition)
}

/// The partition into the `components` of the free variables. Unless the search for links
/// `is_complete`, those without a link are undecided.
pub(crate) fn from_components(
    evaluator: &mut Evaluator<'_>,
    components: Components,
    is_complete: bool,
) -> Result<Partition, Stop> {
    let bounds = evaluator.bounds();
    let is_known =
        |group: &Vec<usize>| group.len() > 1 || (is_complete && bounds.is_free(group[0]));
    with_fixed_variables(evaluator, components.groups().filter(is_known))
}

/// The partition into `groups` of free variables, with the fixed ones separable. Free variables
/// that are in no group are undecided.
pub(crate) fn with_fixed_variables(
    evaluator: &mut Evaluator<'_>,
    groups: impl IntoIterator<Item = Vec<usize>>,
) -> Result<Partition, Stop> {
    let bounds = evaluator.bounds();
    let fixed = (0..bounds.dimension()).filter(|&variable| !bounds.is_free(variable));
    let groups = groups.into_iter().chain(fixed.map(|variable| vec![variable]));
    Partition::incomplete(bounds.dimension(), groups).map_err(|error| evaluator.refuse(error))
}

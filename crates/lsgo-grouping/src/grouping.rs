//! The interface of a grouping method.

use std::fmt::Debug;

use dyn_clone::DynClone;
use lsgo_core::{
    Configurable, Evaluator, Options, Outcome, Partition, Problem, Rng, RunError, Stage, Stop,
};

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
    let before = evaluator.evaluations();
    let partition = grouping.partition(evaluator, rng);
    evaluator.findings().grouping_evaluations += evaluator.evaluations() - before;
    let partition = partition?;
    let dimension = evaluator.bounds().dimension();
    lsgo_core::InputError::require_length("the partition", dimension, partition.dimension())
        .map_err(|error| evaluator.refuse(error))?;
    evaluator.findings().partition = Some(partition.clone());
    Ok(partition)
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

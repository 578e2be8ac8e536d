//! The default algorithm, which finds out for itself what a problem needs.

mod allocator;
mod driver;
mod mechanisms;
mod methods;
mod objective;
mod opening;
mod run;
mod sites;
mod structure;
mod vector;

use lsgo_core::memory::{Need, Workload};
use lsgo_core::{Bounds, Configurable, Evaluator, Form, InputError, Partition, Rng, Stop};
use lsgo_grouping::Grouping;
use lsgo_optim::QuasiNewton;

use self::allocator::Role;
use self::mechanisms::Mechanisms;
pub use self::methods::{Launch, Method};
use self::run::Run;
pub(crate) use self::structure::NOT_YET;
use self::structure::Survey;
use crate::Algorithm;

/// The evaluations per variable that descents on all variables have at least, before the structure is
/// learned and restarts begin: from a random point, and from the user's start.
const HEAD_STARTS: [u64; 2] = [8, 40];

/// The evaluations per variable, and the part of the budget, after which [`AutoGrouping`] stops
/// waiting for hidden groups.
const GROUPING_PATIENCE: u64 = 1500;
const GROUPING_DIVISOR: u64 = 3;

/// One algorithm for every problem, with nothing to set.
///
/// It measures the objective's noise and failures, and learns which variables interact. On each
/// group several descents compete by their gain per evaluation, while restarts look for better
/// basins. It plans by what it has spent, so it is good whenever it is stopped. `docs/auto.md`
/// explains the parts.
#[derive(Debug, Clone)]
pub struct Auto {
    groups: Option<Partition>,
    methods: Vec<Method>,
    mechanisms: Mechanisms,
    /// Whether it returns when its descents are at rest.
    is_local: bool,
}

impl Default for Auto {
    fn default() -> Self {
        Self {
            groups: None,
            methods: methods::table(),
            mechanisms: Mechanisms::default(),
            is_local: false,
        }
    }
}

impl Auto {
    /// Works on `groups` that the user knows, and spends nothing on finding them.
    #[must_use]
    pub fn with_groups(self, groups: Partition) -> Self {
        Self { groups: Some(groups), ..self }
    }

    /// Lets another `method` compete with its own.
    #[must_use]
    pub fn with_method(mut self, method: Method) -> Self {
        self.methods.push(method);
        self
    }

    /// The names of the mechanisms and methods that it can do [without](Self::without).
    #[doc(hidden)]
    pub fn parts(&self) -> Vec<&'static str> {
        self.mechanisms.names().chain(self.methods.iter().map(|method| method.name)).collect()
    }

    /// Switches a part off, to measure what it is worth.
    #[doc(hidden)]
    #[must_use]
    pub fn without(mut self, part: &str) -> Self {
        self.methods.retain(|method| method.name != part);
        self.mechanisms.switch_off(part);
        self
    }
}

impl Configurable for Auto {}

impl Algorithm for Auto {
    fn revision(&self) -> u32 {
        crate::catalog::ALGORITHMS.revision("auto").expect("it is in the catalog")
    }

    fn run(&self, evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<(), Stop> {
        if evaluator.constraints().count() > 0 || evaluator.form() != Form::Value {
            return vector::run(self, evaluator, rng);
        }
        let bounds = evaluator.bounds();
        let head_start =
            HEAD_STARTS[usize::from(evaluator.start().is_some())] * free_variables(bounds);
        let survey = match &self.groups {
            Some(groups) => free_part(groups, bounds).map(Survey::of_known),
            None => Survey::after(head_start, bounds, self.mechanisms),
        };
        let survey = survey.map_err(|error| evaluator.refuse(error))?;
        survey.report(evaluator.findings());
        let Some(objective) = opening::open(evaluator, self.mechanisms, u64::MAX, rng)? else {
            return Ok(());
        };
        let mut run = Run::new(objective, survey, &self.methods, head_start);
        while run.advance(rng)? && !(self.is_local && run.is_at_rest()) {}
        Ok(())
    }

    fn memory_need(&self, workload: &Workload<'_>) -> Result<Need, InputError> {
        /// The incumbent, the list of variables, and the bounds, regions and steps of the scales.
        const VECTORS: usize = 7;
        let own = Need::matrix(VECTORS, workload.bounds.dimension());
        Ok(own + QuasiNewton::memory_need(workload.free_variables, workload.evaluations))
    }

    fn accepts_open_bounds(&self) -> bool {
        true
    }

    fn meets_constraints(&self) -> bool {
        true
    }

    fn refiner(&self) -> Option<Box<dyn Algorithm>> {
        let mut refiner = Self { is_local: true, ..self.clone() };
        refiner.methods.retain(|method| method.role == Role::Descent);
        Some(refiner.into())
    }

    fn name(&self) -> String {
        let usual = Self::default().parts();
        let parts = self.parts();
        let mut name = "auto".to_owned();
        name.extend(self.groups.as_ref().map(fingerprint));
        name.extend((parts != usual).then(|| format!(" of {}", parts.join(", "))));
        name
    }
}

/// A few words that tell known `groups` from others.
pub(crate) fn fingerprint(groups: &Partition) -> String {
    let text = format!("{:?}{:?}", groups.groups(), groups.undecided());
    format!(" on groups {:016x}", Rng::derive_seed(0, &text))
}

/// The `groups` with their fixed variables taken out, as separable ones.
fn free_part(groups: &Partition, bounds: &Bounds) -> Result<Partition, InputError> {
    InputError::require_length("the partition", bounds.dimension(), groups.dimension())?;
    let free = |set: &[usize]| {
        set.iter().copied().filter(|&variable| bounds.is_free(variable)).collect::<Vec<_>>()
    };
    let sets: Vec<_> =
        groups.groups().iter().map(|group| free(group)).chain([free(groups.undecided())]).collect();
    let links = sets.iter().flat_map(|set| set.windows(2)).map(|pair| (pair[0], pair[1]));
    Ok(Partition::from_links(bounds.dimension(), links)?)
}

/// The grouping of [`Auto`]. Where light groups hide behind heavy ones, it optimizes until they
/// show, for at most 1500 evaluations per variable and a third of the budget.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct AutoGrouping;

impl Configurable for AutoGrouping {}

impl Grouping for AutoGrouping {
    fn accepts_open_bounds(&self) -> bool {
        true
    }

    fn partition(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Partition, Stop> {
        let bounds = evaluator.bounds();
        let patience = GROUPING_PATIENCE * free_variables(bounds);
        let deadline =
            evaluator.evaluations() + patience.min(evaluator.budget() / GROUPING_DIVISOR);
        let survey = Survey::after(0, bounds, Mechanisms::default());
        let survey = survey.map_err(|error| evaluator.refuse(error))?.ending_by(deadline);
        let findings = evaluator.findings().clone();
        let Some(objective) = opening::open(evaluator, Mechanisms::default(), deadline, rng)?
        else {
            return Ok(survey.partition);
        };
        // Lowering the value is only a means to see more, so restarts wait until descents rest.
        let methods = methods::table();
        let mut run = Run::new(objective, survey, &methods, u64::MAX);
        while !run.survey.is_settled()
            && run.advance(rng).unwrap_or(false)
            && run.objective.evaluations() < deadline
        {}
        let partition = run.survey.partition;
        *evaluator.findings() = findings;
        Ok(partition)
    }
}

fn free_variables(bounds: &Bounds) -> u64 {
    bounds.free_variables().len().max(1) as u64
}

//! The loop that every cooperative algorithm is a setting of.

mod choices;
mod cycle;
mod hybrid;
mod memory;
mod optimizers;
mod packing;
mod partners;
mod phase;
mod run;
mod search;
mod weighting;

use lsgo_core::limits::MAX_DIMENSION;
use lsgo_core::memory::{Need, Workload};
use lsgo_core::{Count, Evaluator, InputError, Optimizer, Rng, Stop};
use lsgo_grouping::Grouping;

pub use self::choices::{Adoption, Partners, Populations};
pub use self::cycle::Cycle;
pub(crate) use self::memory::{FirstMembers, foresee};
pub(crate) use self::run::Run;
use crate::identity::identity;
use crate::{Algorithm, Scheduler};

/// Cooperative coevolution: a [`Grouping`] divides the variables, a [`Scheduler`] picks the next
/// group, and an [`Optimizer`] works on that group for one *phase*, the others held at the best
/// point.
///
/// ```
/// use lsgo_cc::{Bounds, Cbcc1, Cooperative, FnProblem, Options, solve};
/// use lsgo_grouping::Fixed;
/// use lsgo_optim::ClassicDe;
///
/// let algorithm = Cooperative::new(Fixed::default().with_size(5)?, Cbcc1::default(), ClassicDe::default())
///     .with_phase(20)?;
/// let problem = FnProblem::new(Bounds::uniform(20, -5.0, 5.0)?, |x| x.iter().map(|x| x * x).sum());
/// let outcome = solve(&problem, &algorithm, &Options::new(50_000).seed(1))?;
/// assert_eq!(outcome.findings.efforts.len(), 4);
/// assert!(outcome.best_value < 1e-9);
/// # Ok::<(), lsgo_cc::RunError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Cooperative {
    pub(crate) grouping: Box<dyn Grouping>,
    scheduler: Box<dyn Scheduler>,
    optimizer: Box<dyn Optimizer>,
    phase: Count,
    phase_limit: usize,
    packing: usize,
    populations: Populations,
    extra_members: Count,
    adoption: Adoption,
    partners: Partners,
    free_starts: bool,
    review: bool,
    weighting: usize,
    hybrid: bool,
}

impl Cooperative {
    /// A composition with settings that work well: phases of 50 generations, and separable
    /// variables in packs of 50.
    pub fn new(
        grouping: impl Into<Box<dyn Grouping>>,
        scheduler: impl Into<Box<dyn Scheduler>>,
        optimizer: impl Into<Box<dyn Optimizer>>,
    ) -> Self {
        Self {
            grouping: grouping.into(),
            scheduler: scheduler.into(),
            optimizer: optimizer.into(),
            phase: 50.into(),
            phase_limit: 0,
            packing: 50,
            populations: Populations::Auto,
            extra_members: 0.into(),
            adoption: Adoption::IfBetter,
            partners: Partners::Context,
            free_starts: true,
            review: false,
            weighting: 0,
            hybrid: false,
        }
    }

    /// Takes the settings behind the published DECC and CBCC results: a shared population that is
    /// reviewed, phases of one generation, and all separable variables in one group.
    #[must_use]
    pub fn like_decc(self) -> Self {
        let phase = 1.into();
        let packing = MAX_DIMENSION;
        Self { phase, packing, populations: Populations::Shared, review: true, ..self }
    }

    fn is_shared(&self) -> bool {
        match self.populations {
            Populations::Auto => {
                self.grouping.traits().is_dynamic || self.review || self.weighting > 0
            }
            populations => populations == Populations::Shared,
        }
    }

    /// The size of the optimizer's population, if it shows one.
    pub(crate) fn members(&self) -> Option<usize> {
        self.optimizer.clone().population().map(|population| population.size())
    }

    fn generations(&self, variables: usize) -> usize {
        match self.phase_limit {
            0 => self.phase.of(variables),
            limit => self.phase.of(variables).min(limit),
        }
    }
}

lsgo_core::settings!(Cooperative {
    /// The generations in a phase: a number, or a [`Count`] that grows with the group.
    with_phase(phase: impl Into<Count>) in 1..;
    /// Unless 0, the most generations in a phase.
    with_phase_limit(phase_limit: usize) in 0..;
    /// The most separable variables that are optimized as one group.
    with_packing(packing: usize) in 1..;
    /// Who owns the members.
    with_populations(populations: Populations) in ..;
    /// The members that a group has beyond the optimizer's own number.
    with_extra_members(extra_members: impl Into<Count>) in 0..;
    /// When a group's best member enters the context.
    with_adoption(adoption: Adoption) in ..;
    /// What supplies the other variables when a member is evaluated.
    with_partners(partners: Partners) in ..;
    /// Whether published accounting leaves out the evaluations at the start of each phase.
    with_free_starts(free_starts: bool) in ..;
    /// Whether the members of a shared population are evaluated whole after each cycle, as in DECC.
    with_review(review: bool) in ..;
    /// The generations of DECC-G's adaptive weighting after each cycle; 0 for none.
    with_weighting(weighting: usize) in 0..;
    /// Whether a second optimizer runs one generation on all variables after each cycle, and the
    /// two sides exchange their best points, as in CPSO-H.
    with_hybrid(hybrid: bool) in ..;
} parts { grouping, scheduler, optimizer });

impl Algorithm for Cooperative {
    fn run(&self, evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<(), Stop> {
        let mut run = Run::start(self, None, evaluator, rng)?;
        while run.cycle(evaluator, rng)? {}
        Ok(())
    }

    fn name(&self) -> String {
        identity("cooperative", &[&self.grouping, &self.scheduler, &self.optimizer], self.clone())
    }

    fn check(&self) -> Result<(), InputError> {
        const MEMBERS: &str = "an optimizer whose members can be exchanged between phases; \
                               some, such as pso and cma-es, have none that can";
        const SHARED: &str = "a shared population (populations=shared)";
        const PER_GROUP: &str =
            "groups that stay, each with its own population (populations=per-group)";
        let is_dynamic = self.grouping.traits().is_dynamic;
        let is_shared = self.is_shared();
        let has_members = self.members().is_some();
        let has_extra = self.extra_members.of(1) > 0;
        let rules = [
            ("a grouping that changes", is_dynamic, SHARED, is_shared),
            ("a grouping that changes", is_dynamic, MEMBERS, has_members),
            ("a shared population", is_shared, MEMBERS, has_members),
            ("the review", self.review, SHARED, is_shared),
            ("weighting", self.weighting > 0, SHARED, is_shared),
            ("extra-members", has_extra, PER_GROUP, !is_shared),
            ("extra-members", has_extra, MEMBERS, has_members),
            ("adoption=always", self.adoption == Adoption::Always, MEMBERS, has_members),
            ("drawing random partners", self.partners != Partners::Context, MEMBERS, has_members),
        ];
        match rules.into_iter().find(|&(_, applies, _, is_met)| applies && !is_met) {
            Some((part, _, needs, _)) => Err(InputError::Incompatible { part, needs }),
            None => Ok(()),
        }
    }

    fn memory_need(&self, workload: &Workload<'_>) -> Result<Need, InputError> {
        foresee(self, workload, FirstMembers::Drawn)
    }
}

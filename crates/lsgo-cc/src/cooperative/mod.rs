//! The loop that every cooperative algorithm is a setting of.

mod cycle;
mod search;
mod workers;

use lsgo_core::limits::MAX_DIMENSION;
use lsgo_core::{Evaluator, Optimizer, Rng, Stop};
use lsgo_grouping::Grouping;

pub use self::cycle::Cycle;
use self::search::Search;
use crate::{Algorithm, Scheduler};

lsgo_core::choices! {
    /// Who owns the members that an optimizer works on.
    pub enum Populations("kind of populations") {
        /// Each group has an optimizer and a population of its own.
        PerGroup = "per-group",
        /// One population has all variables, and lends a group's columns to one optimizer. After
        /// each cycle its members are evaluated whole, as in DECC.
        Shared = "shared",
    }
}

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
    grouping: Box<dyn Grouping>,
    scheduler: Box<dyn Scheduler>,
    optimizer: Box<dyn Optimizer>,
    phase: usize,
    packing: usize,
    populations: Populations,
}

impl Cooperative {
    /// A composition with settings that work well: a population for each group, phases of 50
    /// generations, and separable variables in packs of 50.
    pub fn new(
        grouping: impl Into<Box<dyn Grouping>>,
        scheduler: impl Into<Box<dyn Scheduler>>,
        optimizer: impl Into<Box<dyn Optimizer>>,
    ) -> Self {
        Self {
            grouping: grouping.into(),
            scheduler: scheduler.into(),
            optimizer: optimizer.into(),
            phase: 50,
            packing: 50,
            populations: Populations::PerGroup,
        }
    }

    /// Takes the settings behind the published DECC and CBCC results: a shared population, phases
    /// of one generation, and all separable variables in one group.
    #[must_use]
    pub fn like_decc(self) -> Self {
        Self { phase: 1, packing: MAX_DIMENSION, populations: Populations::Shared, ..self }
    }
}

lsgo_core::settings!(Cooperative {
    /// The generations in a phase.
    with_phase(phase: usize) in 1..;
    /// The most separable variables that are optimized as one group.
    with_packing(packing: usize) in 1..;
    /// Who owns the members.
    with_populations(populations: Populations) in ..;
} parts { grouping, scheduler, optimizer });

impl Algorithm for Cooperative {
    fn run(&self, evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<(), Stop> {
        let mut search = Search::start(self, evaluator, rng)?;
        let mut scheduler = self.scheduler.clone();
        loop {
            let before = evaluator.evaluations();
            scheduler.cycle(&mut Cycle { search: &mut search, evaluator, rng })?;
            if evaluator.evaluations() == before {
                return Ok(());
            }
            search.end_cycle(evaluator)?;
        }
    }
}

//! Multi-island competitive cooperative coevolution (Bali and Chandra, 2015).

mod decomposition;

use lsgo_core::memory::{Need, Workload};
use lsgo_core::{
    Configurable, Evaluator, InputError, Population, Rng, Setting, Stop, StopReason, Subrun,
};
use lsgo_grouping::{Grouping, Ideal};

use self::decomposition::Decomposition;
use crate::cooperative::{FirstMembers, Run, foresee};
use crate::{Algorithm, Cooperative};

/// The most islands in a run.
const MAX_ISLANDS: usize = 1000;

/// Copies of a cooperative algorithm with different groupings, which compete.
///
/// All islands start from the same members, with equal parts of the budget. In a round each runs
/// whole cycles until it has used its slice, and the one with the best context wins. That context
/// then replaces those of the others, and overwrites the best member of each of their groups.
/// Islands run in parallel if the run has several threads. The findings are the latest winner's.
///
/// ```
/// use lsgo_cc::{Bounds, Cooperative, FnProblem, Islands, Options, RoundRobin, solve};
/// use lsgo_grouping::{Differential, Fixed};
/// use lsgo_optim::Jade;
///
/// let first = Cooperative::new(Differential::default(), RoundRobin, Jade::default());
/// let islands = Islands::new(first).and(Fixed::default().with_size(5)?);
/// let problem = FnProblem::new(Bounds::uniform(10, -5.0, 5.0)?, |x| x.iter().map(|x| x * x).sum());
/// let outcome = solve(&problem, &islands, &Options::new(50_000).seed(1).threads(2))?;
/// assert!(outcome.best_value < 1e-9);
/// # Ok::<(), lsgo_cc::RunError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Islands {
    islands: Vec<Decomposition>,
    slice: usize,
    /// What the islands have in common. Its own grouping is not used.
    common: Cooperative,
}

impl Islands {
    /// One island that runs `first`, with slices of 5000 evaluations.
    pub fn new(first: Cooperative) -> Self {
        let mut common = first;
        let grouping = std::mem::replace(&mut common.grouping, Ideal.into());
        Self { islands: vec![Decomposition::new(grouping)], slice: 5000, common }
    }

    /// Adds an island that differs from the first in its `grouping`.
    #[must_use]
    pub fn and(mut self, grouping: impl Into<Box<dyn Grouping>>) -> Self {
        self.islands.push(Decomposition::new(grouping.into()));
        self
    }

    /// Replaces the islands by one for each item of `list`, as in `5/10/dg`: a size of consecutive
    /// groups, or the name of a grouping.
    pub fn with_islands(mut self, list: &str) -> Result<Self, InputError> {
        self.set("islands", list).map(|()| self)
    }

    /// The evaluations after which an island ends its round with the cycle that is under way.
    pub fn with_slice(mut self, slice: usize) -> Result<Self, InputError> {
        Setting::assign("slice", &mut self.slice, slice, 1..).map(|()| self)
    }

    fn compositions(&self) -> Result<Vec<Cooperative>, InputError> {
        let count = self.islands.len();
        let limit = format_args!("at most {MAX_ISLANDS}");
        InputError::require(count <= MAX_ISLANDS, "the number of islands", limit, count)?;
        let compose = |island: &Decomposition| {
            let mut composition = self.common.clone();
            composition.grouping = island.grouping.clone();
            composition.check().map(|()| composition)
        };
        self.islands.iter().map(compose).collect()
    }
}

impl Configurable for Islands {
    fn settings(&mut self) -> Vec<Setting<'_>> {
        let own = [
            Setting::new("islands", &mut self.islands, ..),
            Setting::new("slice", &mut self.slice, 1..),
        ];
        own.into_iter().chain(self.common.settings()).collect()
    }
}

struct Island<'a> {
    settings: &'a Cooperative,
    run: Option<Run<'a>>,
    rng: Rng,
}

impl Island<'_> {
    fn evolve(
        &mut self,
        slice: usize,
        members: Option<&Population>,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<(), Stop> {
        let end = evaluator.evaluations().saturating_add(slice as u64);
        let run = match &mut self.run {
            Some(run) => run,
            none => none.insert(Run::start(self.settings, members, evaluator, &mut self.rng)?),
        };
        while run.cycle(evaluator, &mut self.rng)? && evaluator.evaluations() < end {}
        Ok(())
    }
}

/// The island with the lowest value, at random among equals.
fn winner(islands: &[Subrun<Island<'_>>], rng: &mut Rng) -> usize {
    let value = |index: usize| {
        islands[index].holder.run.as_ref().map_or(f64::INFINITY, |run| run.context().value())
    };
    let mut order: Vec<usize> = (0..islands.len()).collect();
    rng.shuffle(&mut order);
    order.into_iter().min_by(|&a, &b| value(a).total_cmp(&value(b))).unwrap_or(0)
}

fn migrate(islands: &mut [Subrun<Island<'_>>], winner: usize) {
    let Some(context) = islands[winner].holder.run.as_ref().map(|run| run.context().clone()) else {
        return;
    };
    for (index, island) in islands.iter_mut().enumerate() {
        if let Island { run: Some(run), rng, .. } = &mut island.holder
            && index != winner
        {
            run.receive(&context, rng);
        }
    }
}

impl Algorithm for Islands {
    fn name(&self) -> String {
        let islands: Vec<_> = self.compositions().iter().flatten().map(Cooperative::name).collect();
        format!("islands({}):slice={}", islands.join(";"), self.slice)
    }

    fn check(&self) -> Result<(), InputError> {
        self.compositions().map(drop)
    }

    fn run(&self, evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<(), Stop> {
        let compositions = self.compositions().map_err(|error| evaluator.refuse(error))?;
        let mut members = self.common.members().map(Population::new);
        members.iter_mut().try_for_each(|members| members.draw_points(evaluator, rng))?;
        let islands =
            compositions.iter().map(|settings| Island { settings, run: None, rng: rng.fork() });
        let mut islands = evaluator.divide(islands.collect())?;
        loop {
            let before = evaluator.evaluations();
            let round = evaluator.side_by_side(&mut islands, |island, evaluator| {
                island.evolve(self.slice, members.as_ref(), evaluator)
            });
            // How far the islands got in a round that broke off depends on the threads.
            if round.is_err_and(|stop| stop.reason() != StopReason::Budget) {
                return round;
            }
            let winner = winner(&islands, rng);
            evaluator.findings().clone_from(islands[winner].findings());
            if round.is_err() || evaluator.evaluations() == before {
                return round;
            }
            migrate(&mut islands, winner);
        }
    }

    fn memory_need(&self, workload: &Workload<'_>) -> Result<Need, InputError> {
        /// The best points in a subrun's log, and the changes of the first.
        const LOGGED_POINTS: usize = 4;
        let compositions = self.compositions()?;
        let dimension = workload.bounds.dimension();
        let subrun = workload.evaluator + Need::matrix(LOGGED_POINTS, dimension);
        let each = workload.with_evaluations(workload.evaluations / compositions.len() as u64);
        let mut need = Need::population(self.common.members().unwrap_or(0), dimension)?;
        // An island without an evaluation of its own never starts.
        let started = usize::try_from(workload.evaluations).unwrap_or(usize::MAX);
        for settings in compositions.iter().take(started) {
            need += subrun + foresee(settings, &each, FirstMembers::Given)?;
        }
        Ok(need)
    }
}

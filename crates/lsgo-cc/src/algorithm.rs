//! Whole algorithms, and the calls that run them.

use std::fmt::Debug;

use lsgo_core::memory::{Need, Workload, require_memory};
use lsgo_core::{
    Bounds, Configurable, Evaluator, FnProblem, InputError, Optimizer, Options, Outcome, Problem,
    Rng, RunError, Stop,
};
use lsgo_optim::search_alone;

use crate::identity::identity;
use crate::{Auto, lagrangian};

/// All that happens between the start and the end of a run. One value serves any number of runs.
pub trait Algorithm: Configurable + Debug + Send + Sync {
    /// Works until the evaluator says stop, or nothing is left to do.
    fn run(&self, evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<(), Stop>;

    /// A variant that only descends from the starting point, and returns when it is down. Most
    /// rounds under constraints use it; without one, they run this algorithm in a narrower box.
    fn refiner(&self) -> Option<Box<dyn Algorithm>> {
        None
    }

    /// Whether it works with [open](Bounds::is_open) variables, by searching around the start. If
    /// not, [`solve`] refuses them before the first call.
    fn accepts_open_bounds(&self) -> bool {
        false
    }

    /// Whether it heeds constraints by itself. If not, [`solve`] runs it within an augmented Lagrangian.
    #[doc(hidden)]
    fn meets_constraints(&self) -> bool {
        false
    }

    /// What a journal tells it from other algorithms by. The built-in ones give their parts and
    /// settings; the default is only the name of the type.
    fn name(&self) -> String {
        let path = std::any::type_name::<Self>().split('<').next().unwrap_or_default();
        path.rsplit("::").next().unwrap_or_default().to_lowercase()
    }

    /// A number that rises whenever its seeded results change, so that a study keeps the runs from
    /// before and after apart. What the [catalog](crate::catalog) gives by name has the catalog's.
    fn revision(&self) -> u32 {
        1
    }

    /// Says why its parts and settings cannot work together on any problem, if so.
    fn check(&self) -> Result<(), InputError> {
        Ok(())
    }

    /// What a run will hold at least, or which of the limits on sizes it would break.
    #[doc(hidden)]
    fn memory_need(&self, workload: &Workload<'_>) -> Result<Need, InputError> {
        let _ = workload;
        Ok(Need::NONE)
    }
}

impl<A: Algorithm + 'static> From<A> for Box<dyn Algorithm> {
    fn from(algorithm: A) -> Self {
        Box::new(algorithm)
    }
}

/// Minimizes `objective` within `bounds` with the default algorithm. The `options` may be just
/// the most calls.
pub fn minimize(
    objective: impl Fn(&[f64]) -> f64 + Sync,
    bounds: Bounds,
    options: impl Into<Options>,
) -> Result<Outcome, RunError> {
    solve(&FnProblem::new(bounds, objective), &Auto::default(), &options.into())
}

/// Runs `algorithm` on `problem`, within an augmented Lagrangian if that has constraints and the
/// algorithm is not `auto`.
/// If the run fails, the error holds the best point until then. One that is known to need more memory
/// than the process may have is refused before the first call.
pub fn solve(
    problem: &dyn Problem,
    algorithm: &dyn Algorithm,
    options: &Options,
) -> Result<Outcome, RunError> {
    if !algorithm.accepts_open_bounds() {
        problem.bounds().require_finite(&algorithm.name())?;
    }
    algorithm.check()?;
    require_memory(memory_need(problem, algorithm, options)?)?;
    let options = options.clone().journal_setting("algorithm", algorithm.name());
    Evaluator::run(problem, &options, |evaluator, rng| {
        let bounds = evaluator.bounds();
        if bounds.lower() == bounds.upper() {
            evaluator.evaluate(bounds.lower()).map(drop)
        } else if evaluator.constraints().count() > 0 && !algorithm.meets_constraints() {
            lagrangian::search(algorithm, evaluator, rng)
        } else {
            algorithm.run(evaluator, rng)
        }
    })
}

/// The bytes that [`solve`] will hold at least, or which of the limits on sizes it would break.
#[doc(hidden)]
pub fn memory_need(
    problem: &dyn Problem,
    algorithm: &dyn Algorithm,
    options: &Options,
) -> Result<u64, InputError> {
    let workload = Workload::new(problem, options);
    let search = match workload.constraints {
        _ if workload.free_variables == 0 => Need::NONE,
        0 => algorithm.memory_need(&workload)?,
        constraints => lagrangian::memory_need(algorithm, &workload, constraints)?,
    };
    Ok((workload.evaluator + search).bytes())
}

/// One optimizer on all variables at once.
#[derive(Debug, Clone)]
pub struct Standalone {
    optimizer: Box<dyn Optimizer>,
}

impl Standalone {
    /// The algorithm that is `optimizer` alone.
    pub fn new(optimizer: impl Into<Box<dyn Optimizer>>) -> Self {
        Self { optimizer: optimizer.into() }
    }
}

lsgo_core::settings!(Standalone {} parts { optimizer });

impl Algorithm for Standalone {
    fn run(&self, evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<(), Stop> {
        search_alone(&mut *self.optimizer.clone(), evaluator, rng)
    }

    fn name(&self) -> String {
        identity("standalone", &[&self.optimizer], self.clone())
    }

    fn memory_need(&self, workload: &Workload<'_>) -> Result<Need, InputError> {
        /// The list of variables, and the context.
        const VECTORS: usize = 2;
        let Workload { free_variables, evaluations, .. } = *workload;
        Ok(self.optimizer.memory_need(free_variables, evaluations)?
            + Need::matrix(VECTORS, free_variables))
    }
}

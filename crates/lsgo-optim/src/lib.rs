//! Optimizers that search a whole problem, or one group of its variables.
//!
//! ```
//! use lsgo_core::{Bounds, Evaluator, FnProblem, Options};
//! use lsgo_optim::{Sansde, search_alone};
//!
//! let problem = FnProblem::new(Bounds::uniform(10, -5.0, 5.0)?, |x| x.iter().map(|x| x * x).sum());
//! let outcome = Evaluator::run(&problem, &Options::new(20_000).seed(1), |evaluator, rng| {
//!     search_alone(&mut Sansde::default(), evaluator, rng)
//! })?;
//! assert!(outcome.best_value < 1e-10);
//! # Ok::<(), lsgo_core::RunError>(())
//! ```

mod axes;
mod de;
mod drive;
mod genetic;
mod gradient;
mod memetic;
mod parabola;
mod pick;
mod random;
mod repair;
mod search;
mod start;
mod strategy;
mod sums;
mod swarm;
#[doc(hidden)]
pub mod vector;

pub use axes::{AxisScan, CoordinateSearch, MtsLs1};
pub use de::{ClassicDe, DeBase, Forcing, Jade, JadeVariant, Sansde};
pub use drive::{run_evaluations, run_generations, search_alone};
pub use genetic::{BinaryGa, Fep, G3Pcx};
pub use gradient::Lbfgs;
pub use lsgo_core;
pub use memetic::MaSwChains;
pub use random::RandomSearch;
pub use search::{Batch, Search, Site, Standing, Status};
pub use strategy::{EvolutionStrategy, Model};
pub use swarm::{Pso, RingSwarm};

// The parts that `auto` is made of.
#[doc(hidden)]
pub use {
    axes::{Axes, PrincipalScan},
    gradient::QuasiNewton,
    search::{Grid, Landscape, NoiseLevel, NoiseMeter, Scales},
    strategy::Distribution,
};

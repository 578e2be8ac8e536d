//! The ground that every `lsgo` algorithm stands on: a [`Problem`] in a box of [`Bounds`], and the
//! one [`Evaluator`] through which it is called.
//!
//! The evaluator keeps the budget, the best point and the record of the run. An algorithm is
//! straight-line code: when the run must end, the evaluator returns [`Stop`] and `?` carries it out.
//!
//! ```
//! use lsgo_core::{Bounds, Evaluator, FnProblem, Options, Population, Rng, Stop, StopReason};
//!
//! fn sample(evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<(), Stop> {
//!     let mut population = Population::new(10);
//!     loop {
//!         population.draw_points(evaluator, rng)?;
//!         population.evaluate_points(evaluator)?;
//!     }
//! }
//!
//! let problem = FnProblem::new(Bounds::uniform(2, -1.0, 1.0)?, |x| x[0].abs() + x[1].abs());
//! let outcome = Evaluator::run(&problem, &Options::new(1005).seed(1), sample)?;
//!
//! assert_eq!((outcome.evaluations, outcome.stop_reason), (1005, StopReason::Budget));
//! assert!(outcome.best_value < 0.2);
//! # Ok::<(), lsgo_core::RunError>(())
//! ```

mod batches;
mod bounds;
mod closures;
mod components;
mod constraints;
mod error;
mod evaluator;
mod findings;
mod journal;
pub mod limits;
mod names;
mod noise;
mod optimizer;
mod options;
mod outcome;
mod partition;
mod population;
mod probes;
mod problem;
mod rng;
mod settings;
mod stop;
mod subspace;
mod terms;
mod value;
mod vectorize;

pub use batches::Batches;
pub use bounds::Bounds;
pub use closures::{BatchProblem, ConstrainedProblem, FallibleProblem, FnProblem};
pub use components::Components;
pub use constraints::Constraints;
pub use error::{Failure, InputError, ObjectiveError, RunError};
pub use evaluator::{Answers, Evaluator, Share};
pub use findings::{Activity, Effort, Findings};
pub use journal::{Journal, JournalError, JournalFault, JournalSummary};
pub use names::{UnknownName, find_by_name};
pub use ndarray;
pub use noise::Noise;
pub use optimizer::Optimizer;
pub use options::{Accounting, Options};
pub use outcome::{Checkpoint, Note, Outcome, Progress, Stage};
pub use partition::{Partition, PartitionError};
pub use population::Population;
pub use probes::Probes;
pub use problem::{Parts, Problem};
pub use rng::Rng;
pub use settings::{Configurable, Count, POSITIVE, Setting, SettingValue, parse_count};
pub use stop::{Interrupt, Stop, StopReason};
pub use subspace::{Context, Subspace};
pub use terms::{SumOfTerms, Terms};
pub use value::{gain, index_of_min};
pub use vectorize::vectorize;

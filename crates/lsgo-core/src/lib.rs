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

mod answer;
mod error;
mod evaluator;
mod journal;
pub mod limits;
#[doc(hidden)]
pub mod memory;
mod numeric;
mod problem;
mod random;
mod run;
mod search;
mod settings;
mod stop;
mod variables;

#[doc(hidden)]
pub use answer::LinearRow;
pub use answer::{Constraints, Form, LinearConstraint};
pub use error::{InputError, ObjectiveError, PartitionError, UnknownName, find_by_name};
/// Another name of [`Subrun`].
pub use evaluator::Subrun as Share;
pub use evaluator::{Evaluator, Subrun};
pub use journal::{Journal, JournalError, JournalFault, JournalSummary};
pub use ndarray;
#[doc(hidden)]
pub use numeric::precision;
pub use numeric::{gain, index_of_min, vectorize};
pub use problem::{
    Answers, BatchProblem, ConstrainedProblem, FallibleProblem, FnProblem, Parts, Problem,
    SumOfTerms, Terms, VectorProblem,
};
pub use random::{Noise, Rng};
pub use run::{
    Accounting, Activity, Batches, Checkpoint, Effort, Estimate, Failure, Findings, Note, Options,
    Outcome, Pattern, Progress, Reason, RunError, Stage, Turn,
};
pub use search::{Context, Optimizer, Population, Subspace};
pub use settings::{Configurable, Count, POSITIVE, Setting, SettingValue, parse_count};
pub use stop::{Interrupt, Stop, StopReason};
pub use variables::{Bounds, Components, Partition, Probes};

//! Cooperative coevolution: group the variables, optimize the groups in turn, and spend the budget
//! where it pays.
//!
//! [`minimize`] takes a closure and bounds:
//!
//! ```
//! use lsgo_cc::{Bounds, minimize};
//!
//! let objective = |x: &[f64]| x.chunks(2).map(|p| (p[0] - p[1]).powi(2) + p[0].powi(2)).sum();
//! let outcome = minimize(objective, Bounds::uniform(20, -5.0, 5.0)?, 200_000)?;
//! assert!(outcome.best_value < 1e-6);
//! # Ok::<(), lsgo_cc::RunError>(())
//! ```
//!
//! [`solve`] takes any [`Problem`], [`Options`], and an [`Algorithm`] from the [`catalog`] or
//! composed as a [`Cooperative`]. With [`AskTell`], the caller owns the loop.

mod algorithm;
mod ask_tell;
mod auto;
pub mod catalog;
mod cooperative;
mod identity;
mod islands;
mod lagrangian;
mod scheduler;
mod shade_ils;

#[doc(hidden)]
pub use algorithm::memory_need;
pub use algorithm::{Algorithm, Standalone, minimize, solve};
pub use ask_tell::AskTell;
pub use auto::{Auto, AutoGrouping, Launch, Method};
pub use cooperative::{Adoption, Cooperative, Cycle, Partners, Populations};
pub use islands::Islands;
pub use lsgo_core::{
    Accounting, Answers, BatchProblem, Bounds, ConstrainedProblem, Constraints, Failure,
    FallibleProblem, FnProblem, Form, InputError, Interrupt, Journal, JournalError, JournalSummary,
    LinearConstraint, Note, ObjectiveError, Options, Outcome, Partition, Pattern, Problem,
    Progress, RunError, StopReason, SumOfTerms, VectorProblem, ndarray,
};
pub use scheduler::{Cbcc1, Cbcc2, Cbcc3, Ccfr, Restarting, RoundRobin, Scheduler};
pub use shade_ils::ShadeIls;
pub use {lsgo_core, lsgo_grouping, lsgo_optim};

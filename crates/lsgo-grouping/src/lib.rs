//! Ways to divide the variables of a problem into groups that can be optimized apart.
//!
//! ```
//! use lsgo_core::{Bounds, FnProblem, Options};
//! use lsgo_grouping::{Differential, find_groups};
//!
//! let problem = FnProblem::new(Bounds::uniform(4, -1.0, 1.0)?, |x| x[0] * x[3] + x[1] + x[2]);
//! let outcome = find_groups(&problem, &Differential::default(), &Options::new(1000))?;
//!
//! let partition = outcome.findings.partition.unwrap();
//! assert_eq!(partition.groups(), [[0, 3]]);
//! assert_eq!(partition.separable(), [1, 2]);
//! # Ok::<(), lsgo_core::RunError>(())
//! ```

mod accuracy;
mod dynamic;
#[doc(hidden)]
pub mod forecast;
mod grouping;
mod preset;
mod probing;
pub mod theory;

pub use accuracy::Accuracy;
pub use dynamic::{Correlation, Delta, RandomGrouping, SizeChoice, Sizes, Weicker};
pub use grouping::{Grouping, Traits, find_groups, run_grouping, run_regrouping};
pub use lsgo_core;
pub use preset::{Fixed, Given, Ideal};
pub use probing::{
    DependencyIdentification, Dg2, Differential, DmHdmr, HdmrSampling, InteractionLearning, LincR,
    RbfHdmr, Recursive,
};

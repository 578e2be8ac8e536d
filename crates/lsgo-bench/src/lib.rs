//! The CEC'2008, CEC'2010 and CEC'2013 suites for large-scale optimization, two that derive from
//! them, and the blocks that they are built from. The best instruction set is chosen at run time,
//! and all give the same bits. Three more suites hold classic problems, problems from practice
//! and problems with constraints.
//!
//! ```
//! use lsgo_core::Problem;
//!
//! let f8 = lsgo_bench::problem("cec2013:f8")?;
//! assert_eq!(f8.structure().unwrap().groups().len(), 20);
//! assert_eq!(f8.evaluate(f8.optimum().unwrap())?, 0.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Instance`] redraws or scales a function of a suite, and [`Function::new`] composes a new one
//! from [`Block`]s. [`Distorted`] gives any problem the noise, rounding or failures of a real one.

mod applied;
mod block;
mod classic;
mod constrained;
mod distortion;
mod error;
mod function;
mod instruction_set;
mod kernel;
mod rotation;
mod simd;
mod suite;

pub use block::{Base, Block, Transform};
pub use distortion::{Distorted, Distortion};
pub use error::Error;
pub use function::Function;
pub use instruction_set::InstructionSet;
pub use lsgo_core;
pub use rotation::Rotation;
pub use suite::{Instance, ProblemId, Suite};

/// The official instance of the function called `name`, such as `cec2013:f8`.
pub fn problem(name: &str) -> Result<Function, Error> {
    Instance::new(name.parse()?).build()
}

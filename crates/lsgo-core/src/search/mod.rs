//! What a search method is, and what it works with.

mod context;
mod optimizer;
mod population;
mod subspace;

pub use self::context::Context;
pub use self::optimizer::Optimizer;
pub use self::population::Population;
pub use self::subspace::Subspace;

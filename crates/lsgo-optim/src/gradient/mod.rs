//! Quasi-Newton descent on gradients from finite differences.

mod differences;
mod lbfgs;
mod line_search;
mod memory;

pub use self::lbfgs::Lbfgs;

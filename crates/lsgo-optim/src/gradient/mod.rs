//! Quasi-Newton descent on gradients from finite differences.

mod bounded;
mod differences;
mod lbfgs;
mod line_search;
mod memory;
mod quasi_newton;

pub use self::lbfgs::Lbfgs;
pub use self::quasi_newton::QuasiNewton;

//! Quasi-Newton descent on gradients from finite differences.

mod bounded;
mod differences;
mod given;
mod lbfgs;
mod line_search;
mod memory;
mod quasi_newton;

pub(crate) use self::given::GivenGradient;
pub use self::lbfgs::Lbfgs;
pub use self::quasi_newton::QuasiNewton;

//! Searches along the axes, which move the incumbent itself.

mod combine;
mod coordinate;
mod global;
mod hessian;
mod mts;
mod principal;

pub use self::coordinate::CoordinateSearch;
pub use self::global::AxisScan;
pub use self::mts::MtsLs1;
pub use self::principal::{Axes, PrincipalScan};

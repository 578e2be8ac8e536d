//! Searches along the axes, which move the context itself.

mod combine;
mod coordinate;
mod global;
mod mts;
mod principal;

pub use self::coordinate::CoordinateSearch;
pub use self::global::AxisScan;
pub use self::mts::MtsLs1;
pub use self::principal::scan_principal_axes;

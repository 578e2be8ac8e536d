//! Groupings that change from cycle to cycle, as the search goes on.

mod correlation;
mod delta;
mod random;
mod sizes;
mod weicker;

pub use self::correlation::Correlation;
pub use self::delta::Delta;
pub use self::random::RandomGrouping;
pub use self::sizes::{SizeChoice, Sizes};
pub use self::weicker::Weicker;

//! Groupings that spend evaluations on finding interactions before the search begins.

mod differential;
mod passes;

pub use self::differential::Differential;

//! Arithmetic that all methods have in common.

pub mod precision;
mod value;
mod vectorize;

pub use self::value::{gain, index_of_min};
pub use self::vectorize::vectorize;

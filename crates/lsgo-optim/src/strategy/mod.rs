//! Evolution strategies: a normal distribution moves toward its best samples, and learns its size
//! and its shape from them.

mod covariance;
mod diagonal;
mod distribution;
mod fold;
mod limited_memory;
mod search;
mod selection;
mod shape;

pub use self::distribution::Distribution;
pub use self::search::EvolutionStrategy;
pub use self::shape::Model;

//! Seeded random numbers.

mod noise;
mod rng;

pub use self::noise::Noise;
pub use self::rng::Rng;

//! Particle swarms: each particle remembers its best point, and searches near it and near the best
//! points of others.

mod inertia;
mod ring;

pub use self::inertia::Pso;
pub use self::ring::RingSwarm;

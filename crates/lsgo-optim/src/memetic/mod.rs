//! Memetic algorithms: a population that explores, and a local search that refines its members.

mod chains;
mod solis_wets;
mod steady_state;

pub use self::chains::MaSwChains;

//! Genetic algorithms and evolutionary programming.

mod binary;
mod fep;
mod g3_pcx;

pub use self::binary::BinaryGa;
pub use self::fep::Fep;
pub use self::g3_pcx::G3Pcx;

//! Differential evolution: each member competes with a trial, which mixes it with a mutant made of
//! differences between members.

mod classic;
mod operators;
mod sansde;

pub use self::classic::{ClassicDe, DeBase};
pub use self::sansde::Sansde;

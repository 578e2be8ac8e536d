//! Differential evolution: each member competes with a trial, which mixes it with a mutant made of
//! differences between members.

mod archive;
mod classic;
mod jade;
mod operators;
mod sansde;

pub use self::classic::{ClassicDe, DeBase};
pub use self::jade::{Jade, JadeVariant};
pub use self::operators::Forcing;
pub use self::sansde::Sansde;

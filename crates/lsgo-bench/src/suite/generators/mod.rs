//! The random number generators that the official instances were drawn with, bit for bit.

mod congruential;
mod matlab;

pub(super) use congruential::Congruential;
pub(super) use matlab::{matlab5, twister};

const TWO_TO_53: f64 = (1u64 << 53) as f64;

//! Learning which variables interact, cheaply, and again as the noise falls.

mod blocks;
mod frontier;
mod steps;
mod survey;
mod tiles;

pub(crate) use self::survey::NOT_YET;
pub(super) use self::survey::Survey;
pub(super) use self::tiles::tiles;

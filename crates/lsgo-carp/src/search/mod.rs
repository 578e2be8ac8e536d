//! What the methods share: the problem in whole numbers, the state of a run, and building blocks.

pub(crate) mod greedy;
pub(crate) mod grouping;
mod instance;
mod run;
pub(crate) mod scanning;
mod units;

pub(crate) use self::instance::{DEPOT, Instance, Part, Tour, Visit};
pub(crate) use self::run::{Clock, Run};
pub(crate) use self::units::Units;

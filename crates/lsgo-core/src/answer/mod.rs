//! What one evaluation returns, and which of two answers is better.
//!
//! An *answer* is a row of numbers. The evaluator and the journal move whole rows, and leave their
//! meaning to the layout.

mod constraints;
mod goal;
mod layout;

pub use self::constraints::Constraints;
pub(crate) use self::goal::{Goal, Rank};
pub(crate) use self::layout::Layout;

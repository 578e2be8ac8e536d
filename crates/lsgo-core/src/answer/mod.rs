//! What one evaluation returns, and which of two answers is better.
//!
//! An *answer* is a row of numbers. The evaluator and the journal move whole rows, and leave their
//! meaning to the layout.

mod constraints;
mod form;
mod goal;
mod layout;
mod linear;

pub use self::constraints::Constraints;
pub use self::form::Form;
pub(crate) use self::goal::{Goal, Rank};
pub(crate) use self::layout::Layout;
pub(crate) use self::linear::LinearRows;
pub use self::linear::{LinearConstraint, LinearRow};

//! What is refused, and how an objective fails.

mod input;
mod names;
mod objective;
mod partition;

pub use self::input::InputError;
pub use self::names::{UnknownName, find_by_name};
pub use self::objective::ObjectiveError;
pub use self::partition::PartitionError;

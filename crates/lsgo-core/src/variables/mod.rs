//! The variables: the values that they may take, their groups, and batches of points.

mod batch;
mod bounds;
mod components;
mod partition;
mod probes;

pub(crate) use self::batch::{Batch, matrix};
pub use self::bounds::Bounds;
pub use self::components::Components;
pub use self::partition::Partition;
pub use self::probes::Probes;

//! Groupings that are known without a single evaluation.

mod fixed;
mod given;
mod ideal;

pub use self::fixed::Fixed;
pub use self::given::Given;
pub use self::ideal::Ideal;

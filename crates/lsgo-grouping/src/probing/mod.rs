//! Groupings that spend evaluations on finding interactions before the search begins.

mod all_pairs;
mod dependency;
mod dg2;
mod differential;
mod hdmr;
mod learning;
mod linc;
mod passes;
mod rbf_hdmr;
mod recursive;

pub use self::dependency::DependencyIdentification;
pub use self::dg2::Dg2;
pub use self::differential::Differential;
pub use self::hdmr::DmHdmr;
pub use self::learning::InteractionLearning;
pub use self::linc::LincR;
pub use self::rbf_hdmr::{HdmrSampling, RbfHdmr};
pub use self::recursive::Recursive;

//! Groupings that spend evaluations on finding interactions before the search begins.

mod dependency;
mod differential;
mod hdmr;
mod learning;
mod linc;
mod passes;
mod rbf_hdmr;

pub use self::dependency::DependencyIdentification;
pub use self::differential::Differential;
pub use self::hdmr::DmHdmr;
pub use self::learning::InteractionLearning;
pub use self::linc::LincR;
pub use self::rbf_hdmr::{HdmrSampling, RbfHdmr};

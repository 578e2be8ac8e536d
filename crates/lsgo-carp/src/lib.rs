//! Capacitated arc routing: vehicles leave a depot, serve every street that has a demand, and return
//! before their load exceeds the capacity. Streets can be driven both ways.
//!
//! ```
//! use lsgo_carp::{Draft, Method, Options, check, solve};
//!
//! let mut draft = Draft::default();
//! draft.street("yard", "church", 3.0, 2.0)?.street("church", "school", 4.0, 2.0)?;
//! draft.street("school", "yard", 5.0, 0.0)?;
//! let network = draft.depot("yard").capacity(4.0).build()?;
//!
//! let plan = solve(&network, &Method::default(), &Options::default().iterations(1000))?.plan;
//! assert_eq!((plan.routes.len(), plan.cost), (1, 12.0));
//! assert_eq!(check(&network, &plan.services()).cost, 12.0);
//! # Ok::<(), lsgo_carp::Error>(())
//! ```
//!
//! A [`Reader`] takes the network from a file, a [`Report`] writes and draws the plan, and
//! [`check_plan`] verifies one that was saved.

mod auto;
mod check;
mod draft;
mod error;
mod files;
pub mod limits;
mod maens;
mod method;
mod network;
mod options;
mod paths;
mod plan;
mod report;
mod search;
mod solve;

pub use check::{Verdict, check};
pub use draft::Draft;
pub use error::{Error, Fault};
pub use files::{Coordinates, ReadError, Reader, check_plan, read};
pub use lsgo_core;
pub use lsgo_core::{Configurable, InputError, Interrupt, StopReason};
pub use lsgo_input;
pub use method::Method;
pub use network::{Network, Street};
pub use options::{Options, Progress};
pub use plan::{Plan, Route, Service, Step};
pub use report::{Report, layout};
pub use solve::{Checkpoint, Outcome, solve};

//! Many runs of several algorithms on several problems, stored as they finish, and their report.
//!
//! ```
//! use lsgo_bench::Instance;
//! use lsgo_study::{Folder, Results, RunOptions, Study};
//!
//! # let directory = tempfile::tempdir()?;
//! let study = Study::default()
//!     .instance(Instance::new("cec2010:f9".parse()?).with_dimension(40))
//!     .algorithm("decc-dg")?
//!     .algorithm("random")?
//!     .runs(5)
//!     .budget(20_000);
//! let folder = Folder::new(directory.path());
//! assert_eq!(study.run(&folder, &RunOptions::default())?.done, 10);
//! assert_eq!(study.run(&folder, &RunOptions::default())?.reused, 10);
//!
//! let results = Results::load(&folder)?;
//! let median = |algorithm| results.summary("cec2010:f9:d40", algorithm).unwrap().median;
//! assert!(median("decc-dg") < median("random"));
//! results.write_report(folder.path())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
pub mod plot;
pub mod published;
mod report;
mod results;
pub mod stats;
mod store;
mod study;

pub use error::Error;
pub use lsgo_core;
pub use lsgo_plot::{Entry, Table};
#[doc(hidden)]
pub use lsgo_plot::{Page, text};
pub use report::run_page;
pub use results::{Cell, Results, Run};
#[doc(hidden)]
pub use store::output::{Destination, write_atomically};
pub use store::{
    AlgorithmInfo, Curve, Damage, Efforts, Folder, GroupingSummary, ProblemInfo, Record,
};
pub use study::{Event, RunOptions, Shard, Study, Tally};

//! Every algorithm and every part by name.
//!
//! A name may be followed by settings: `NAME:key=value,key=value`. An algorithm also takes the
//! settings of its parts.
//!
//! ```
//! use lsgo_cc::catalog::ALGORITHMS;
//!
//! let algorithm = ALGORITHMS.get("DECC-DG:epsilon=1e-6,population=100")?;
//! let error = ALGORITHMS.get("dec-dg").unwrap_err();
//! assert_eq!(error.to_string(), "unknown algorithm 'dec-dg'; did you mean 'decc-dg'?");
//! # Ok::<(), lsgo_cc::InputError>(())
//! ```

/// A list of [`Entry`]s from lines of the form `"name", "summary" => value;`.
macro_rules! entries {
    ($($name:literal, $summary:literal => $value:expr;)*) => {
        &[$(Entry { name: $name, summary: $summary, build: || Ok($value.into()) }),*]
    };
}

mod algorithms;
mod composition;
mod named;
mod parts;
mod published;

use std::fmt;

use lsgo_core::{Configurable, InputError, find_by_name};

pub use self::algorithms::{ALGORITHMS, DEFAULT_ALGORITHM};
pub use self::composition::Composition;
pub use self::parts::{
    DEFAULT_GROUPING, DEFAULT_OPTIMIZER, DEFAULT_SCHEDULER, GROUPINGS, OPTIMIZERS, SCHEDULERS,
};

/// The things of one kind that have names.
pub struct Catalog<T: ?Sized + 'static> {
    kind: &'static str,
    entries: &'static [Entry<T>],
    /// Tells a new thing its name.
    christen: fn(&str, Box<T>) -> Box<T>,
}

/// One named thing.
pub struct Entry<T: ?Sized> {
    name: &'static str,
    summary: &'static str,
    build: fn() -> Result<Box<T>, InputError>,
}

impl<T: ?Sized + Configurable> Catalog<T> {
    /// Every entry.
    pub fn entries(&self) -> &'static [Entry<T>] {
        self.entries
    }

    /// Builds what `specification` names, with the settings that follow the name.
    pub fn get(&self, specification: &str) -> Result<Box<T>, InputError> {
        let (name, settings) = specification.split_once(':').unwrap_or((specification, ""));
        let entries = self.entries.iter().map(|entry| (entry.name, entry));
        let entry = find_by_name(self.kind, name, entries)?;
        let mut thing = (self.christen)(entry.name, entry.build()?);
        thing.set_all(settings)?;
        Ok(thing)
    }
}

impl<T: ?Sized> Entry<T> {
    /// The name, in lower case.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it is, in a few words.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// Builds it with its usual settings.
    pub fn build(&self) -> Result<Box<T>, InputError> {
        (self.build)()
    }
}

impl<T: ?Sized> fmt::Debug for Catalog<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.entries).finish()
    }
}

impl<T: ?Sized> fmt::Debug for Entry<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Entry").field(&self.name).finish()
    }
}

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

/// A list of [`Entry`]s from lines of the form `"name", "summary" => value;`. An entry whose seeded
/// results have changed ends in `value, revision 2;`.
macro_rules! entries {
    (@revision) => { 1 };
    (@revision $revision:literal) => { $revision };
    ($($name:literal, $summary:literal => $value:expr $(, revision $revision:literal)?;)*) => {
        &[$(Entry {
            name: $name,
            summary: $summary,
            revision: entries!(@revision $($revision)?),
            build: || Ok($value.into()),
        }),*]
    };
}

mod algorithms;
mod composition;
mod named;
mod parts;
mod published;
mod revision;

use std::fmt;

use lsgo_core::{Configurable, InputError, find_by_name};

pub use self::algorithms::{ALGORITHMS, DEFAULT_ALGORITHM};
pub use self::composition::Composition;
pub use self::parts::{
    DEFAULT_GROUPING, DEFAULT_OPTIMIZER, DEFAULT_SCHEDULER, GROUPINGS, OPTIMIZERS, SCHEDULERS,
};
#[doc(hidden)]
pub use self::revision::revision_of;

/// The things of one kind that have names.
pub struct Catalog<T: ?Sized + 'static> {
    kind: &'static str,
    entries: &'static [Entry<T>],
    /// Tells a new thing its name and its revision.
    christen: fn(&str, u32, Box<T>) -> Box<T>,
}

/// One named thing.
pub struct Entry<T: ?Sized> {
    name: &'static str,
    summary: &'static str,
    revision: u32,
    build: fn() -> Result<Box<T>, InputError>,
}

impl<T: ?Sized + Configurable> Catalog<T> {
    /// Every entry.
    pub fn entries(&self) -> &'static [Entry<T>] {
        self.entries
    }

    /// Builds what `specification` names, with the settings that follow the name.
    pub fn get(&self, specification: &str) -> Result<Box<T>, InputError> {
        let (entry, settings) = self.find(specification)?;
        let mut thing = (self.christen)(entry.name, entry.revision, entry.build()?);
        thing.set_all(settings)?;
        Ok(thing)
    }

    /// The entry that `specification` names, and the settings that follow the name.
    fn find<'a>(&self, specification: &'a str) -> Result<(&Entry<T>, &'a str), InputError> {
        let (name, settings) = specification.split_once(':').unwrap_or((specification, ""));
        let entries = self.entries.iter().map(|entry| (entry.name, entry));
        Ok((find_by_name(self.kind, name, entries)?, settings))
    }

    /// The revision of the entry that `specification` names.
    pub(crate) fn revision(&self, specification: &str) -> Option<u32> {
        self.find(specification).ok().map(|(entry, _)| entry.revision)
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

    /// A number from 1 that rises whenever its seeded results change, under any settings.
    pub fn revision(&self) -> u32 {
        self.revision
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

//! Input that is refused, and the checks that refuse it.

use std::fmt::Display;

use crate::limits::{MAX_DIMENSION, MAX_POPULATION_ENTRIES, MAX_THREADS};
use crate::{PartitionError, UnknownName};

const THREADS: &str = "the number of threads or workers";

/// Input that was refused. Variables are counted from 0.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum InputError {
    /// There are no variables, or too many.
    #[error("a problem needs 1 to {MAX_DIMENSION} variables, not {0}")]
    Dimension(usize),
    /// A list has the wrong length.
    #[error("{what} has {found} values, but {expected} are needed")]
    Length {
        /// The list.
        what: &'static str,
        /// The length that it should have.
        expected: usize,
        /// The length that it has.
        found: usize,
    },
    /// A bound is NaN, a lower bound is +∞, or an upper bound is −∞.
    #[error(
        "the bounds of variable {variable} must be finite, or -inf below and inf above, \
         but they are [{lower:?}, {upper:?}]"
    )]
    NonFiniteBounds {
        /// The variable.
        variable: usize,
        /// Its lower bound.
        lower: f64,
        /// Its upper bound.
        upper: f64,
    },
    /// A method that needs a finite box was given an [open](crate::Bounds::is_open) variable.
    #[error(
        "{method} needs a finite box, but variable {variable} has the open range \
         [{lower:?}, {upper:?}]; narrow it, or use auto, which takes open bounds"
    )]
    #[non_exhaustive]
    OpenBounds {
        /// The method.
        method: String,
        /// The first open variable.
        variable: usize,
        /// Its lower bound.
        lower: f64,
        /// Its upper bound.
        upper: f64,
    },
    /// A lower bound lies above its upper bound.
    #[error(
        "the bounds of variable {variable} are reversed: \
         the lower one, {lower:?}, is above the upper one, {upper:?}"
    )]
    ReversedBounds {
        /// The variable.
        variable: usize,
        /// Its lower bound.
        lower: f64,
        /// Its upper bound.
        upper: f64,
    },
    /// A coordinate lies outside its bounds, or is not finite.
    #[error("{what} has variable {variable} at {value:?}, outside [{lower:?}, {upper:?}]")]
    OutsideBounds {
        /// The point.
        what: &'static str,
        /// The variable.
        variable: usize,
        /// Its value.
        value: f64,
        /// Its lower bound.
        lower: f64,
        /// Its upper bound.
        upper: f64,
    },
    /// An index names no variable of the problem.
    #[error("{what} names variable {variable}, but the {dimension} variables count from 0")]
    NoSuchVariable {
        /// Where the index stands.
        what: String,
        /// The index.
        variable: usize,
        /// The number of variables.
        dimension: usize,
    },
    /// A setting is out of its range.
    #[error("{name} must be {expected}, not {found}")]
    Setting {
        /// The setting.
        name: String,
        /// The values that it may take.
        expected: String,
        /// The value that it was given.
        found: String,
    },
    /// A population would not fit in [`MAX_POPULATION_ENTRIES`].
    #[error(
        "a population of {members} in {variables} variables is over the limit of \
         {MAX_POPULATION_ENTRIES} numbers"
    )]
    PopulationTooLarge {
        /// The number of members.
        members: usize,
        /// The number of variables.
        variables: usize,
    },
    /// A run would take more memory than the process may have.
    #[error(
        "the run needs at least {} of memory, but {source_of_limit} is {}",
        in_units(*needed),
        in_units(*limit)
    )]
    #[non_exhaustive]
    Memory {
        /// The bytes that the process would hold.
        needed: u64,
        /// The bytes that it may have.
        limit: u64,
        /// What sets that limit, in words.
        source_of_limit: &'static str,
    },
    /// A part cannot work with the problem, or with another part.
    #[error("{part} needs {needs}")]
    Incompatible {
        /// The part.
        part: &'static str,
        /// What it lacks.
        needs: &'static str,
    },
    /// Groups do not partition the variables.
    #[error(transparent)]
    Partition(#[from] PartitionError),
    /// A name is not known.
    #[error(transparent)]
    UnknownName(#[from] UnknownName),
}

fn in_units(bytes: u64) -> String {
    match bytes {
        ..1_000_000_000 => format!("{:.0} MB", bytes as f64 / 1e6),
        _ => format!("{:.2} GB", bytes as f64 / 1e9),
    }
}

impl InputError {
    /// Checks a setting: an [`InputError::Setting`] unless it is `valid`.
    pub fn require(
        valid: bool,
        name: &str,
        expected: impl Display,
        found: impl Display,
    ) -> Result<(), Self> {
        if valid { Ok(()) } else { Err(Self::setting(name, expected, found)) }
    }

    /// An [`InputError::Setting`].
    pub fn setting(name: &str, expected: impl Display, found: impl Display) -> Self {
        Self::Setting {
            name: name.to_owned(),
            expected: expected.to_string(),
            found: found.to_string(),
        }
    }

    /// Checks a list: an [`InputError::Length`] unless it has the `expected` length.
    pub fn require_length(what: &'static str, expected: usize, found: usize) -> Result<(), Self> {
        if found == expected { Ok(()) } else { Err(Self::Length { what, expected, found }) }
    }

    /// Checks the size of a population against [`MAX_POPULATION_ENTRIES`].
    #[doc(hidden)]
    pub fn require_population(members: usize, variables: usize) -> Result<(), Self> {
        if members.saturating_mul(variables) > MAX_POPULATION_ENTRIES {
            return Err(Self::PopulationTooLarge { members, variables });
        }
        Ok(())
    }

    /// Checks a number of threads or workers against [`MAX_THREADS`].
    #[doc(hidden)]
    pub fn require_threads(count: usize) -> Result<(), Self> {
        let expected = format_args!("1 to {MAX_THREADS}");
        Self::require((1..=MAX_THREADS).contains(&count), THREADS, expected, count)
    }

    /// The system has refused to start so many threads, for this `cause`.
    #[doc(hidden)]
    pub fn threads_refused(count: usize, cause: impl Display) -> Self {
        Self::setting(THREADS, "one that the system allows", format_args!("{count} ({cause})"))
    }

    /// Checks indices: an [`InputError::NoSuchVariable`] for the first at or past `dimension`.
    pub fn require_variables(
        what: impl Display,
        variables: &[usize],
        dimension: usize,
    ) -> Result<(), Self> {
        match variables.iter().find(|&&variable| variable >= dimension) {
            Some(&variable) => {
                Err(Self::NoSuchVariable { what: what.to_string(), variable, dimension })
            }
            None => Ok(()),
        }
    }
}

//! Why a network or a run is refused.

use std::fmt;

use lsgo_core::InputError;

use crate::limits::{MAX_AMOUNT, MAX_TOTAL_COST};

/// Input that was refused. It displays as its line, if it has one, and its fault.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Error {
    /// The line in the file, from 1.
    pub line: Option<usize>,
    /// What is wrong.
    pub fault: Fault,
}

/// What is wrong. A street is named by its two vertices.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// The text is in no known dialect.
    #[error(
        "the format is unknown: this is no arc routing instance in a known dialect (Valencia's, \
         the tables with English or Portuguese keywords, bare numbers, or adjacency lists)"
    )]
    UnknownDialect,
    /// A line is not what the dialect has there.
    #[error("expected {expected}, but found '{found}'")]
    #[non_exhaustive]
    Syntax {
        /// What should be there.
        expected: &'static str,
        /// The start of what is there.
        found: String,
    },
    /// The text ends too early.
    #[error("the file ends before {0}; is it truncated?")]
    Truncated(&'static str),
    /// No depot is given.
    #[error("the depot is missing")]
    NoDepot,
    /// No capacity is given.
    #[error("the capacity is missing")]
    NoCapacity,
    /// A file lacks something else that its dialect has.
    #[error("{0} is missing")]
    Missing(&'static str),
    /// A count disagrees with what follows it.
    #[error("this announces {announced} {what}, but there are {found}")]
    #[non_exhaustive]
    Count {
        /// What is counted.
        what: &'static str,
        /// The count in the header.
        announced: usize,
        /// The true count.
        found: usize,
    },
    /// A size is past one of the [`limits`](crate::limits).
    #[error("a network may have at most {limit} {what}")]
    #[non_exhaustive]
    TooLarge {
        /// What is counted.
        what: &'static str,
        /// The limit.
        limit: usize,
    },
    /// A number is negative, too large or NaN.
    #[error("{what} must be a number from 0 to {MAX_AMOUNT:e}, not {found:?}")]
    #[non_exhaustive]
    Amount {
        /// The number's role.
        what: String,
        /// The number.
        found: f64,
    },
    /// Sums of costs could lose digits.
    #[error("a plan could cost more than {MAX_TOTAL_COST:e}; give the costs in a larger unit")]
    CostsTooLarge,
    /// A vertex is outside those that the header announces.
    #[error("there is no vertex {vertex}: they are numbered from {first} to {last}")]
    #[non_exhaustive]
    UnknownVertex {
        /// The vertex.
        vertex: u64,
        /// The lowest number.
        first: u64,
        /// The highest number.
        last: u64,
    },
    /// The depot is at the end of no street.
    #[error("the depot '{0}' is on no street")]
    UnknownDepot(String),
    /// An adjacency list has a street that its other end does not have.
    #[error("the street {0} is not listed alike at its other end")]
    OneSided(String),
    /// A task does not fit in a vehicle.
    #[error(
        "the street {street} has a demand of {demand}, which is above the capacity of {capacity}"
    )]
    #[non_exhaustive]
    Overload {
        /// The street.
        street: String,
        /// Its demand.
        demand: f64,
        /// The capacity.
        capacity: f64,
    },
    /// No path leads from the depot to a task.
    #[error("the street {0} cannot be reached from the depot")]
    Unreachable(String),
    /// The table of distances does not fit in memory.
    #[error(
        "the distances between the ends of the tasks need {0} MB, which the system does not give"
    )]
    Memory(usize),
    /// A name, a setting or an option is wrong.
    #[error(transparent)]
    Input(#[from] InputError),
}

impl Fault {
    pub(crate) fn at(self, line: impl Into<Option<usize>>) -> Error {
        Error { line: line.into(), fault: self }
    }
}

impl From<InputError> for Error {
    fn from(error: InputError) -> Self {
        Fault::from(error).at(None)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.line.iter().try_for_each(|line| write!(f, "line {line}: "))?;
        self.fault.fmt(f)
    }
}

impl std::error::Error for Error {}

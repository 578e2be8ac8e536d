//! Why a file is refused.

use std::fmt::{self, Display};
use std::io;

/// A file that was refused. It displays as the file, the line if there is one, and the cause.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    line: Option<usize>,
    message: String,
}

/// What is wrong with a file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// It could not be opened or read.
    Io(io::ErrorKind),
    /// It is in none of the formats that are read.
    UnknownFormat,
    /// It is neither UTF-8 nor UTF-16, in a place where that matters.
    Encoding,
    /// It is past a limit on its size.
    TooLarge,
    /// It ends too early.
    Truncated,
    /// The header of its table lacks a column.
    MissingColumn,
    /// It could be read in two ways.
    Ambiguous,
    /// Something in it is not what belongs there.
    Invalid,
}

impl Error {
    /// What is wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The line in the file, from 1, unless the fault is in no single line.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    pub(crate) fn io(action: &str, file: impl Display, cause: &io::Error) -> Self {
        let message = format!("cannot {action} {file}: {cause}");
        Self { kind: ErrorKind::Io(cause.kind()), line: None, message }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// An error whose place is not yet known.
pub(crate) struct Fault {
    kind: ErrorKind,
    cause: String,
}

impl Fault {
    pub(crate) fn new(kind: ErrorKind, cause: impl Display) -> Self {
        Self { kind, cause: cause.to_string() }
    }

    pub(crate) fn invalid(cause: impl Display) -> Self {
        Self::new(ErrorKind::Invalid, cause)
    }

    pub(crate) fn ambiguous(cause: impl Display) -> Self {
        Self::new(ErrorKind::Ambiguous, cause)
    }

    pub(crate) fn with_hint(self, hint: impl Display) -> Self {
        Self::new(self.kind, format_args!("{}; {hint}", self.cause))
    }

    pub(crate) fn at(self, file: &str, line: impl Into<Option<usize>>) -> Error {
        let line = line.into();
        let message = match line {
            Some(line) => format!("{file}, line {line}: {}", self.cause),
            None => format!("{file}: {}", self.cause),
        };
        Error { kind: self.kind, line, message }
    }
}

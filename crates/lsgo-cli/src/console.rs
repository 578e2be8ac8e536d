//! Writing to standard output and standard error, which may be closed or full.

use std::fmt::{self, Display};
use std::io::{self, IsTerminal, Write};

use anyhow::Result;
use serde::Serialize;

/// Standard output could not be written.
#[derive(Debug)]
pub(crate) struct OutputError(pub(crate) io::Error);

impl Display for OutputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot write to standard output: {}", self.0)
    }
}

impl std::error::Error for OutputError {}

/// Writes `text` and a line end to standard output, at once.
pub(crate) fn print(text: impl Display) -> Result<()> {
    let mut out = io::stdout().lock();
    Ok(writeln!(out, "{text}").and_then(|()| out.flush()).map_err(OutputError)?)
}

/// Writes one JSON object on one line.
pub(crate) fn print_json(object: &impl Serialize) -> Result<()> {
    print(serde_json::to_string(object)?)
}

/// Writes `label: message` to standard error. If that fails, there is no one left to tell.
pub(crate) fn tell(label: &str, message: impl Display) {
    // A progress bar may be on the line.
    let erase = if io::stderr().is_terminal() && cfg!(unix) { "\r\x1b[K" } else { "" };
    let _ = io::stderr().write_all(format!("{erase}{label}: {message}\n").as_bytes());
}

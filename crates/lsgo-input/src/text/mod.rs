//! Decoded text, line by line or whole.

mod format;
mod lines;

use std::collections::HashMap;

use serde::de::{DeserializeOwned, IgnoredAny};

pub(crate) use self::format::markup;
pub use self::lines::Lines;
use crate::error::Fault;
use crate::{Error, ErrorKind};

/// What messages say of a file.
#[derive(Debug, Clone)]
pub(crate) struct Source {
    pub(crate) name: String,
    formats: &'static str,
}

impl Source {
    pub(crate) fn unknown_format(
        &self,
        found: Option<&str>,
        line: impl Into<Option<usize>>,
    ) -> Error {
        let found = found.map(|found| format!(" (it looks like {found})")).unwrap_or_default();
        let cause = format_args!("the format is unknown{found}; what is read is {}", self.formats);
        Fault::new(ErrorKind::UnknownFormat, cause).at(&self.name, line)
    }

    pub(crate) fn empty(&self) -> Error {
        Fault::invalid("the file is empty").at(&self.name, None)
    }

    pub(crate) fn not_unicode(&self, what: &str, line: usize) -> Error {
        let cause = format_args!("{what} is not Unicode text; save the file as UTF-8");
        Fault::new(ErrorKind::Encoding, cause).at(&self.name, line)
    }
}

/// A whole text, for a reader that has to look at it more than once. Its line ends are line feeds.
#[derive(Debug, Clone)]
pub struct Text {
    pub(crate) source: Source,
    contents: String,
}

impl Text {
    /// Reads all `lines`, if they have at most `max_bytes`.
    pub fn read(mut lines: Lines<'_>, max_bytes: usize) -> Result<Self, Error> {
        let mut contents = String::new();
        while let Some(line) = lines.next_line()? {
            contents.push_str(&line);
            if !lines.is_cut() {
                contents.push('\n');
            }
            if contents.len() > max_bytes {
                return Err(lines.too_large("this file", max_bytes));
            }
        }
        Ok(Self { source: lines.source, contents })
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.source.name
    }

    /// The text, with U+FFFD for bytes that could not be decoded.
    pub fn lossy(&self) -> &str {
        &self.contents
    }

    /// The text, if all of it but its `#` comments could be decoded.
    pub fn exact(&self) -> Result<&str, Error> {
        let is_garbled = |line: &str| {
            line.contains(char::REPLACEMENT_CHARACTER) && !line.trim_start().starts_with('#')
        };
        match self.contents.lines().position(is_garbled) {
            Some(index) => Err(self.source.not_unicode("this", index + 1)),
            None => Ok(&self.contents),
        }
    }

    /// Its lines, from the start.
    pub fn lines(&self) -> Lines<'_> {
        Lines::new(self.name(), self.contents.as_bytes()).expecting(self.source.formats)
    }

    /// Whether it begins as JSON, XML or HTML does. A JSON list of numbers passes for plain text.
    pub fn is_markup(&self) -> bool {
        markup(&self.contents).is_some()
    }

    /// Reads JSON. An object without this `key` is of an unknown format, and not just faulty.
    pub fn json<T: DeserializeOwned>(&self, key: &str) -> Result<T, Error> {
        if !self.contents.trim_start().starts_with(['{', '[']) {
            return Err(self.unknown_format());
        }
        let text = self.exact()?;
        serde_json::from_str(text).map_err(|error| {
            let keys = serde_json::from_str::<HashMap<String, IgnoredAny>>(text);
            let is_whole = serde_json::from_str::<IgnoredAny>(text).is_ok();
            if error.is_eof() {
                let cause = "the JSON ends too early; is the file truncated?";
                Fault::new(ErrorKind::Truncated, cause).at(self.name(), error.line())
            } else if is_whole && !keys.is_ok_and(|keys| keys.contains_key(key)) {
                self.source.unknown_format(markup(text).or(Some("JSON")).map(other_json), None)
            } else {
                Fault::invalid(error).at(self.name(), None)
            }
        })
    }

    /// The error for a text that is in none of the formats that were [expected](Lines::expecting).
    pub fn unknown_format(&self) -> Error {
        if self.contents.trim().is_empty() {
            return self.source.empty();
        }
        self.source.unknown_format(markup(&self.contents), None)
    }
}

/// "It looks like JSON" would puzzle where some JSON is read.
fn other_json(found: &str) -> &str {
    if found == "JSON" { "JSON with other contents" } else { found }
}

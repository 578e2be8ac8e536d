//! Splitting a study among processes.

use std::fmt;
use std::str::FromStr;

use lsgo_core::InputError;

/// One of several equal parts of a study's runs. It displays as, and parses from, `I/N`, with I
/// counted from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Default for Shard {
    /// The whole study.
    fn default() -> Self {
        Self { index: 0, count: 1 }
    }
}

impl Shard {
    /// Part number `index` of `count`.
    pub fn new(index: usize, count: usize) -> Result<Self, InputError> {
        let expected = "I/N with I from 0 to N − 1";
        InputError::require(index < count, "a shard", expected, format_args!("{index}/{count}"))?;
        Ok(Self { index, count })
    }

    pub(super) fn holds(self, job: usize) -> bool {
        job % self.count == self.index
    }
}

impl FromStr for Shard {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        let numbers = text
            .split_once('/')
            .and_then(|(i, n)| i.trim().parse().ok().zip(n.trim().parse().ok()));
        let found = format_args!("'{}'", text.escape_debug());
        let (index, count) =
            numbers.ok_or_else(|| InputError::setting("a shard", "written like 0/8", found))?;
        Self::new(index, count)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

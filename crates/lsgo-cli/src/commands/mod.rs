//! One file for each command: its arguments, its work and its output.

pub(crate) mod carp;
pub(crate) mod eval;
pub(crate) mod group;
pub(crate) mod journal;
pub(crate) mod list;
pub(crate) mod report;
pub(crate) mod run;
pub(crate) mod study;

/// A name with its settings, as results show it.
fn normalized(specification: &str) -> String {
    specification.trim().to_lowercase()
}

//! Runs the Rust examples of the README and the docs as tests.

#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/own-objective.md")]
#[doc = include_str!("../../docs/suites.md")]
#[cfg(doctest)]
pub struct Examples;

//! The numbers that set one instance apart from another.

use lsgo_core::Rng;

use crate::classic::between;

/// A redrawn instance changes a constant of the definition by at most this share.
const VARIATION: f64 = 0.1;

pub(super) struct Data<'a> {
    pub(super) rng: &'a mut Rng,
    is_official: bool,
}

impl<'a> Data<'a> {
    pub(super) fn new(rng: &'a mut Rng, draw: u64) -> Self {
        Self { rng, is_official: draw == 0 }
    }

    /// The `constant` itself in the official instance, and a number near it in the others.
    pub(super) fn varied(&mut self, constant: f64) -> f64 {
        let factor = self.between(1.0 - VARIATION, 1.0 + VARIATION);
        if self.is_official { constant } else { factor * constant }
    }

    pub(super) fn between(&mut self, lower: f64, upper: f64) -> f64 {
        between(lower, upper, self.rng)
    }
}

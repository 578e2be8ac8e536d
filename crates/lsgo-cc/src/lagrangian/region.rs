//! The box of a refining round. In the whole one, a fresh population would have to start all over.

use lsgo_core::Bounds;

/// The next reach is so many times the last move, but shrinks by no more than this factor.
const HEADROOM: f64 = 2.0;
const SHRINKAGE: f64 = 0.2;
const LEAST_REACH: f64 = 1e-9;

pub(super) struct Region {
    /// How far it extends to each side, as a share of the whole box.
    reach: f64,
}

impl Default for Region {
    fn default() -> Self {
        Self { reach: 0.1 }
    }
}

impl Region {
    pub(super) fn around(&self, center: &[f64], whole: &Bounds) -> Option<Bounds> {
        let limits = center.iter().zip(whole.lower().iter().zip(whole.upper()));
        let (lower, upper): (Vec<_>, Vec<_>) = limits
            .map(|(x, (&lower, &upper))| {
                let reach = self.reach * (upper - lower);
                ((x - reach).max(lower), (x + reach).min(upper))
            })
            .unzip();
        Bounds::new(lower, upper).ok().filter(|bounds| bounds.lower() != bounds.upper())
    }

    /// Adapts to a round that has moved `from` one point `to` another.
    pub(super) fn follow(&mut self, from: &[f64], to: &[f64], whole: &Bounds) {
        let share = |j: usize| (to[j] - from[j]).abs() / (whole.upper()[j] - whole.lower()[j]);
        let moved = whole.free_variables().into_iter().map(share).fold(0.0, f64::max);
        self.reach = (HEADROOM * moved).max(SHRINKAGE * self.reach).clamp(LEAST_REACH, 1.0);
    }
}

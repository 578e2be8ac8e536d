//! The hunt for basins in a *main group*: one that holds most of the variables.
//!
//! A restart there costs as much as the first descent, so a run has few. Polishing a basin that the
//! next one leaves is wasted, and waits for as long as restarts look promising.

use super::terms::{Profile, Report};

/// The share of restarts while polishing waits.
const SHARE: f64 = 0.85;

/// Descents only polish if their prospect is below this share of the *prize*: what basins differ by.
const POLISHING: f64 = 0.3;

/// Until a restart has shown it, the prize is taken to be so many times the site's effect, or the
/// recent gain if that is less: a descent that keeps its pace is not polishing.
const FIRST_PRIZE: f64 = 3.0;

/// The weight of the latest restart in the prize.
const RECENCY: f64 = 0.3;

/// A restart whose outlook is below this share of the prize has found its basin.
const SETTLED: f64 = 0.15;

/// The evaluations per variable that restarts may spend in vain: at first, and after one has won.
const PATIENCE: [u64; 2] = [100, 500];

#[derive(Debug)]
pub(super) struct Hunt {
    pub(super) site: usize,
    size: u64,
    effect: f64,
    prize: Option<f64>,
    /// The evaluations of restarts until it ends.
    left: u64,
}

impl Hunt {
    /// That of the main group among the `profiles`, if there is one. It goes on from the `old` one.
    pub(super) fn among(profiles: &[Profile], old: Option<Self>) -> Option<Self> {
        let site = profiles.iter().position(|profile| profile.is_main)?;
        let size = profiles[site].size as u64;
        let (prize, left) = old.map_or((None, PATIENCE[0] * size), |old| (old.prize, old.left));
        Some(Self { site, size, effect: profiles[site].effect, prize, left })
    }

    /// The least share of restarts, beside descents on its site that have this `prospect`, after the
    /// run's `recent_gain`.
    pub(super) fn share(&self, prospect: f64, recent_gain: f64) -> f64 {
        let prize = self.prize.unwrap_or(FIRST_PRIZE * self.effect.min(recent_gain));
        if self.left > 0 && prospect < POLISHING * prize { SHARE } else { 0.0 }
    }

    pub(super) fn charge(&mut self, cost: u64) {
        self.left = self.left.saturating_sub(cost);
    }

    /// Whether the rest of a restart on its site would only polish.
    pub(super) fn has_settled(&self, report: &Report) -> bool {
        let figures = report.standing.zip(self.prize);
        figures.is_some_and(|((_, outlook), prize)| outlook < SETTLED * prize)
    }

    /// Learns of a rival basin whose floor is this `difference` from the incumbent's.
    pub(super) fn meet_rival(&mut self, difference: f64, is_success: bool) {
        let before = self.prize.unwrap_or(difference);
        self.prize = Some(before + RECENCY * (difference - before));
        if is_success {
            self.left = PATIENCE[1] * self.size;
        }
    }
}

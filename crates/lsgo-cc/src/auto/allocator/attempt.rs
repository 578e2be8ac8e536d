//! One restart: when it ends, and whether it has paid.

use super::terms::Report;

/// One that leads has found its basin when its outlook is below this share of its gain.
const RESOLVED: f64 = 1e-2;

/// One that has not gained is on its way down the known basin when its outlook is below this share
/// of its widest gap.
const RETURNED: f64 = 1e-6;

/// A gain says something about other basins if it is so many times the resolution.
const TELLING: f64 = 10.0;

/// One that ends within this share of its widest gap has met a basin about as deep as the incumbent's.
/// Among ripples on a trend, as in Rastrigin's function, a descent ends little below its start.
const RIVAL: f64 = 0.1;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Attempt {
    pub(super) cost: u64,
    pub(super) gain: f64,
    widest_gap: f64,
    /// What the descents of its site expected per evaluation when it began.
    descent_rate: f64,
}

impl Attempt {
    /// A new one, beside descents that expect this `rate`.
    pub(super) fn beside(rate: f64) -> Self {
        Self { descent_rate: rate, ..Self::default() }
    }

    pub(super) fn add(&mut self, report: &Report) {
        self.cost += report.cost;
        self.gain += report.visible_gain();
        self.widest_gap = self.widest_gap.max(report.gap());
    }

    pub(super) fn rate(&self) -> f64 {
        self.gain / self.cost.max(1) as f64
    }

    /// Whether it cannot catch up, has come back, or has little left to gain after this `report`.
    pub(super) fn has_ended(&self, report: &Report) -> bool {
        let (gap, outlook) = report.standing.unwrap_or((0.0, f64::INFINITY));
        let has_returned = self.gain == 0.0 && outlook < RETURNED * self.widest_gap;
        let is_spent = outlook < RESOLVED * self.gain || outlook <= report.resolution;
        report.has_converged || outlook < gap || has_returned || is_spent
    }

    /// Whether it has gained more than noise, and than the descents would have anyway.
    pub(super) fn has_paid(&self, report: &Report) -> bool {
        self.rate() > self.descent_rate && self.gain > TELLING * report.resolution
    }

    /// Whether it has come down from a point of its own into a rival basin, higher or lower.
    pub(super) fn has_met_rival(&self, report: &Report) -> bool {
        let is_telling = |difference: f64| difference > TELLING * report.resolution;
        let is_near = |gap: f64| is_telling(gap) && gap < RIVAL * self.widest_gap;
        let has_overtaken = self.widest_gap > 0.0 && is_telling(self.gain);
        has_overtaken || self.other_basin(report).is_some_and(is_near)
    }

    /// How far above the incumbent it has ended, if that is in another basin.
    pub(super) fn other_basin(&self, report: &Report) -> Option<f64> {
        Some(report.gap()).filter(|&gap| gap > TELLING * RETURNED * self.widest_gap)
    }
}

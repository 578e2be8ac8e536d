//! One restart: when it ends, and whether it has paid.

use super::terms::Report;

/// One that leads has found its basin when its outlook is below this share of its gain.
const RESOLVED: f64 = 1e-2;

/// One that has not gained is on its way down the known basin when its outlook is below this share
/// of its widest gap.
const RETURNED: f64 = 1e-6;

/// A gain says something about other basins if it is so many times the resolution.
const TELLING: f64 = 10.0;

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

    /// How far above the incumbent it has ended, if that is in another basin.
    pub(super) fn other_basin(&self, report: &Report) -> Option<f64> {
        Some(report.gap()).filter(|&gap| gap > TELLING * RETURNED * self.widest_gap)
    }
}

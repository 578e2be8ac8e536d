//! The share of the evaluations that restarts get.

/// While descents gain: the share at first, and the range in which it follows the restarts, by one
/// factor after a success and by another after a failure.
const FIRST: f64 = 0.1;
const RANGE: [f64; 2] = [0.04, 0.5];
const AFTER_SUCCESS: f64 = 2.0;
const AFTER_FAILURE: f64 = 0.6;

/// Descents creep if their prospect is below this share of what basins differ by.
const CREEPING: f64 = 1e-3;

/// While descents creep, restarts get so many times that share, within these limits.
const CREEPING_FACTOR: f64 = 3.0;
const WHILE_CREEPING: [f64; 2] = [0.5, RestartShare::AT_REST];

/// Descents whose prospect has fallen below this share of the recent gains converge fast, and will
/// soon rest.
const FAST: f64 = 0.03;

/// Gains are recent for two periods, in each of which the run grows by one evaluation in so many.
const PERIOD: u64 = 3;

#[derive(Debug)]
pub(super) struct RestartShare {
    earned: f64,
    /// In this period and the last.
    recent_gains: [f64; 2],
    period_end: u64,
}

impl Default for RestartShare {
    fn default() -> Self {
        Self { earned: FIRST, recent_gains: [0.0; 2], period_end: 0 }
    }
}

impl RestartShare {
    /// The share when the descents gain nothing.
    pub(super) const AT_REST: f64 = 0.9;

    /// The share beside descents of this `prospect`. They *creep* if that is small and they
    /// converge slowly.
    pub(super) fn beside(&self, prospect: f64, basin_gap: f64) -> f64 {
        let is_slow = prospect > FAST * self.recent_gain();
        if is_slow && prospect < CREEPING * basin_gap {
            (CREEPING_FACTOR * self.earned).clamp(WHILE_CREEPING[0], WHILE_CREEPING[1])
        } else {
            self.earned
        }
    }

    pub(super) fn recent_gain(&self) -> f64 {
        self.recent_gains.iter().sum()
    }

    /// After any turn, which ends at so many evaluations `spent`.
    pub(super) fn add_gain(&mut self, gain: f64, spent: u64) {
        self.recent_gains[0] += gain;
        if spent >= self.period_end {
            self.recent_gains = [0.0, self.recent_gains[0]];
            self.period_end = spent + spent / PERIOD;
        }
    }

    /// After a restart has ended.
    pub(super) fn follow(&mut self, is_success: bool) {
        let factor = if is_success { AFTER_SUCCESS } else { AFTER_FAILURE };
        self.earned = (self.earned * factor).clamp(RANGE[0], RANGE[1]);
    }
}

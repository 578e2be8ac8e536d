//! A gradient from one batch of probes. It is in units of the box's widths.

use lsgo_core::{Probes, Stop, Subspace};

use crate::descent::{least_step, round_off};

/// After each failure the differences get more careful: whether they are central, and the factor on
/// their step. Long steps see through noise and rounding that short ones take for the slope.
const LEVELS: [(bool, f64); 4] = [(false, 1.0), (true, 4.0), (true, 400.0), (true, 1e5)];

/// The longest step, as a share of the box.
const LONGEST_STEP: f64 = 1e-2;

/// A gain below so many times the noise for each variable is faint.
const FAINT: f64 = 30.0;

/// Every so many gradients, a few more probes in a row measure the noise.
const NOISE_PERIOD: usize = 4;
const NOISE_PROBES: usize = 4;

#[derive(Debug, Clone, Default)]
pub(super) struct Differences {
    level: usize,
    gradients: usize,
    /// The last two measurements of the noise, as shares of the value. Cancellation inside an
    /// objective can make it far more than the round-off of the result.
    noise: [f64; 2],
    probes: Probes,
    /// The two places of each variable. One is the point itself, unless they are central.
    places: Vec<[f64; 2]>,
    values: Vec<f64>,
}

impl Differences {
    pub(super) fn reset(&mut self) {
        self.level = 0;
    }

    /// Tells whether there was a more careful level.
    pub(super) fn take_more_care(&mut self) -> bool {
        self.level += 1;
        let exists = self.level < LEVELS.len();
        self.level = self.level.min(LEVELS.len() - 1);
        exists
    }

    /// Takes more care if a `gain` at this `value` is so small that the errors of the differences may
    /// be what holds it down.
    pub(super) fn heed(&mut self, gain: f64, value: f64) {
        if gain < FAINT * self.places.len() as f64 * self.noise(value) && !self.is_coarse() {
            self.level += 1;
        }
    }

    fn noise(&self, value: f64) -> f64 {
        // A kink among the probes looks like noise, but seldom twice in a row.
        round_off(value).max(self.noise[0].min(self.noise[1]) * value.abs())
    }

    pub(super) fn take_less_care(&mut self) {
        self.level = self.level.saturating_sub(1);
    }

    pub(super) fn is_coarse(&self) -> bool {
        self.level > 1
    }

    /// Adds probes along one variable, a `share` of the box apart, if they are due, and tells whether
    /// it did. At the steps of the careful levels, the function's own bends would pass for noise.
    fn add_noise_probes(&mut self, point: &[f64], share: f64, space: &Subspace<'_>) -> bool {
        self.gradients += 1;
        let j = (self.gradients / NOISE_PERIOD) % point.len();
        let (x, width) = (point[j], space.bounds().upper()[j] - space.bounds().lower()[j]);
        // A step that the sum can represent keeps the probes equally spaced.
        let step = (x + (share * width).max(least_step(x))) - x;
        let place = |steps: usize| x + steps as f64 * step;
        let is_due = self.gradients.is_multiple_of(NOISE_PERIOD)
            && place(NOISE_PROBES) <= space.bounds().upper()[j];
        for steps in (1..=NOISE_PROBES).filter(|_| is_due) {
            self.probes.push([(space.variables()[j], place(steps))]);
        }
        is_due
    }

    /// The step balances round-off against the error from the `curvature`, if that is known.
    pub(super) fn measure(
        &mut self,
        (point, value): (&[f64], f64),
        curvature: Option<f64>,
        gradient: &mut Vec<f64>,
        space: &mut Subspace<'_>,
    ) -> Result<(), Stop> {
        let (is_central, factor) = LEVELS[self.level];
        let noise = self.noise(value);
        let share = curvature.map_or(f64::EPSILON, |curvature| noise / curvature).sqrt() * 2.0;
        self.probes.clear();
        self.places.clear();
        for (j, &x) in point.iter().enumerate() {
            let (lower, upper) = (space.bounds().lower()[j], space.bounds().upper()[j]);
            let step = ((share * (upper - lower)).max(least_step(x)) * factor)
                .min(LONGEST_STEP * (upper - lower));
            let places = match (is_central, x + step <= upper) {
                (true, _) => [(x - step).max(lower), (x + step).min(upper)],
                (false, true) => [x, x + step],
                (false, false) => [(x - step).max(lower), x],
            };
            places
                .iter()
                .filter(|&&place| place != x)
                .for_each(|&place| self.probes.push([(space.variables()[j], place)]));
            self.places.push(places);
        }
        let is_listening = self.add_noise_probes(point, share.min(LONGEST_STEP), space);
        space.evaluate_probes(Some(point), &self.probes, &mut self.values)?;
        if let Some([a, b, c, d]) = self.values.last_chunk().filter(|_| is_listening) {
            // Third differences of independent errors have √20 times their deviation.
            let third = ((d - value) - 2.0 * (c - a)).abs().max(((d - a) - 3.0 * (c - b)).abs());
            let share = third / 20f64.sqrt() / value.abs();
            self.noise = [if share.is_finite() { share } else { 0.0 }, self.noise[0]];
        }
        let mut values = self.values.iter().copied();
        gradient.clear();
        for (j, (places, &x)) in self.places.iter().zip(point).enumerate() {
            // Next to a hole in the objective, the point itself takes the place of the probe.
            let sample = |place| {
                (place != x)
                    .then(|| values.next())
                    .flatten()
                    .filter(|v| v.is_finite())
                    .map_or((x, value), |v| (place, v))
            };
            let [(low, at_low), (high, at_high)] = places.map(sample);
            let slope = (at_high - at_low)
                / ((high - low) / (space.bounds().upper()[j] - space.bounds().lower()[j]));
            gradient.push(if slope.is_finite() { slope } else { 0.0 });
        }
        Ok(())
    }
}

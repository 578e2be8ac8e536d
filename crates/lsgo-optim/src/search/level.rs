//! The noise of an objective as a function of its value.

use lsgo_core::precision::round_off;

/// Noise of up to so many units in the last place of the value is ordinary round-off.
pub(super) const ROUND_OFF_UNITS: f64 = 100.0;

/// A measurement within this factor of the forecast confirms it. A table scatters about that much.
pub(super) const AGREEMENT: f64 = 4.0;

/// How large the noise is, and how it grows with the magnitude of the value.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct NoiseLevel {
    pub(super) deviation: f64,
    /// That of the value at the last measurement.
    pub(super) magnitude: f64,
    /// 0 for noise that is added to the value, and 1 for noise in proportion to it.
    exponent: f64,
    /// The magnitude and the deviation of the measurement at the largest value.
    highest: (f64, f64),
    /// Whether repeats at one point differ by more than round-off.
    pub is_random: bool,
    /// Whether the objective has been flat along lines that 16 digits would resolve.
    pub is_rounded: bool,
}

impl Default for NoiseLevel {
    /// The round-off of the value alone.
    fn default() -> Self {
        Self {
            deviation: 0.0,
            magnitude: 1.0,
            exponent: 1.0,
            highest: (0.0, 0.0),
            is_random: false,
            is_rounded: false,
        }
    }
}

impl NoiseLevel {
    /// A `deviation` that others have measured, and that is more than round-off.
    pub fn constant(deviation: f64, is_random: bool) -> Self {
        Self { deviation, exponent: 0.0, is_random, is_rounded: !is_random, ..Self::default() }
    }

    /// Forgets all but that the noise is random.
    pub(super) fn forget(&mut self) {
        *self = Self { is_random: self.is_random, ..Self::default() };
    }

    /// The standard deviation of values near `value`.
    #[inline]
    pub fn at(&self, value: f64) -> f64 {
        let magnitude = value.abs().max(self.deviation);
        let (top, at_top) = self.highest;
        let deviation = if magnitude <= self.magnitude || top <= AGREEMENT * self.magnitude {
            self.deviation * (magnitude / self.magnitude).powf(self.exponent)
        } else if magnitude < top {
            // Between two measurements. Sums of powers of the value lie below this line.
            let share = (magnitude.ln() - self.magnitude.ln()) / (top.ln() - self.magnitude.ln());
            self.deviation.powf(1.0 - share) * at_top.powf(share)
        } else {
            at_top * (magnitude / top).powf(self.exponent)
        };
        deviation.max(round_off(value))
    }

    /// Whether it is more than the round-off of a `value` and of its point.
    pub fn is_notable(&self, value: f64) -> bool {
        (self.is_random || self.is_rounded) && self.at(value) > ROUND_OFF_UNITS * round_off(value)
    }

    /// Takes a new `deviation` at `value`, and its growth from the way there.
    pub(super) fn update(&mut self, deviation: f64, value: f64) {
        let magnitude = value.abs().max(deviation).max(f64::MIN_POSITIVE);
        let span = (magnitude / self.magnitude).ln();
        if self.deviation > 0.0 && deviation > 0.0 && span.abs() > AGREEMENT.ln() {
            let exponent = (deviation / self.deviation).ln() / span;
            // Two tables seldom differ by more than that factor, so a short span tells little.
            let weight = span.abs() / (span.abs() + AGREEMENT.ln());
            self.exponent += weight * (exponent.clamp(0.0, 1.0) - self.exponent);
        }
        if magnitude >= self.highest.0 {
            self.highest = (magnitude, deviation);
        }
        self.deviation = deviation;
        self.magnitude = magnitude;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_near(measured: f64, truth: f64) {
        assert!((0.5..2.0).contains(&(measured / truth)), "{measured:e} for {truth:e}");
    }

    #[test]
    fn the_forecast_learns_whether_noise_falls_with_the_value() {
        let forecast = |deviation: fn(f64) -> f64| {
            let mut level = NoiseLevel::default();
            for value in [1e12, 1e9, 1e6, 1e3] {
                level.update(deviation(value), value);
            }
            level.at(10.0)
        };
        assert_near(forecast(|value| 1e-3 * value), 1e-2);
        assert_near(forecast(|_| 0.1), 0.1);
    }

    #[test]
    fn noise_as_large_as_a_tiny_value_is_not_forecast_for_large_ones() {
        let mut level = NoiseLevel::default();
        level.update(1e-9, 1e6);
        level.update(1e-30, 1e-30);
        assert_near(level.at(1e6), 1e-9);
        assert!(level.at(1.0) < 1e-12);
    }
}

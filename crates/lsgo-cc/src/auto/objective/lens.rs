//! Undoing a monotone transform of a sum, such as a root or a logarithm.
//!
//! If f = g(a + b), moving b's variables scales all of a's differences by one factor. Pairs of
//! variables that do not interact therefore all show the same bend, and that gives g.

/// Beyond this logarithm of its slope, to either side, a lens goes on straight.
const MAX_LOG_SLOPE: f64 = 80.0;

/// It is trusted as far as its slope is within this factor of that at its center.
const TRUSTED_SLOPE: f64 = 1e4;

/// Within this distance of the `drift` −1, at which the lens is a logarithm, it has no natural zero.
const NEAR_LOGARITHM: f64 = 0.25;

/// An increasing map h of values, whose bend h″/h′ is 1/(1/`bend` + `drift`·(f − `center`)).
///
/// That family holds all powers, exponentials and logarithms, with any offset. A drift of 0 undoes a
/// logarithm, and 1 a square root.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::auto) struct Lens {
    pub(super) center: f64,
    /// h′ at the center.
    pub(super) slope: f64,
    pub(super) bend: f64,
    pub(super) drift: f64,
}

impl Default for Lens {
    fn default() -> Self {
        Self { center: 0.0, slope: 1.0, bend: 0.0, drift: 0.0 }
    }
}

/// exp(`rate`·`x`) − 1 over `rate`, also at a rate of 0.
fn growth(rate: f64, x: f64) -> f64 {
    if rate == 0.0 { x } else { (rate * x).exp_m1() / rate }
}

/// The inverse of that.
fn logarithm(rate: f64, x: f64) -> f64 {
    if rate == 0.0 { x } else { (rate * x).max(-1.0).ln_1p() / rate }
}

impl Lens {
    pub(in crate::auto) fn is_straight(&self) -> bool {
        self.bend == 0.0
    }

    /// The same map, described from another `center`, unless that lies where it has ended.
    pub(super) fn centered_on(&self, center: f64) -> Option<Self> {
        let bend = self.bend / (1.0 + self.drift * self.bend * (center - self.center));
        let lens = Self { center, slope: self.slope_at(center), bend, drift: self.drift };
        (bend.is_finite() && bend * self.bend > 0.0).then_some(lens)
    }

    /// Whether an `image` lies so far from where it was fitted that it may no longer hold.
    pub(in crate::auto) fn is_stale(&self, image: f64) -> bool {
        !self.is_straight() && self.log_slope(self.undo(image)).abs() > TRUSTED_SLOPE.ln()
    }

    /// The logarithm of how many times steeper it is at `value` than at its center.
    fn log_slope(&self, value: f64) -> f64 {
        logarithm(self.drift, self.bend * (value - self.center))
            .clamp(-MAX_LOG_SLOPE, MAX_LOG_SLOPE)
    }

    pub(in crate::auto) fn slope_at(&self, value: f64) -> f64 {
        if self.is_straight() { self.slope } else { self.slope * self.log_slope(value).exp() }
    }

    /// h(`value`). A power or an exponential keeps its natural zero, so that no digits are lost near it.
    #[inline]
    pub(in crate::auto) fn apply(&self, value: f64) -> f64 {
        let power = 1.0 + self.drift;
        if self.is_straight() || !value.is_finite() {
            self.slope * value
        } else if power.abs() < NEAR_LOGARITHM {
            self.rise(value)
        } else {
            let log_slope = self.log_slope(value);
            self.slope * (power * log_slope).exp() / (power * self.bend)
                + self.beyond(value, log_slope)
        }
    }

    /// The value that the lens takes to `image`, as far as its straight ends.
    pub(in crate::auto) fn undo(&self, image: f64) -> f64 {
        if self.is_straight() {
            return image / self.slope;
        }
        let power = 1.0 + self.drift;
        let scaled = image * self.bend / self.slope;
        let log_slope = match power.abs() < NEAR_LOGARITHM {
            true => logarithm(power, scaled),
            false => (power * scaled).max(0.0).ln() / power,
        };
        self.center + growth(self.drift, log_slope.clamp(-MAX_LOG_SLOPE, MAX_LOG_SLOPE)) / self.bend
    }

    /// h(`value`) − h(center), which loses no digits near the center.
    pub(super) fn rise(&self, value: f64) -> f64 {
        if self.is_straight() {
            return self.slope * (value - self.center);
        }
        let log_slope = self.log_slope(value);
        self.slope * growth(1.0 + self.drift, log_slope) / self.bend + self.beyond(value, log_slope)
    }

    /// The rise along the straight end.
    fn beyond(&self, value: f64, log_slope: f64) -> f64 {
        if log_slope.abs() < MAX_LOG_SLOPE {
            return 0.0;
        }
        let end = self.center + growth(self.drift, log_slope) / self.bend;
        self.slope * log_slope.exp() * (value - end)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_lens_increases_everywhere() {
        for drift in [-3.0, -1.0, -0.9, -0.5, 0.0, 1.0, 4.0] {
            for bend in [-2.0, 0.0, 0.5] {
                let lens = Lens { center: 1.0, slope: 3.0, bend, drift };
                let values: Vec<_> = (-400..400).map(|k| lens.apply(f64::from(k) / 3.1)).collect();
                assert!(values.is_sorted(), "{lens:?}");
                assert!((lens.undo(lens.apply(1.05)) - 1.05).abs() < 1e-12, "{lens:?}");
                assert!(values.iter().all(|value| value.is_finite()) && values[0] < values[799]);
            }
        }
    }
}

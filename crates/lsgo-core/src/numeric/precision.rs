//! The thresholds below which a difference is only round-off.

/// The least step at a coordinate of 0. Its square is still a normal number.
const LEAST_STEP_AT_ZERO: f64 = 1e-150;

/// The round-off to expect in one `value` of an objective: a unit in its last place.
#[inline]
pub fn round_off(value: f64) -> f64 {
    f64::EPSILON * value.abs()
}

/// The round-off to expect in a sum of differences between values whose magnitudes add up to
/// `magnitude`. Each difference has that of two values, and those are sums themselves.
#[inline]
pub fn round_off_of_sum(magnitude: f64) -> f64 {
    const UNITS_IN_THE_LAST_PLACE: f64 = 8.0;
    UNITS_IN_THE_LAST_PLACE * f64::EPSILON * magnitude
}

/// γ(k) = k·u / (1 − k·u): the bound on the relative error after k `operations` that each round by
/// u = 2⁻⁵³. The papers of DG2 and RDG2 derive their thresholds from it.
#[inline]
pub fn relative_error_bound(operations: f64) -> f64 {
    let error = operations * f64::EPSILON / 2.0;
    error / (1.0 - error)
}

/// The least step that moves a coordinate at `x` by a few units in the last place.
#[inline]
pub fn least_step(x: f64) -> f64 {
    (2.0 * f64::EPSILON * x.abs()).max(LEAST_STEP_AT_ZERO)
}

//! The model of round-off behind the thresholds of DG2 and RDG2.

/// γ(k) = k·u / (1 − k·u): the relative error after k operations that each round by u = 2⁻⁵³.
pub(super) fn gamma(operations: f64) -> f64 {
    let error = operations * f64::EPSILON / 2.0;
    error / (1.0 - error)
}

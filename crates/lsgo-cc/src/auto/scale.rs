//! What counts as small, and as long.

use lsgo_core::Evaluator;

/// A gain that round-off in the `value` could explain.
pub(super) fn negligible(value: f64) -> f64 {
    20.0 * f64::EPSILON * value.abs()
}

/// A hoped-for `gain`, cut down because a positive `value` seldom falls by more than itself.
pub(super) fn plausible(gain: f64, value: f64) -> f64 {
    if value > 0.0 { gain.min(value) } else { gain }
}

/// The evaluations of a phase on so many `variables`: several gradients, unless the run is short.
pub(super) fn phase_length(variables: usize, evaluator: &Evaluator<'_>) -> u64 {
    (8 * (variables as u64 + 5)).min(evaluator.budget() / 100).max(2)
}

//! Arithmetic on objective values, which may be +∞.

/// The fall from `before` to `after`, or 0 if there is none or it is not finite.
///
/// Leaving +∞ says nothing about how much a method gains, and must not swamp adaptation weights.
#[inline]
pub fn gain(before: f64, after: f64) -> f64 {
    let fall = before - after;
    if fall > 0.0 && fall.is_finite() { fall } else { 0.0 }
}

/// The position of the lowest value, the first among equals; 0 if there are none.
#[inline]
pub fn index_of_min(values: &[f64]) -> usize {
    let lower = |best: (usize, f64), (index, &value): (usize, &f64)| {
        if value < best.1 { (index, value) } else { best }
    };
    values.iter().enumerate().fold((0, f64::INFINITY), lower).0
}

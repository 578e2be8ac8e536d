//! Location and spread of one sample.

use super::compare;

/// The figures of the competitions' tables.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The size of the sample.
    pub count: usize,
    /// The lowest value.
    pub best: f64,
    /// The middle one, or the mean of the middle two.
    pub median: f64,
    /// The highest value.
    pub worst: f64,
    /// The mean.
    pub mean: f64,
    /// The standard deviation, with n − 1 as the divisor; NaN for one value.
    pub deviation: f64,
}

impl Summary {
    /// The summary of `values`, if there are any.
    pub fn of(values: &[f64]) -> Option<Self> {
        let mut sorted = values.to_vec();
        sorted.sort_by(compare);
        let (best, worst, count) = (*sorted.first()?, *sorted.last()?, sorted.len() as f64);
        let mean =
            if best == worst { best } else { sorted.iter().map(|value| value / count).sum() };
        // Scaling keeps the squares of very large and very small values in range.
        let scale = (worst - best).max(f64::MIN_POSITIVE);
        let squares: f64 = sorted.iter().map(|value| ((value - mean) / scale).powi(2)).sum();
        let deviation = scale * (squares / (count - 1.0)).sqrt();
        Some(Self {
            count: sorted.len(),
            best,
            median: quantile(&sorted, 0.5),
            worst,
            mean,
            deviation,
        })
    }
}

/// The value that a `share` of the `sorted` values lies below, between neighbors by a straight
/// line as in NumPy; NaN if there are none.
pub fn quantile(sorted: &[f64], share: f64) -> f64 {
    let Some(last) = sorted.len().checked_sub(1) else { return f64::NAN };
    let place = share.clamp(0.0, 1.0) * last as f64;
    let (low, high) = (sorted[place.floor() as usize], sorted[place.ceil() as usize]);
    if low == high { low } else { (1.0 - place.fract()) * low + place.fract() * high }
}

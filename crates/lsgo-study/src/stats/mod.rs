//! The statistics of a comparison. Lower values are better, and NaN ranks last.

mod friedman;
mod rank_sum;
mod summary;

pub use self::friedman::Friedman;
pub use self::rank_sum::RankSum;
pub use self::summary::{Summary, quantile};

fn compare(a: &f64, b: &f64) -> std::cmp::Ordering {
    a.partial_cmp(b).unwrap_or_else(|| a.is_nan().cmp(&b.is_nan()))
}

/// The rank of each value, from 1, equal ones sharing their mean; and Σ (t³ − t) over the ties.
fn ranks(values: &[f64]) -> (Vec<f64>, f64) {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| compare(&values[a], &values[b]));
    let (mut ranks, mut ties, mut below) = (vec![0.0; values.len()], 0.0, 0.0);
    for equals in order.chunk_by(|&a, &b| compare(&values[a], &values[b]).is_eq()) {
        let count = equals.len() as f64;
        equals.iter().for_each(|&index| ranks[index] = below + (count + 1.0) / 2.0);
        ties += count.powi(3) - count;
        below += count;
    }
    (ranks, ties)
}

/// Holm's correction of a family of `p_values`, in their order.
///
/// ```
/// assert_eq!(lsgo_study::stats::holm(&[0.25, 0.01, 0.125]), [0.25, 0.03, 0.25]);
/// ```
pub fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| compare(&p_values[a], &p_values[b]));
    let (mut corrected, mut floor) = (vec![0.0; order.len()], 0.0);
    for (smaller, &index) in order.iter().enumerate() {
        floor = ((order.len() - smaller) as f64 * p_values[index]).min(1.0).max(floor);
        corrected[index] = floor;
    }
    corrected
}

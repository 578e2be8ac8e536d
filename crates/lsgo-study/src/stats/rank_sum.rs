//! The Wilcoxon rank-sum test, which is the Mann–Whitney U test.

use std::f64::consts::FRAC_1_SQRT_2;

use super::ranks;

/// The test is exact if there are no ties and one sample has at most so many values.
const SMALL_SAMPLE: usize = 8;
/// Up to this size of the other sample, the counts of arrangements fit in 128 bits.
const LARGEST_EXACT: usize = 100_000;

/// A comparison of two independent samples, with the p-values of SciPy's `mannwhitneyu`.
///
/// They are exact for a sample of up to 8 without ties, and otherwise from the normal
/// approximation with corrections for ties and for continuity.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct RankSum {
    /// The two-sided p-value.
    pub p_value: f64,
    /// The one-sided p-value for the claim that the first sample is lower.
    pub p_lower: f64,
    /// Whether the first sample has the lower mean rank.
    pub first_is_lower: bool,
}

impl RankSum {
    /// Compares two samples. If one is empty or all values are equal, both p-values are 1.
    pub fn new(first: &[f64], second: &[f64]) -> Self {
        let (ranks, ties) = ranks(&[first, second].concat());
        let (n, m) = (first.len() as f64, second.len() as f64);
        let u = ranks[..first.len()].iter().sum::<f64>() - n * (n + 1.0) / 2.0;
        let variance = n * m / 12.0 * (n + m + 1.0 - ties / ((n + m) * (n + m - 1.0)));
        let (small, large) = (first.len().min(second.len()), first.len().max(second.len()));
        let at_most = |u: f64| match () {
            () if small == 0 || variance <= 0.0 => 1.0,
            () if ties == 0.0 && small <= SMALL_SAMPLE && large <= LARGEST_EXACT => {
                exact_tail(small, large, u as usize)
            }
            () => 0.5 * libm::erfc((n * m / 2.0 - u - 0.5) / variance.sqrt() * FRAC_1_SQRT_2),
        };
        let p_value = (2.0 * at_most(u.min(n * m - u))).min(1.0);
        Self { p_value, p_lower: at_most(u), first_is_lower: u < n * m / 2.0 }
    }

    /// −1 if the first sample is higher at this `level`, 1 if it is lower, and otherwise 0.
    pub fn outcome(self, level: f64) -> i8 {
        match (self.p_value < level, self.first_is_lower) {
            (false, _) => 0,
            (true, true) => 1,
            (true, false) => -1,
        }
    }
}

/// P(U ≤ u). The arrangements with each U are the coefficients of Π (1 − q^(m + i)) / (1 − q^i).
fn exact_tail(n: usize, m: usize, u: usize) -> f64 {
    let mut counts = vec![0i128; u + 1];
    let mut all = 1.0;
    counts[0] = 1;
    for i in 1..=n {
        (m + i..=u).rev().for_each(|k| counts[k] -= counts[k - m - i]);
        (i..=u).for_each(|k| counts[k] += counts[k - i]);
        all = all * (m + i) as f64 / i as f64;
    }
    (counts.iter().sum::<i128>() as f64 / all).min(1.0)
}

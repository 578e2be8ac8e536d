//! Friedman's ranks over several problems.

use super::ranks;

/// The mean ranks of some algorithms, and Friedman's test of whether they differ.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Friedman {
    /// Each algorithm's mean rank. The best possible is 1.
    pub mean_ranks: Vec<f64>,
    /// χ², corrected for ties.
    pub statistic: f64,
    /// Its p-value, as in SciPy's `friedmanchisquare`; 1 if nothing differs.
    pub p_value: f64,
}

impl Friedman {
    /// Ranks the values in each of `rows`, which has one for each algorithm on one problem. There
    /// is no result without rows, or if their lengths differ.
    pub fn new(rows: &[Vec<f64>]) -> Option<Self> {
        let count = rows
            .first()
            .map(Vec::len)
            .filter(|&count| rows.iter().all(|row| row.len() == count))?;
        let (n, k) = (rows.len() as f64, count as f64);
        let (mut sums, mut ties) = (vec![0.0; count], 0.0);
        for (ranks, row_ties) in rows.iter().map(|row| ranks(row)) {
            sums.iter_mut().zip(ranks).for_each(|(sum, rank)| *sum += rank);
            ties += row_ties;
        }
        let spread: f64 = sums.iter().map(|sum| (sum - n * (k + 1.0) / 2.0).powi(2)).sum();
        let statistic =
            if spread > 0.0 { 12.0 * spread / (n * k * (k + 1.0) - ties / (k - 1.0)) } else { 0.0 };
        let p_value = if statistic > 0.0 { chi_squared_tail(statistic, count - 1) } else { 1.0 };
        Some(Self { mean_ranks: sums.iter().map(|sum| sum / n).collect(), statistic, p_value })
    }
}

/// P(χ² ≥ x), by Q(a + 1, y) = Q(a, y) + yᵃ·e⁻ʸ / Γ(a + 1) from a = 0 or ½, with y = x / 2.
fn chi_squared_tail(x: f64, degrees: usize) -> f64 {
    let (y, is_odd) = (x / 2.0, degrees % 2 == 1);
    let (first, start) = if is_odd { (0.5, libm::erfc(y.sqrt())) } else { (0.0, 0.0) };
    let term = |a: f64| (a * y.ln() - y - libm::lgamma(a + 1.0)).exp();
    (0..degrees / 2)
        .map(|step| term(first + step as f64))
        .fold(start, |sum, term| sum + term)
        .min(1.0)
}

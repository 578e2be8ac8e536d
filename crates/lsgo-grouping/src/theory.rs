//! The papers' formulas for what a grouping finds and what it costs.

use lsgo_core::InputError;
use lsgo_core::limits::MAX_DIMENSION;

/// The most cycles that [`random_grouping_probability`] adds up.
const MAX_TIMES: u64 = 1_000_000;

/// The probability that random grouping into m `groups` puts v given `variables` into one group in
/// at least k of N `cycles`, where k is `times`: Σ from r = k to N of C(N, r)·pʳ·(1 − p)^(N − r),
/// with p = 1 / m^(v − 1). It is the theorem in Li's tutorial (2014). `times` is at most 10⁶.
///
/// ```
/// let probability = lsgo_grouping::theory::random_grouping_probability(10, 4, 50, 1)?;
/// assert_eq!(format!("{probability:.4}"), "0.0488");
/// # Ok::<(), lsgo_core::InputError>(())
/// ```
pub fn random_grouping_probability(
    groups: usize,
    variables: usize,
    cycles: u64,
    times: u64,
) -> Result<f64, InputError> {
    InputError::require(groups > 0, "the number of groups", "at least 1", groups)?;
    InputError::require(variables > 0, "the number of variables", "at least 1", variables)?;
    InputError::require(times <= MAX_TIMES, "the number of times", "at most 1e6", times)?;
    let p = (groups as f64).powf(1.0 - variables as f64);
    if times == 0 || times > cycles || p == 1.0 {
        return Ok(f64::from(times <= cycles));
    }
    // Terms come from logarithms, because the first ones may underflow.
    let n = cycles as f64;
    let log_odds = p.ln() - (-p).ln_1p();
    let terms = (0..=cycles).scan(n * (-p).ln_1p(), |log_term, r| {
        let term = log_term.exp();
        *log_term += ((n - r as f64) / (r as f64 + 1.0)).ln() + log_odds;
        Some(term)
    });
    // The smaller tail is added up, so that a tiny probability keeps its digits.
    Ok(if times as f64 > n * p {
        let mut sum = 0.0;
        for term in terms.skip(times as usize) {
            sum += term;
            if term <= sum * f64::EPSILON {
                break;
            }
        }
        sum
    } else {
        1.0 - terms.take(times as usize).sum::<f64>()
    })
}

/// The probability that CCVIL's learning stage tests two given ones of N `variables` in at least one
/// of K `cycles`: 1 − (1 − 2/N)^K, Equation 5 of Chen, Weise, Yang and Tang (2010).
pub fn capture_probability(variables: usize, cycles: u64) -> Result<f64, InputError> {
    InputError::require(variables > 1, "the number of variables", "at least 2", variables)?;
    let log_of_miss = (-2.0 / variables as f64).ln_1p();
    Ok(if cycles == 0 { 0.0 } else { -(cycles as f64 * log_of_miss).exp_m1() })
}

/// The evaluations that differential grouping spends on n `variables` that interact in groups of
/// `size` m: 2(S + n/m) with S = n(n + m − 2) / 2m, Equations 10 and 11 of Li's tutorial (2014).
/// Separable variables are groups of one.
pub fn differential_grouping_cost(variables: usize, size: usize) -> Result<u64, InputError> {
    if variables > MAX_DIMENSION {
        return Err(InputError::Dimension(variables));
    }
    let divides = size > 0 && variables.is_multiple_of(size);
    InputError::require(divides, "the size", format_args!("a divisor of {variables}"), size)?;
    let n = variables as u64;
    let m = size as u64;
    Ok(n / m * (n + m))
}

#[cfg(test)]
mod tests {
    use approx::{assert_abs_diff_eq, assert_relative_eq};

    use super::*;

    #[test]
    fn random_grouping_follows_the_binomial_tail() {
        let probability = |m, v, n, k| random_grouping_probability(m, v, n, k).unwrap();
        assert_relative_eq!(probability(10, 2, 50, 1), 1.0 - 0.9f64.powi(50), epsilon = 1e-14);
        let twice = 1.0 - 0.9f64.powi(50) - 5.0 * 0.9f64.powi(49);
        assert_relative_eq!(probability(10, 2, 50, 2), twice, epsilon = 1e-14);
        assert_relative_eq!(probability(2, 2, 4, 3), 5.0 / 16.0, epsilon = 1e-14);
        assert_relative_eq!(probability(2, 2, 20_001, 10_001), 0.5, epsilon = 1e-8);
        assert_relative_eq!(probability(10, 31, 50, 1) * 1e30, 50.0, epsilon = 1e-10);
        let edges = [(1, 5, 3, 3), (9, 1, 3, 1), (9, 9, 3, 0), (9, 2, 3, 4), (9, 9999, 3, 1)];
        assert_eq!(edges.map(|(m, v, n, k)| probability(m, v, n, k)), [1.0, 1.0, 1.0, 0.0, 0.0]);
    }

    #[test]
    fn the_capture_probability_is_the_papers() {
        assert_abs_diff_eq!(capture_probability(1000, 500).unwrap(), 0.6325, epsilon = 5e-5);
        assert_abs_diff_eq!(capture_probability(1000, 800).unwrap(), 0.7984, epsilon = 5e-5);
        assert_eq!([0, 1].map(|cycles| capture_probability(2, cycles)), [Ok(0.0), Ok(1.0)]);
    }

    #[test]
    fn the_cost_of_differential_grouping_is_the_tutorials() {
        let costs = [1, 50, 1000].map(|size| differential_grouping_cost(1000, size));
        assert_eq!(costs, [Ok(1_001_000), Ok(21_000), Ok(2000)]);
        assert!(differential_grouping_cost(1000, 7).is_err());
    }
}

//! The value of a noisy objective at one point.

/// The mean of repeated calls at the result of a run.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The mean.
    pub value: f64,
    /// Its standard error.
    pub standard_error: f64,
    /// The number of calls: at least two.
    pub repeats: usize,
}

impl Estimate {
    /// None for fewer than two `values`.
    #[doc(hidden)]
    pub fn of(values: &[f64]) -> Option<Self> {
        let count = values.len() as f64;
        let value = values.iter().map(|value| value / count).sum();
        let spread = values.iter().map(|other| other - value).fold(0.0, f64::hypot);
        let standard_error = spread / (count * (count - 1.0)).sqrt();
        (values.len() > 1).then_some(Self { value, standard_error, repeats: values.len() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_standard_error_is_the_sample_deviation_over_the_root_of_the_count() {
        let estimate = Estimate::of(&[2.0, 4.0, 4.0, 4.0, 5.0, 5.0, 7.0, 9.0]).unwrap();
        assert_eq!(estimate.value, 5.0);
        assert!((estimate.standard_error - (32.0f64 / 7.0 / 8.0).sqrt()).abs() < 1e-15);
        assert_eq!(Estimate::of(&[1.0]), None);
    }
}

//! The numbers that an objective rounds its inputs to.

use std::fmt;

/// The binary digits of single precision.
const SINGLE_DIGITS: i32 = 24;

/// Numbers of a smaller magnitude are taken as they are.
const TINY: f64 = 1e-30;

/// How an objective rounds all its inputs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Grid {
    /// To single precision.
    Single,
    /// To so many significant digits.
    Digits(i32),
    /// To so many decimals.
    Decimals(i32),
}

impl Grid {
    /// The number of cells in a length of 1 near `x`.
    fn density(self, x: f64) -> f64 {
        let magnitude = x.abs().max(TINY);
        match self {
            Self::Single => 2f64.powi(SINGLE_DIGITS - 1 - magnitude.log2().floor() as i32),
            Self::Digits(digits) => 10f64.powi(digits - 1 - magnitude.log10().floor() as i32),
            Self::Decimals(decimals) => 10f64.powi(decimals),
        }
    }

    /// The distance between its numbers near `x`.
    pub fn cell(self, x: f64) -> f64 {
        self.density(x).recip()
    }

    /// Its number that is nearest to `x`.
    pub fn round(self, x: f64) -> f64 {
        let density = self.density(x);
        (x * density).round() / density
    }
}

impl fmt::Display for Grid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Single => f.write_str("single precision"),
            Self::Digits(digits) => write!(f, "{digits} significant digits"),
            Self::Decimals(decimals) => write!(f, "{decimals} decimals"),
        }
    }
}

#[cfg(test)]
mod tests {
    use lsgo_core::Rng;

    use super::*;

    #[test]
    fn it_rounds_as_a_cast_or_printing_does() {
        let mut rng = Rng::new(1);
        for _ in 0..1000 {
            let x = rng.normal(0.0, 1.0) * 10f64.powf(6.0 * rng.uniform() - 3.0);
            assert_eq!(Grid::Single.round(x), f64::from(x as f32));
            assert_eq!(Grid::Digits(6).round(x), format!("{x:.5e}").parse::<f64>().unwrap());
            assert_eq!(Grid::Decimals(4).round(x), format!("{x:.4}").parse::<f64>().unwrap());
        }
    }
}

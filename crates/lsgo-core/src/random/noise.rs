//! Random numbers for every coordinate of a point, in a form that vectorizes.

use std::f32::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

/// A row of random numbers that are looked up by index, from [`Rng::noise`](crate::Rng::noise).
///
/// No index depends on the one before, so a loop inside [`vectorize`](crate::vectorize) draws many
/// at once. The numbers have single precision. Different indices are independent; at one index,
/// only the [`chance`](Self::chance) is independent of the other kinds.
#[derive(Debug, Clone, Copy)]
pub struct Noise(u64);

impl Noise {
    pub(crate) fn new(key: u64) -> Self {
        Self(key)
    }

    /// Output number `index` of SplitMix64, in two halves.
    #[inline(always)]
    fn bits(self, index: usize) -> [u32; 2] {
        let state = self.0.wrapping_add((index as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let state = (state ^ (state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let state = (state ^ (state >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        let state = state ^ (state >> 31);
        [state as u32, (state >> 32) as u32]
    }

    /// Two independent numbers, uniform on (0, 1).
    #[inline(always)]
    pub fn uniforms(self, index: usize) -> [f64; 2] {
        let [first, second] = self.bits(index);
        [unit(first).into(), unit(second).into()]
    }

    /// True with the given probability, rounded to a multiple of 1/512.
    #[inline(always)]
    pub fn chance(self, index: usize, probability: f64) -> bool {
        self.bits(index)[1] % 512 < (probability * 512.0 + 0.5) as u32
    }

    /// Standard normal, by Box and Muller's method.
    #[inline(always)]
    pub fn normal(self, index: usize) -> f64 {
        let [radius, angle] = self.bits(index);
        let uniform = ((radius >> 1).cast_signed() as f32 + 0.5) * (1.0 / 2_147_483_648.0);
        ((-2.0 * ln(uniform)).sqrt() * quarter_sine(2.0 * unit(angle) - 1.0)).into()
    }

    /// Overwrites `numbers` with normal ones of mean 0 and the given `deviation`.
    #[inline(always)]
    pub fn fill_normal(self, numbers: &mut [f64], deviation: f64) {
        for (index, number) in numbers.iter_mut().enumerate() {
            *number = deviation * self.normal(index);
        }
    }

    /// The exponential of a normal number, whose logarithm is kept within ±80.
    #[inline(always)]
    pub fn log_normal(self, index: usize, mean: f64, deviation: f64) -> f64 {
        exp(((mean + deviation * self.normal(index)) as f32).clamp(-80.0, 80.0)).into()
    }

    /// Standard Cauchy: the tangent of a uniform angle.
    #[inline(always)]
    pub fn cauchy(self, index: usize) -> f64 {
        let angle = 2.0 * unit(self.bits(index)[1]) - 1.0;
        (quarter_sine(angle) / quarter_sine(1.0 - angle.abs())).into()
    }
}

/// The upper 23 bits as a number in (0, 1).
#[inline(always)]
fn unit(bits: u32) -> f32 {
    ((bits >> 9).cast_signed() as f32 + 0.5) * (1.0 / 8_388_608.0)
}

/// sin(πt / 2) on [−1, 1], by Taylor's series.
#[inline(always)]
fn quarter_sine(t: f32) -> f32 {
    let x = std::f32::consts::FRAC_PI_2 * t;
    let term = |sum: f32, divisor: f32| 1.0 - x * x * (1.0 / divisor) * sum;
    x * term(term(term(term(term(1.0, 110.0), 72.0), 42.0), 20.0), 6.0)
}

/// The logarithm of a normal positive number, by the series of 2·artanh((m − 1) / (m + 1)).
#[inline(always)]
fn ln(x: f32) -> f32 {
    let exponent = (x.to_bits().cast_signed() - FRAC_1_SQRT_2.to_bits().cast_signed()) >> 23;
    let mantissa = f32::from_bits(x.to_bits().wrapping_sub((exponent << 23).cast_unsigned()));
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    let series = 2.0 + s * s * (2.0 / 3.0 + s * s * (2.0 / 5.0 + s * s * (2.0 / 7.0)));
    exponent as f32 * LN_2 + s * series
}

/// The exponential, for |x| up to 80, as a power of two times Taylor's series.
#[inline(always)]
fn exp(x: f32) -> f32 {
    // Adding 1.5·2²³ rounds to a whole number, and leaves it in the lowest bits.
    const ROUNDER: f32 = 12_582_912.0;
    let rounded = x * LOG2_E + ROUNDER;
    let rest = x - (rounded - ROUNDER) * LN_2;
    let term = |sum: f32, divisor: f32| 1.0 + rest * (1.0 / divisor) * sum;
    let series = term(term(term(term(term(term(1.0, 6.0), 5.0), 4.0), 3.0), 2.0), 1.0);
    f32::from_bits(series.to_bits().wrapping_add(rounded.to_bits() << 23))
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use approx::assert_abs_diff_eq;

    use crate::Rng;

    fn share(event: impl Fn(usize) -> bool) -> f64 {
        (0..1_000_000).filter(|&index| event(index)).count() as f64 / 1e6
    }

    #[test]
    fn each_kind_follows_its_distribution() {
        let noise = Rng::new(1).noise();
        for (x, below) in [(-3.0, 0.001_350), (-1.0, 0.158_655), (0.5, 0.691_462), (2.0, 0.977_250)]
        {
            let tolerance = 4e-3 * f64::sqrt(below * (1.0 - below));
            assert_abs_diff_eq!(share(|i| noise.normal(i) < x), below, epsilon = tolerance);
        }
        for x in [-200.0, -1.0, 0.3, 9.0] {
            let below = 0.5 + f64::atan(x) / PI;
            let tolerance = 4e-3 * f64::sqrt(below * (1.0 - below));
            assert_abs_diff_eq!(share(|i| noise.cauchy(i) < x), below, epsilon = tolerance);
        }
    }

    #[test]
    fn a_log_normal_number_is_the_exponential_of_the_normal_one() {
        let noise = Rng::new(3).noise();
        for index in 0..1000 {
            let logarithm = noise.log_normal(index, 0.5, 4.0).ln();
            assert_abs_diff_eq!(logarithm, 0.5 + 4.0 * noise.normal(index), epsilon = 1e-5);
        }
    }

    #[test]
    fn what_is_promised_to_be_independent_is() {
        let noise = Rng::new(2).noise();
        let both = share(|i| noise.uniforms(i)[0] < 0.3 && noise.uniforms(i)[1] < 0.5);
        assert_abs_diff_eq!(both, 0.15, epsilon = 0.002);
        assert_abs_diff_eq!(
            share(|i| noise.chance(i, 0.5) && noise.cauchy(i) > 1.0),
            0.125,
            epsilon = 0.002
        );
        let neighbors = share(|i| noise.normal(i) > 0.0 && noise.normal(i + 1) > 0.0);
        assert_abs_diff_eq!(neighbors, 0.25, epsilon = 0.002);
    }
}

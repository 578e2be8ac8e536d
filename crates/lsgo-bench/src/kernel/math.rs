//! Logarithm, exponential, sine and cosine of eight numbers at once, without tables or branches.
//!
//! They work in base 2 and in turns, where range reduction is exact. The coefficients are minimax
//! fits (Remez exchange in 60 digits) over the reduced ranges, lowest degree first.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

use crate::simd::{Simd, Vector};

/// Adding 1.5·2⁵² rounds to an integer, and leaves that integer in the low bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;

/// sin(πr) / r in r², for |r| ≤ ½. Relative error 1.5e-16.
const SINE: [f64; 8] = [
    3.1415926535897927,
    -5.167712780049753,
    2.5501640398597765,
    -0.5992645287757098,
    0.08214587825655341,
    -0.0073703610716849555,
    0.0004659776170186174,
    -2.1122952964745312e-5,
];

/// log₂((1 + s) / (1 − s)) / s in s², for |s| ≤ 3 − 2√2. Relative error 1.8e-16.
const LOGARITHM: [f64; 7] = [
    2.885390081777927,
    0.9617966939243235,
    0.5770780172507481,
    0.4121984013989064,
    0.3206164312441036,
    0.2614429305420499,
    0.24293121006498775,
];

/// (2ʳ − 1) / r, for |r| ≤ ½. Relative error of 2ʳ: 7e-18.
const POWER: [f64; 11] = [
    LN_2,
    0.24022650695910097,
    0.05550410866482082,
    0.009618129107607535,
    0.0013333558146665673,
    0.0001540353044080344,
    1.5252733550331718e-5,
    1.3215443085992705e-6,
    1.0178190534992488e-7,
    7.072497312506033e-9,
    4.434426994351371e-10,
];

/// (2ʳ − 1) / r, for |r| ≤ 0.1415. Relative error of 2ʳ: 2e-17.
const SMALL_POWER: [f64; 8] = [
    0.6931471805599452,
    0.24022650695910125,
    0.05550410866502558,
    0.009618129107419566,
    0.0013333557636602468,
    0.0001540353226785037,
    1.525680933227079e-5,
    1.3211954618513332e-6,
];

#[inline(always)]
fn polynomial<S: Simd, const N: usize, const TERMS: usize>(
    x: Vector<S, N>,
    coefficients: &[f64; TERMS],
) -> Vector<S, N> {
    let mut sum = Vector::splat(x.simd(), coefficients[TERMS - 1]);
    for degree in (0..TERMS - 1).rev() {
        sum = sum.mul_add(x, coefficients[degree]);
    }
    sum
}

/// log₂ |x|. Zero and subnormal numbers give about −1023, and nothing gives NaN.
#[inline(always)]
pub(super) fn log2_abs<S: Simd, const N: usize>(x: Vector<S, N>) -> Vector<S, N> {
    const FRACTION: u64 = (1 << 52) - 1;
    const TWO_TO_52: f64 = (1u64 << 52) as f64;
    // Write |x| = 2ᵉ·m with √½ ≤ m < √2.
    let bits = x.abs().add_bits(1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let exponent = ((bits >> 52) ^ TWO_TO_52) - (TWO_TO_52 + 1023.0);
    let m = (bits & FRACTION).add_bits(FRAC_1_SQRT_2);
    let s = (m - 1.0) / (m + 1.0);
    s.mul_add(polynomial(s * s, &LOGARITHM), exponent)
}

/// 2ˣ, for |x| ≤ 1022.
#[inline(always)]
pub(super) fn exp2<S: Simd, const N: usize>(x: Vector<S, N>) -> Vector<S, N> {
    let rounded = x + ROUNDER;
    let r = x - (rounded - ROUNDER);
    r.mul_add(polynomial(r, &POWER), 1.0).add_bits(rounded << 52)
}

/// 2ˣ, for |x| ≤ 0.1415.
#[inline(always)]
pub(super) fn small_exp2<S: Simd, const N: usize>(x: Vector<S, N>) -> Vector<S, N> {
    x.mul_add(polynomial(x, &SMALL_POWER), 1.0)
}

/// sin(π·a·b) as two factors, so that the caller can fuse their product. For |a·b| < 2⁵¹.
#[inline(always)]
pub(super) fn sin_pi_factors<S: Simd, const N: usize>(
    a: Vector<S, N>,
    b: Vector<S, N>,
) -> (Vector<S, N>, Vector<S, N>) {
    let rounded = a.mul_add(b, ROUNDER);
    let r = a.mul_add(b, Vector::splat(a.simd(), ROUNDER) - rounded);
    let odd_half_turns = rounded << 63;
    (r ^ odd_half_turns, polynomial(r * r, &SINE))
}

/// cos 2πx, for any finite x.
#[inline(always)]
pub(super) fn cos_turns<S: Simd, const N: usize>(x: Vector<S, N>) -> Vector<S, N> {
    let r = x - x.round();
    let sine = r * polynomial(r * r, &SINE);
    (sine * -2.0).mul_add(sine, 1.0)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{PI, TAU};

    use approx::{assert_abs_diff_eq, assert_relative_eq};
    use lsgo_core::Rng;

    use super::*;
    use crate::simd::Portable;

    macro_rules! apply {
        ($function:expr, $x:expr) => {
            $function(Vector::<_, 1>::splat(Portable, $x)).to_line()[0]
        };
    }

    fn samples(low: f64, high: f64) -> impl Iterator<Item = f64> {
        let mut rng = Rng::new(1);
        (0..20_000).map(move |_| low + (high - low) * rng.uniform()).chain([low, high])
    }

    fn sin_pi(x: Vector<Portable>) -> Vector<Portable> {
        let (first, second) = sin_pi_factors(x, Vector::splat(Portable, 1.0));
        first * second
    }

    #[test]
    fn logarithm_matches_the_standard_library() {
        for x in samples(-1000.0, 1000.0).map(f64::exp2).chain(samples(0.5, 2.0)) {
            assert_relative_eq!(
                apply!(log2_abs, -x),
                x.log2(),
                epsilon = 0.0,
                max_relative = 7e-16
            );
        }
    }

    #[test]
    fn exponentials_match_the_standard_library() {
        for x in samples(-1022.0, 1022.0).chain(samples(-1.0, 1.0)) {
            assert_relative_eq!(apply!(exp2, x), x.exp2(), epsilon = 0.0, max_relative = 3e-16);
        }
        for x in samples(-0.1415, 0.1415) {
            assert_relative_eq!(apply!(small_exp2, x), x.exp2(), max_relative = 3e-16);
        }
    }

    #[test]
    fn sine_and_cosine_stay_accurate_for_large_arguments() {
        for x in samples(-4.0, 4.0).chain(samples(-1e14, 1e14)) {
            let within_a_turn = x - 2.0 * (x / 2.0).round();
            assert_abs_diff_eq!(apply!(sin_pi, x), (PI * within_a_turn).sin(), epsilon = 1e-15);
            let cosine = (TAU * (x - x.round())).cos();
            assert_abs_diff_eq!(apply!(cos_turns, x), cosine, epsilon = 2.5e-15);
        }
        assert_eq!(apply!(cos_turns, 1e300), 1.0);
    }
}

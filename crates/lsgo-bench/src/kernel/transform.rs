//! The passes that treat every coordinate alike: CEC'2013's transforms, and cosines.
//!
//! The transforms share one logarithm. With h = ln |v|, osz(v) = v·exp(ripple), where
//! ripple = 0.049·(sin c₁h + sin c₂h). The logarithm that asy needs is then h + ripple.

use std::f64::consts::{LN_2, LOG2_E, PI};

use super::math::{cos_turns, exp2, log2_abs, sin_pi_factors, small_exp2};
use crate::simd::{Line, Simd, Vector};

/// The most lines that a pass takes in one step. Buffers hold a multiple of it.
pub(super) const MAX_STEP: usize = 4;

/// c₁ and c₂ for positive and for negative coordinates, in half turns per doubling.
const FREQUENCIES: [(f64, f64); 2] =
    [(10.0 * LN_2 / PI, 5.5 * LN_2 / PI), (7.9 * LN_2 / PI, 3.1 * LN_2 / PI)];
const AMPLITUDE: f64 = 0.049 * LOG2_E;

/// Runs a pass with as many lines in a step as suit the registers of `S`.
macro_rules! in_steps {
    ($pass:expr) => {
        if S::REGISTERS >= 32 {
            const STEP: usize = MAX_STEP;
            $pass
        } else if S::REGISTERS >= 8 {
            const STEP: usize = 2;
            $pass
        } else {
            const STEP: usize = 1;
            $pass
        }
    };
}

/// Applies osz to `values`, and leaves log₂ of the results' magnitudes in `logs`.
#[inline(always)]
pub(super) fn oscillate<S: Simd>(simd: S, values: &mut [Line], logs: &mut [Line]) {
    in_steps!({
        let (values, logs) = (values.as_chunks_mut::<STEP>().0, logs.as_chunks_mut::<STEP>().0);
        for (values, logs) in values.iter().zip(&mut *logs) {
            log2_abs(Vector::load_lines(simd, values)).store_lines(logs);
        }
        for (values, logs) in values.iter_mut().zip(logs) {
            let (value, log) = (Vector::load_lines(simd, values), Vector::load_lines(simd, logs));
            let [(c1_above, c1_below), (c2_above, c2_below)] = FREQUENCIES;
            let first = sin_pi_factors(log, value.if_positive(c1_above, c1_below));
            let second = sin_pi_factors(log, value.if_positive(c2_above, c2_below));
            let ripple = first.0.mul_add(first.1, second.0 * second.1) * AMPLITUDE;
            (log + ripple).store_lines(logs);
            (value * small_exp2(ripple)).store_lines(values);
        }
    })
}

/// Applies asy to rows of `values`, given their `logs`: v·2^(slope·√v·log₂ v) where v > 0. Then
/// multiplies each row by `stretches`.
#[inline(always)]
pub(super) fn skew<S: Simd>(
    simd: S,
    values: &mut [Line],
    logs: &[Line],
    slopes: &[Line],
    stretches: &[Line],
) {
    let (mut next_slope, mut next_stretch) = (0, 0);
    in_steps!({
        for (values, logs) in values.as_chunks_mut::<STEP>().0.iter_mut().zip(logs.as_chunks().0) {
            let (value, log) = (Vector::load_lines(simd, values), Vector::load_lines(simd, logs));
            let slope = Vector::load_cyclic(simd, slopes, &mut next_slope);
            let stretch = Vector::load_cyclic(simd, stretches, &mut next_stretch);
            // A root of 0 makes the factor exactly 1, which leaves negative coordinates alone.
            let exponent = (slope * log * value.max(0.0).sqrt()).min(1022.0);
            (value * stretch * exp2(exponent)).store_lines(values);
        }
    })
}

/// Writes cos 2π·frequency·v for rows of `values`.
#[inline(always)]
pub(super) fn cosines<S: Simd>(simd: S, values: &[Line], frequencies: &[Line], out: &mut [Line]) {
    let mut next = 0;
    in_steps!({
        for (values, out) in values.as_chunks::<STEP>().0.iter().zip(out.as_chunks_mut().0) {
            let frequency = Vector::load_cyclic(simd, frequencies, &mut next);
            cos_turns(Vector::load_lines(simd, values) * frequency).store_lines(out);
        }
    })
}

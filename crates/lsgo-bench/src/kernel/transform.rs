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

/// Writes log₂ |v| to `logs`, and osz's ripple in base 2 to `ripples`.
#[inline(always)]
pub(super) fn find_ripples<S: Simd>(
    simd: S,
    values: &[Line],
    logs: &mut [Line],
    ripples: &mut [Line],
) {
    in_steps!({
        let (values, logs) = (values.as_chunks::<STEP>().0, logs.as_chunks_mut::<STEP>().0);
        for (values, logs) in values.iter().zip(&mut *logs) {
            log2_abs(Vector::load_lines(simd, values)).store_lines(logs);
        }
        for ((values, logs), ripples) in values.iter().zip(&*logs).zip(ripples.as_chunks_mut().0) {
            let (value, log) = (Vector::load_lines(simd, values), Vector::load_lines(simd, logs));
            let [(c1_above, c1_below), (c2_above, c2_below)] = FREQUENCIES;
            let first = sin_pi_factors(log, value.if_positive(c1_above, c1_below));
            let second = sin_pi_factors(log, value.if_positive(c2_above, c2_below));
            (first.0.mul_add(first.1, second.0 * second.1) * AMPLITUDE).store_lines(ripples);
        }
    })
}

/// Applies osz to `values`.
#[inline(always)]
pub(super) fn oscillate<S: Simd>(simd: S, values: &mut [Line], ripples: &[Line]) {
    in_steps!({
        for (values, ripples) in
            values.as_chunks_mut::<STEP>().0.iter_mut().zip(ripples.as_chunks().0)
        {
            let (value, ripple) =
                (Vector::load_lines(simd, values), Vector::load_lines(simd, ripples));
            (value * small_exp2(ripple)).store_lines(values);
        }
    })
}

/// Applies osz and then asy to rows of `values`: w = osz(v) becomes w·2^(slope·√w·log₂ w) where
/// w > 0. Then multiplies each row by `stretches`.
#[inline(always)]
pub(super) fn oscillate_and_skew<S: Simd>(
    simd: S,
    values: &mut [Line],
    (logs, ripples): (&mut [Line], &[Line]),
    slopes: &[Line],
    stretches: &[Line],
) {
    let (mut next_slope, mut next_stretch) = (0, 0);
    in_steps!({
        let (values, logs) = (values.as_chunks_mut::<STEP>().0, logs.as_chunks_mut::<STEP>().0);
        for ((values, logs), ripples) in
            values.iter_mut().zip(&mut *logs).zip(ripples.as_chunks().0)
        {
            let (log, ripple) = (Vector::load_lines(simd, logs), Vector::load_lines(simd, ripples));
            let value = Vector::load_lines(simd, values) * small_exp2(ripple);
            value.store_lines(values);
            // A root of 0 makes the factor exactly 1, which leaves negative coordinates alone.
            let slope = Vector::load_cyclic(simd, slopes, &mut next_slope);
            (slope * (log + ripple) * value.max(0.0).sqrt()).store_lines(logs);
        }
        for (values, exponents) in values.iter_mut().zip(&*logs) {
            let exponent = Vector::load_lines(simd, exponents).min(1022.0);
            let stretch = Vector::load_cyclic(simd, stretches, &mut next_stretch);
            (Vector::load_lines(simd, values) * stretch * exp2(exponent)).store_lines(values);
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

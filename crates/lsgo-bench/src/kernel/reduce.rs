//! The base functions: from a run of coordinates to two sums, and from the sums to a value.
//!
//! Coordinate i goes to lane i mod 8. Lanes past the end of a row hold 0.

use std::f64::consts::E;

use crate::Base;
use crate::simd::{LANES, Line, Simd, Vector};

/// What a run of coordinates contributes. Only Ackley's and Griewank's functions use the second.
pub(crate) type Sums = [f64; 2];

/// Rows of transformed coordinates, each as long as `weights`.
pub(super) struct Rows<'a> {
    pub(super) values: &'a [Line],
    pub(super) cosines: &'a [Line],
    pub(super) weights: &'a [Line],
    /// The summands in a row, and in one of its pieces.
    pub(super) summands: usize,
    pub(super) piece: usize,
}

/// The lines of one piece. Its `values` go on to the end of the row.
struct Run<'a> {
    values: &'a [Line],
    cosines: &'a [Line],
    weights: &'a [Line],
    summands: usize,
}

impl Rows<'_> {
    /// Appends the sums of each piece, row after row.
    #[inline(always)]
    pub(super) fn reduce<S: Simd>(&self, simd: S, base: Base, sums: &mut Vec<Sums>) {
        // A loop for each base function keeps the choice out of the loop.
        macro_rules! each_run {
            ($run:ident => $sums:expr) => {{
                let width = self.weights.len();
                for (values, cosines) in self.values.chunks(width).zip(self.cosines.chunks(width)) {
                    let mut start = 0;
                    while start < self.summands {
                        let summands = self.piece.min(self.summands - start);
                        let lines = start / LANES..(start + summands).div_ceil(LANES);
                        let $run = Run {
                            values: &values[lines.start..],
                            cosines: &cosines[lines.clone()],
                            weights: &self.weights[lines],
                            summands,
                        };
                        sums.push($sums);
                        start += summands;
                    }
                }
            }};
        }
        match base {
            Base::Sphere => each_run!(run => [run.squares(simd), 0.0]),
            Base::Elliptic | Base::Ellipsoid => each_run!(run => [run.weighted_squares(simd), 0.0]),
            Base::Rastrigin => each_run!(run => [run.rastrigin(simd), 0.0]),
            Base::Ackley | Base::Ackley2013 => {
                each_run!(run => [run.squares(simd), run.cosine_sum(simd)]);
            }
            Base::Schwefel12 => each_run!(run => [run.squared_prefixes(simd), 0.0]),
            Base::Schwefel221 => each_run!(run => [run.largest_magnitude(), 0.0]),
            Base::Rosenbrock => each_run!(run => [run.rosenbrock(simd, -0.0), 0.0]),
            Base::CenteredRosenbrock => each_run!(run => [run.rosenbrock(simd, 1.0), 0.0]),
            Base::Griewank => each_run!(run => [run.squares(simd), run.cosine_product(simd)]),
        }
    }
}

impl Run<'_> {
    #[inline(always)]
    fn own_values(&self) -> &[Line] {
        &self.values[..self.weights.len()]
    }

    #[inline(always)]
    fn squares<S: Simd>(&self, simd: S) -> f64 {
        let mut sum = Vector::splat(simd, 0.0);
        for line in self.own_values() {
            let y = Vector::load(simd, line);
            sum = y.mul_add(y, sum);
        }
        sum.sum()
    }

    #[inline(always)]
    fn weighted_squares<S: Simd>(&self, simd: S) -> f64 {
        let mut sum = Vector::splat(simd, 0.0);
        for (line, weight) in self.values.iter().zip(self.weights) {
            let y = Vector::load(simd, line);
            sum = (y * Vector::load(simd, weight)).mul_add(y, sum);
        }
        sum.sum()
    }

    #[inline(always)]
    fn rastrigin<S: Simd>(&self, simd: S) -> f64 {
        let mut sum = Vector::splat(simd, 0.0);
        for (line, cosine) in self.values.iter().zip(self.cosines) {
            let y = Vector::load(simd, line);
            sum = sum + (Vector::load(simd, cosine).mul_add(-10.0, y * y) + 10.0);
        }
        sum.sum()
    }

    #[inline(always)]
    fn cosine_sum<S: Simd>(&self, simd: S) -> f64 {
        let mut sum = Vector::splat(simd, 0.0);
        for (index, cosine) in self.cosines.iter().enumerate() {
            sum = sum + Vector::load(simd, cosine).keep_first(self.summands - index * LANES);
        }
        sum.sum()
    }

    #[inline(always)]
    fn cosine_product<S: Simd>(&self, simd: S) -> f64 {
        let mut product = Vector::splat(simd, 1.0);
        for cosine in self.cosines {
            product = product * Vector::load(simd, cosine);
        }
        product.to_line().iter().product()
    }

    #[inline(always)]
    fn largest_magnitude(&self) -> f64 {
        self.own_values().as_flattened().iter().copied().fold(0.0, larger_magnitude)
    }

    #[inline(always)]
    fn squared_prefixes<S: Simd>(&self, simd: S) -> f64 {
        let zero = Vector::splat(simd, 0.0);
        let (mut sum, mut carry) = (zero, zero);
        for (index, line) in self.own_values().iter().enumerate() {
            let mut within = Vector::load(simd, line);
            within = within + zero.slide(within, LANES - 1);
            within = within + zero.slide(within, LANES - 2);
            within = within + zero.slide(within, LANES - 4);
            let prefix = (carry + within).keep_first(self.summands - index * LANES);
            sum = prefix.mul_add(prefix, sum);
            carry = carry + within.to_line()[LANES - 1];
        }
        sum.sum()
    }

    #[inline(always)]
    fn rosenbrock<S: Simd>(&self, simd: S, offset: f64) -> f64 {
        let mut sum = Vector::splat(simd, 0.0);
        let mut y = Vector::load(simd, &self.values[0]) + offset;
        for index in 0..self.weights.len() {
            let following = self.values.get(index + 1).unwrap_or(&[0.0; LANES]);
            let following = Vector::load(simd, following) + offset;
            let (valley, slope) = (y * y - y.slide(following, 1), y - 1.0);
            let summands = (valley * 100.0).mul_add(valley, slope * slope);
            sum = sum + summands.keep_first(self.summands - index * LANES);
            y = following;
        }
        sum.sum()
    }
}

/// Whether the value of a block is just the total of the values of its runs.
pub(crate) fn is_additive(base: Base) -> bool {
    !matches!(base, Base::Ackley | Base::Ackley2013 | Base::Schwefel221 | Base::Griewank)
}

/// The sums of two runs together.
#[inline]
pub(crate) fn merge(base: Base, a: Sums, b: Sums) -> Sums {
    match base {
        Base::Schwefel221 => [larger_magnitude(a[0], b[0]), 0.0],
        Base::Griewank => [a[0] + b[0], a[1] * b[1]],
        _ => [a[0] + b[0], a[1] + b[1]],
    }
}

/// The value of a block of `size` coordinates, rounded as the reference programs round it.
#[inline]
pub(crate) fn finish(base: Base, [first, second]: Sums, size: usize) -> f64 {
    let funnel = || 20.0 * libm::exp(-0.2 * (first / size as f64).sqrt());
    let ripples = || libm::exp(second / size as f64);
    match base {
        // libm's exp(1) is one step above the nearest double, so the peak is set by hand.
        Base::Ackley => ((20.0 - funnel()) - ripples().min(E)) + E,
        Base::Ackley2013 => ((-funnel() - ripples().min(E)) + 20.0) + E,
        Base::Griewank => (first / 4000.0 - second) + 1.0,
        _ => first,
    }
}

/// Magnitudes are ordered as their bits are, with NaN on top.
fn larger_magnitude(a: f64, b: f64) -> f64 {
    f64::from_bits(a.abs().to_bits().max(b.abs().to_bits()))
}

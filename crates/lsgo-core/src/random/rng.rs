//! The one source of randomness.

use ndarray::Array2;
use ndarray_rand::RandomExt;
use ndarray_rand::rand_distr::{StandardNormal, StandardUniform};
use rand::seq::SliceRandom;
use rand::{Rng as _, RngCore, SeedableRng};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

use crate::{Bounds, Noise};

/// A seeded stream of random numbers (xoshiro256++). Every seed is an ordinary seed, 0 too.
#[derive(Debug, Clone)]
pub struct Rng(Xoshiro256PlusPlus);

impl Rng {
    /// The stream of `seed`.
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// A seed from the operating system, short enough to retype and to survive any JSON reader.
    pub fn fresh_seed() -> u64 {
        rand::random::<u32>().into()
    }

    /// A seed that depends on `seed` and `label` alone, for a stream of its own.
    pub fn derive_seed(seed: u64, label: &str) -> u64 {
        let mix = |state| SplitMix64::seed_from_u64(state).next_u64();
        label.bytes().fold(mix(seed), |state, byte| mix(state ^ u64::from(byte)))
    }

    /// A stream of its own, for a part of the run that goes its own way.
    pub fn fork(&mut self) -> Self {
        Self::new(self.0.next_u64())
    }

    /// Fresh random numbers for each coordinate of a point, at the price of one draw.
    #[inline]
    pub fn noise(&mut self) -> Noise {
        Noise::new(self.0.next_u64())
    }

    /// Uniform on [0, 1).
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        self.0.random()
    }

    /// Normal, with the given mean and standard deviation.
    #[inline]
    pub fn normal(&mut self, mean: f64, deviation: f64) -> f64 {
        mean + deviation * self.0.sample::<f64, _>(StandardNormal)
    }

    /// Cauchy, with the given median and scale.
    #[inline]
    pub fn cauchy(&mut self, median: f64, scale: f64) -> f64 {
        // The slope of a point in the half disc is the tangent of a uniform angle.
        loop {
            let x = 1.0 - self.uniform();
            let y = 2.0 * self.uniform() - 1.0;
            if x * x + y * y <= 1.0 {
                return median + scale * (y / x);
            }
        }
    }

    /// True with the given probability.
    #[inline]
    pub fn chance(&mut self, probability: f64) -> bool {
        self.uniform() < probability
    }

    /// 64 independent bits, each set with the given probability, for about ten draws.
    #[inline(always)]
    pub fn chance_bits(&mut self, probability: f64) -> u64 {
        if probability >= 1.0 {
            return u64::MAX;
        }
        // Each bit compares a uniform number of its own with the probability, one binary digit at
        // a time, and is decided at the first digit that differs.
        let mut digits = (probability * 2f64.powi(64)) as u64;
        let mut below = 0;
        let mut undecided = u64::MAX;
        while undecided != 0 {
            // Ten digits decide all 64 nine times in ten, which makes the branch predictable.
            for _ in 0..10 {
                let digit = (digits.cast_signed() >> 63).cast_unsigned();
                let differs = undecided & self.0.next_u64();
                below |= differs & digit;
                undecided ^= differs;
                digits <<= 1;
            }
        }
        below
    }

    /// Uniform on `0..count`; 0 if `count` is 0.
    #[inline]
    pub fn below(&mut self, count: usize) -> usize {
        self.0.random_range(0..count.max(1))
    }

    /// An index with a probability in proportion to its weight. The weights must be finite and
    /// not negative; if all are 0, all indices are alike.
    pub fn weighted(&mut self, weights: &[f64]) -> usize {
        let mut left = self.uniform() * weights.iter().sum::<f64>();
        let is_reached = |weight: &f64| {
            left -= weight;
            left < 0.0
        };
        weights.iter().position(is_reached).unwrap_or_else(|| self.below(weights.len()))
    }

    /// Puts `items` in random order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        items.shuffle(&mut self.0);
    }

    /// A matrix of standard normal numbers.
    pub fn normal_matrix(&mut self, rows: usize, columns: usize) -> Array2<f64> {
        Array2::random_using((rows, columns), StandardNormal, &mut self.0)
    }

    /// `count` uniform points in the box, one to a row.
    pub fn points(&mut self, count: usize, bounds: &Bounds) -> Array2<f64> {
        let shape = (count, bounds.dimension());
        let mut points = Array2::random_using(shape, StandardUniform, &mut self.0);
        points.rows_mut().into_iter().for_each(|point| bounds.scale_from_unit(point));
        points
    }

    /// Overwrites `point` with a uniform point in the box.
    pub fn fill_point(&mut self, point: &mut [f64], bounds: &Bounds) {
        point.fill_with(|| self.uniform());
        bounds.scale_from_unit(point);
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    /// Stored seeds must keep their meaning. This is xoshiro256++ seeded by SplitMix64.
    #[test]
    fn the_stream_of_a_seed_is_stable() {
        assert_eq!(
            Rng::new(0).uniform(),
            (5_987_356_902_031_041_503u64 >> 11) as f64 / 2f64.powi(53)
        );
    }

    #[test]
    fn each_bit_has_the_given_chance_and_is_independent_of_its_neighbor() {
        let mut rng = Rng::new(1);
        for probability in [0.0, 0.001, 0.3, 0.5, 0.9, 1.0] {
            let words: Vec<u64> = (0..20_000).map(|_| rng.chance_bits(probability)).collect();
            let share = |bits: fn(u64) -> u64| {
                words.iter().map(|&word| f64::from(bits(word).count_ones())).sum::<f64>() / 1.28e6
            };
            let tolerance = 0.006 * (probability * (1.0 - probability)).sqrt();
            assert_abs_diff_eq!(share(|word| word), probability, epsilon = tolerance);
            let both = share(|word| word & word.rotate_left(1));
            assert_abs_diff_eq!(both, probability * probability, epsilon = tolerance);
        }
    }

    #[test]
    fn cauchy_numbers_follow_the_arctangent() {
        let mut rng = Rng::new(1);
        let numbers: Vec<f64> = (0..100_000).map(|_| rng.cauchy(1.0, 2.0)).collect();
        for x in [-20.0, -1.0, 1.0, 2.0, 9.0] {
            let below = numbers.iter().filter(|&&number| number < x).count() as f64 / 1e5;
            let expected = 0.5 + f64::atan((x - 1.0) / 2.0) / std::f64::consts::PI;
            assert_abs_diff_eq!(below, expected, epsilon = 0.005);
        }
    }
}

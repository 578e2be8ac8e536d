//! The mutation and the crossover that all variants are made of.

use std::hint::select_unpredictable;

use lsgo_core::Rng;

/// Writes `base` + `scale`·Σ (a − b), over the pairs of `differences`.
#[inline(always)]
pub(super) fn mutate<const PAIRS: usize>(
    mutant: &mut [f64],
    base: &[f64],
    scale: f64,
    differences: [(&[f64], &[f64]); PAIRS],
) {
    // Equal lengths let the compiler drop the bounds checks, and vectorize.
    let length = mutant.len();
    let base = &base[..length];
    let differences = differences.map(|(a, b)| (&a[..length], &b[..length]));
    for index in 0..length {
        let sum: f64 = differences.iter().map(|(a, b)| a[index] - b[index]).sum();
        mutant[index] = base[index] + scale * sum;
    }
}

lsgo_core::choices! {
    /// When crossover takes one random coordinate from the mutant, whatever the rate.
    pub enum Forcing("forcing") {
        /// In every trial.
        Always = "always",
        /// Only where the trial would otherwise be its parent.
        IfNoneWasTaken = "if-none",
        /// In no trial.
        Never = "never",
    }
}

/// Binomial crossover: each coordinate of `mutant` stays with probability `rate`, and is otherwise
/// replaced by that of the `parent`.
#[inline(always)]
pub(super) fn cross(
    mutant: &mut [f64],
    parent: &[f64],
    rate: f64,
    forcing: Forcing,
    rng: &mut Rng,
) {
    let forced = rng.below(mutant.len());
    let forced_value = mutant[forced];
    let mut any_taken = false;
    for start in (0..mutant.len().div_ceil(64)).map(|chunk| chunk * 64) {
        let length = (mutant.len() - start).min(64);
        let mutant = &mut mutant[start..][..length];
        let parent = &parent[start..][..length];
        let taken = rng.chance_bits(rate) & (u64::MAX >> (64 - length));
        any_taken |= taken != 0;
        for at in 0..length {
            mutant[at] = select_unpredictable((taken >> at) & 1 != 0, mutant[at], parent[at]);
        }
    }
    if forcing == Forcing::Always || (forcing == Forcing::IfNoneWasTaken && !any_taken) {
        mutant[forced] = forced_value;
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    fn taken(length: usize, rate: f64, forcing: Forcing, rng: &mut Rng) -> f64 {
        let mut mutant = vec![1.0; length];
        cross(&mut mutant, &vec![0.0; length], rate, forcing, rng);
        mutant.iter().sum()
    }

    #[test]
    fn crossover_takes_the_expected_number_of_coordinates() {
        let mut rng = Rng::new(1);
        let mut mean = |length, rate, forcing| {
            (0..20_000).map(|_| taken(length, rate, forcing, &mut rng)).sum::<f64>() / 20_000.0
        };
        assert_abs_diff_eq!(mean(150, 0.3, Forcing::Always), 1.0 + 149.0 * 0.3, epsilon = 0.15);
        assert_abs_diff_eq!(mean(2, 0.5, Forcing::IfNoneWasTaken), 1.25, epsilon = 0.02);
        assert_eq!(mean(70, 0.0, Forcing::IfNoneWasTaken), 1.0);
        assert_eq!(mean(70, 0.0, Forcing::Never), 0.0);
        assert_eq!(mean(70, 1.0, Forcing::Always), 70.0);
    }
}

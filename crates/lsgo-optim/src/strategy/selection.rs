//! The weights of the samples by rank, and the learning rates that follow from them (Hansen, 2016;
//! Akimoto and Hansen, 2020).

#[derive(Debug, Clone, Default)]
pub(super) struct Selection {
    /// By rank. The positive ones add up to 1, and the negative ones to −1.
    pub(super) weights: Vec<f64>,
    /// μ_eff: the number of equal weights that would average as much as the positive ones.
    pub(super) mass: f64,
    negative_mass: f64,
    learning_limit: f64,
}

/// How fast a model with some degrees of freedom is learned.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Rates {
    /// c₁, from the evolution path.
    pub(super) rank_one: f64,
    /// c_μ, from the samples of one generation.
    pub(super) rank_mu: f64,
    /// c_c, of the evolution path.
    pub(super) path: f64,
    /// The factor on the negative weights.
    pub(super) negative: f64,
}

impl Selection {
    pub(super) fn new(samples: usize, learning_limit: f64) -> Self {
        let mut weights: Vec<f64> =
            (1..=samples).map(|rank| ((samples as f64 + 1.0) / 2.0 / rank as f64).ln()).collect();
        let (positive, negative) = weights.split_at_mut(samples / 2);
        let [mass, negative_mass] = [positive, negative].map(|weights| {
            let sum = weights.iter().sum::<f64>().abs();
            weights.iter_mut().for_each(|weight| *weight /= sum);
            weights.iter().map(|weight| weight * weight).sum::<f64>().recip()
        });
        Self { weights, mass, negative_mass, learning_limit }
    }

    pub(super) fn positive(&self) -> &[f64] {
        &self.weights[..self.weights.len() / 2]
    }

    /// The rates for a model with so many free parameters for each of `n` variables.
    pub(super) fn rates(&self, n: f64, parameters_per_variable: f64) -> Rates {
        let (mass, samples) = (self.mass, self.weights.len() as f64);
        let rank_one =
            (2.0 * (parameters_per_variable + 1.0) * (n + 1.0).powf(0.75) + mass / 2.0).recip();
        let rank_mu = (rank_one * (mass + mass.recip() - 2.0 + samples / (2.0 * samples + 10.0)))
            .min(1.0 - rank_one)
            .min(self.learning_limit);
        let negative =
            (1.0 + rank_one / rank_mu).min(1.0 + 2.0 * self.negative_mass / (mass + 2.0));
        Rates { rank_one, rank_mu, path: (mass * rank_one).sqrt() / 2.0, negative }
    }

    /// Moves an evolution `path` toward the mean `step` at some `rate`, keeping its variance at 1.
    pub(super) fn extend_path(&self, path: &mut [f64], rate: f64, step: &[f64]) {
        let weight = (rate * (2.0 - rate) * self.mass).sqrt();
        path.iter_mut()
            .zip(step)
            .for_each(|(path, step)| *path = (1.0 - rate) * *path + weight * step);
    }
}

impl Rates {
    /// The weight on the square of a sample, and on the present model. A bad sample counts as if it
    /// had the usual length: `stretch` is n over its squared length.
    pub(super) fn weigh(&self, weight: f64, stretch: f64) -> (f64, f64) {
        let weight = self.rank_mu * if weight < 0.0 { self.negative * weight } else { weight };
        (if weight < 0.0 { weight * stretch } else { weight }, weight)
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn the_weights_of_ten_samples_follow_the_logarithm_of_the_rank() {
        let selection = Selection::new(10, 1.0);
        assert_abs_diff_eq!(
            selection.positive(),
            &[0.4563, 0.2708, 0.1622, 0.0852, 0.0255][..],
            epsilon = 5e-5
        );
        assert_abs_diff_eq!(selection.mass, 3.167, epsilon = 5e-4);
        assert_abs_diff_eq!(selection.weights.iter().sum::<f64>(), 0.0, epsilon = 1e-15);
    }
}

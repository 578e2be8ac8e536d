//! Choosing the size of the groups for each cycle.

use lsgo_core::{Evaluator, POSITIVE, Partition, Rng, Stop, gain};

use crate::grouping::with_fixed_variables;

lsgo_core::choices! {
    /// How a size is picked from a pool. The *reward* of a cycle is its gain, as a share of the
    /// value before it.
    pub enum SizeChoice("size choice") {
        /// Keep the size while cycles gain, and otherwise draw one uniformly, as in DECC-ML.
        OnStagnation = "on-stagnation",
        /// Draw in proportion to exp(the size's latest reward / temperature), as in MLCC.
        LatestReward = "latest-reward",
        /// Draw in proportion to exp(the size's mean reward / temperature), as in MLSoft.
        MeanReward = "mean-reward",
    }
}

/// A pool of group sizes, from which each cycle gets one.
#[derive(Debug, Clone)]
pub struct Sizes {
    size: Vec<usize>,
    size_choice: SizeChoice,
    temperature: f64,
    /// For each size: its score, and how many cycles it has had.
    scores: Vec<(f64, f64)>,
    /// The position of the latest size, and the value before its cycle.
    latest: Option<(usize, f64)>,
}

impl Default for Sizes {
    /// Always 50. With a larger pool, the size is drawn again on stagnation.
    fn default() -> Self {
        Self {
            size: vec![50],
            size_choice: SizeChoice::OnStagnation,
            temperature: 1.0 / 7.0,
            scores: Vec::new(),
            latest: None,
        }
    }
}

lsgo_core::settings!(Sizes {
    /// The pool: one or more sizes.
    with_size(size: &[usize]) in 1..;
    /// How one is picked.
    with_size_choice(size_choice: SizeChoice) in ..;
    /// The higher it is, the less the rewards matter. MLCC's is 1/7.
    with_temperature(temperature: f64) in POSITIVE;
});

impl Sizes {
    /// Cuts the variables in `order` into groups for a cycle that starts at `value`.
    pub(super) fn cut(
        &mut self,
        order: &[usize],
        value: Option<f64>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Partition, Stop> {
        let size = self.next(value, rng);
        with_fixed_variables(evaluator, order.chunks(size).map(<[usize]>::to_vec))
    }

    pub(super) fn smallest(&self) -> usize {
        self.size.iter().copied().min().unwrap_or(1)
    }

    fn next(&mut self, value: Option<f64>, rng: &mut Rng) -> usize {
        self.scores.resize(self.size.len(), (1.0, 0.0));
        let mut kept = None;
        if let Some(((position, before), after)) = self.latest.zip(value) {
            kept = Some(position).filter(|_| after < before);
            self.reward(position, gain(before, after) / before.abs());
        }
        let position = match self.size_choice {
            SizeChoice::OnStagnation => kept.unwrap_or_else(|| rng.below(self.size.len())),
            _ => rng.weighted(&self.weights()),
        };
        self.latest = value.map(|value| (position, value));
        self.size[position]
    }

    fn reward(&mut self, position: usize, reward: f64) {
        let reward = if reward.is_finite() { reward } else { 0.0 };
        let (score, cycles) = &mut self.scores[position];
        let memory = if self.size_choice == SizeChoice::MeanReward { *cycles } else { 0.0 };
        *score = *score * (memory / (memory + 1.0)) + reward / (memory + 1.0);
        *cycles += 1.0;
    }

    fn weights(&self) -> Vec<f64> {
        let highest = self.scores.iter().map(|&(score, _)| score).fold(0.0, f64::max);
        self.scores.iter().map(|(score, _)| ((score - highest) / self.temperature).exp()).collect()
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    fn pool(choice: SizeChoice) -> Sizes {
        Sizes::default().with_size(&[5, 10, 25]).unwrap().with_size_choice(choice).unwrap()
    }

    #[test]
    fn a_size_is_kept_exactly_while_it_gains() {
        let (mut sizes, mut rng) = (pool(SizeChoice::OnStagnation), Rng::new(1));
        let gaining: Vec<_> = (0..30).map(|k| sizes.next(Some(-f64::from(k)), &mut rng)).collect();
        assert!(gaining.iter().all(|&size| size == gaining[0]));
        let stagnant: Vec<_> = (0..30).map(|_| sizes.next(Some(-29.0), &mut rng)).collect();
        assert!([5, 10, 25].iter().all(|size| stagnant.contains(size)));
    }

    #[test]
    fn mlcc_follows_the_latest_reward_and_mlsoft_the_mean() {
        for (choice, score) in [(SizeChoice::LatestReward, 0.1), (SizeChoice::MeanReward, 0.3)] {
            let mut sizes = pool(choice);
            sizes.next(None, &mut Rng::new(1));
            [0.5, 0.1].into_iter().for_each(|reward| sizes.reward(0, reward));
            let weights = sizes.weights();
            assert_relative_eq!(
                weights[0] / weights[1],
                f64::exp(7.0 * (score - 1.0)),
                epsilon = 1e-12
            );
        }
    }
}

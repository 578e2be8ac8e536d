//! The random local search of Solis and Wets (1981).

use lsgo_core::{Rng, Stop, Subspace, vectorize};

use crate::repair::clip;

const SUCCESSES_TO_EXPAND: i32 = 5;
const FAILURES_TO_CONTRACT: i32 = 3;

/// The state of a search from one point, which can be taken up again.
#[derive(Debug, Clone, Default)]
pub(super) struct SolisWets {
    /// The deviation ρ.
    step: f64,
    /// The mean step β.
    bias: Vec<f64>,
    /// Successes in a row, or failures if negative.
    streak: i32,
    offset: Vec<f64>,
}

impl SolisWets {
    pub(super) fn restart(&mut self, step: f64, dimension: usize) {
        (self.step, self.streak) = (step, 0);
        self.bias.clear();
        self.bias.resize(dimension, 0.0);
        self.offset.resize(dimension, 0.0);
    }

    /// Tries a step from `point` and, if that fails, its opposite. Returns the value of the `trial`
    /// if it is below `value`.
    pub(super) fn advance(
        &mut self,
        (point, value): (&[f64], f64),
        trial: &mut [f64],
        space: &mut Subspace<'_>,
        rng: &mut Rng,
    ) -> Result<Option<f64>, Stop> {
        let n = point.len();
        let noise = rng.noise();
        let step = self.step;
        let bias = &mut self.bias[..n];
        let offset = &mut self.offset[..n];
        let trial = &mut trial[..n];
        vectorize(
            #[inline(always)]
            || {
                noise.fill_normal(offset, step);
                offset.iter_mut().zip(&*bias).for_each(|(offset, bias)| *offset += bias);
            },
        );
        for (sign, memory) in [(1.0, 0.2), (-1.0, 1.0)] {
            vectorize(
                #[inline(always)]
                || {
                    (0..n).for_each(|j| trial[j] = point[j] + sign * offset[j]);
                    clip(trial, space.bounds());
                },
            );
            let trial_value = space.evaluate_one(trial)?;
            if trial_value < value {
                (0..n).for_each(|j| bias[j] = memory * bias[j] + sign * 0.4 * offset[j]);
                self.adapt(true);
                return Ok(Some(trial_value));
            }
        }
        // Halving for good would end in subnormal numbers, which are slow.
        bias.iter_mut()
            .for_each(|bias| *bias = if bias.abs() > 1e-300 { *bias / 2.0 } else { 0.0 });
        self.adapt(false);
        Ok(None)
    }

    fn adapt(&mut self, succeeded: bool) {
        self.streak = if succeeded { self.streak.max(0) + 1 } else { self.streak.min(0) - 1 };
        if self.streak == SUCCESSES_TO_EXPAND || self.streak == -FAILURES_TO_CONTRACT {
            self.step *= if succeeded { 2.0 } else { 0.5 };
            self.streak = 0;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_step_follows_unbroken_streaks() {
        let step_after = |results: &str| {
            let mut search = SolisWets { step: 1.0, ..SolisWets::default() };
            results.chars().for_each(|result| search.adapt(result == '+'));
            search.step
        };
        assert_eq!(["+++++", "++++-+", "--+--", "------"].map(step_after), [2.0, 1.0, 1.0, 0.25]);
    }
}

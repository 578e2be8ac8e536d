//! First-order RBF-HDMR (Shan and Wang, 2010): a model of a function as a sum of functions of one
//! variable each.

use lsgo_core::{Evaluator, InputError, POSITIVE, Probes, Rng, Stop};

/// A component whose three first samples lie on a line, to this share of its size, is linear.
const LINEARITY: f64 = 1e-4;

/// How the components of an [`RbfHdmr`] are sampled.
#[derive(Debug, Clone)]
pub struct HdmrSampling {
    accuracy: f64,
    pub(super) samples: usize,
}

impl Default for HdmrSampling {
    /// An accuracy of 10⁻³, and at most 1000 samples.
    fn default() -> Self {
        Self { accuracy: 1e-3, samples: 1000 }
    }
}

lsgo_core::settings!(HdmrSampling {
    /// A component is finished when it predicts a new sample to this share of the sample's effect.
    with_accuracy(accuracy: f64) in POSITIVE;
    /// The most samples of one variable, its two bounds included.
    with_samples(samples: usize) in 2..;
});

/// The model f(c) + Σ gᵢ(xᵢ) around the center c of the box, where gᵢ is the effect of moving
/// variable i alone.
///
/// Each gᵢ interpolates its samples by linear radial basis functions and a linear polynomial. In one
/// dimension that is the broken line through them, which is how it is computed.
///
/// ```
/// use lsgo_core::{Bounds, Evaluator, FnProblem, Options};
/// use lsgo_grouping::{HdmrSampling, RbfHdmr};
///
/// let problem = FnProblem::new(Bounds::uniform(2, -1.0, 1.0)?, |x| x[0].abs() + 3.0 * x[1]);
/// Evaluator::run(&problem, &Options::new(1000), |evaluator, rng| {
///     let model = RbfHdmr::fit(&HdmrSampling::default(), evaluator, rng)?;
///     assert_eq!(model.predict(&[-0.25, 0.5]), Ok(1.75));
///     Ok(())
/// })?;
/// # Ok::<(), lsgo_core::RunError>(())
/// ```
#[derive(Debug, Clone)]
pub struct RbfHdmr {
    pub(super) center: Vec<f64>,
    pub(super) center_value: f64,
    pub(super) components: Vec<Component>,
}

/// The samples (t, gᵢ(t)) of one variable that are finite, in increasing order of t.
#[derive(Debug, Clone)]
pub(super) struct Component(pub(super) Vec<(f64, f64)>);

impl Component {
    fn insert(&mut self, t: f64, effect: f64) {
        let place = self.0.partition_point(|sample| sample.0 < t);
        if effect.is_finite() && self.0.get(place).is_none_or(|sample| sample.0 != t) {
            self.0.insert(place, (t, effect));
        }
    }

    fn predict(&self, t: f64) -> f64 {
        let Some(last_segment) = self.0.len().checked_sub(2) else { return 0.0 };
        let segment = self.0[1..].partition_point(|sample| sample.0 < t).min(last_segment);
        on_line(self.0[segment], self.0[segment + 1], t)
    }

    fn is_linear(&self) -> bool {
        let [first, (center, _), last] = self.0[..] else { return false };
        on_line(first, last, center).abs() <= LINEARITY * first.1.abs().max(last.1.abs())
    }
}

fn on_line((t0, g0): (f64, f64), (t1, g1): (f64, f64), t: f64) -> f64 {
    g0 + (g1 - g0) * ((t - t0) / (t1 - t0))
}

impl RbfHdmr {
    /// Samples each variable at its bounds, and then at random until its component predicts the
    /// next sample. All unfinished variables are sampled in one batch.
    pub fn fit(
        sampling: &HdmrSampling,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Self, Stop> {
        let bounds = evaluator.bounds();
        let center = evaluator.bounds().center();
        let center_value = evaluator.evaluate(&center)?;
        let mut components: Vec<_> = center.iter().map(|&t| Component(vec![(t, 0.0)])).collect();
        let mut unfinished = bounds.free_variables();
        let mut point = center.clone();
        let mut probes = Probes::new();
        let mut values = Vec::new();
        for round in 0..sampling.samples {
            match round {
                _ if unfinished.is_empty() => break,
                0 => point.copy_from_slice(bounds.lower()),
                1 => point.copy_from_slice(bounds.upper()),
                _ => rng.fill_point(&mut point, bounds),
            }
            probes.clear();
            unfinished.iter().for_each(|&i| probes.push([(i, point[i])]));
            evaluator.evaluate_probes(&center, &probes, &mut values)?;
            let mut effects = values.iter().map(|value| value - center_value);
            unfinished.retain(|&i| {
                let component = &mut components[i];
                let effect = effects.next().unwrap_or(f64::NAN);
                let error = (component.predict(point[i]) - effect).abs();
                component.insert(point[i], effect);
                match round {
                    0 => true,
                    1 => !component.is_linear(),
                    // A sample that is not finite ends the sampling too.
                    _ => error > sampling.accuracy * effect.abs(),
                }
            });
        }
        Ok(Self { center, center_value, components })
    }

    /// The model's value at `point`.
    pub fn predict(&self, point: &[f64]) -> Result<f64, InputError> {
        InputError::require_length("the point", self.center.len(), point.len())?;
        let effects = self.components.iter().zip(point).map(|(component, &t)| component.predict(t));
        Ok(self.center_value + effects.sum::<f64>())
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn a_component_is_the_radial_basis_interpolant() {
        let basis = [(-2.0, 0.0), (-0.5, 1.5), (0.0, -2.0), (1.25, 0.75), (2.0, 0.0)];
        let rbf =
            |t: f64| 0.3 - t + basis.iter().map(|(at, alpha)| alpha * (t - at).abs()).sum::<f64>();
        let mut component = Component(Vec::new());
        [3, 0, 4, 1, 2, 1].into_iter().for_each(|k| component.insert(basis[k].0, rbf(basis[k].0)));
        for t in (-20..=20).map(|k| f64::from(k) / 10.0) {
            assert_abs_diff_eq!(component.predict(t), rbf(t), epsilon = 1e-14);
        }
    }
}

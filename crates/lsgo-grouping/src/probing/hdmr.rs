//! The decomposition method based on high-dimensional model representation (Mahdavi, Shiri and
//! Rahnamayan, 2014).

use lsgo_core::memory::Workload;
use lsgo_core::{Evaluator, InputError, Partition, Probes, Rng, Stop};

use super::passes::{Verdict, group_in_passes};
use crate::forecast::Forecast;
use crate::{Grouping, HdmrSampling, RbfHdmr};

/// DM-HDMR: fits a first-order [`RbfHdmr`] model, and joins two variables if it misses the value at
/// a point where both are moved to one of their samples. A pair costs one evaluation.
#[derive(Debug, Clone)]
pub struct DmHdmr {
    epsilon: f64,
    sampling: HdmrSampling,
}

impl Default for DmHdmr {
    /// ε = 10⁻³.
    fn default() -> Self {
        Self::new(HdmrSampling::default())
    }
}

lsgo_core::settings!(DmHdmr {
    /// The model's absolute error above which variables interact.
    with_epsilon(epsilon: f64) in 0.0..;
} parts { sampling });

impl DmHdmr {
    /// DM-HDMR on a model with the given `sampling`.
    pub fn new(sampling: HdmrSampling) -> Self {
        Self { epsilon: 1e-3, sampling }
    }
}

/// A random sample of `variable` apart from the center. Without one, the effect is NaN.
fn pick(model: &RbfHdmr, variable: usize, rng: &mut Rng) -> (f64, f64) {
    let samples = &model.components[variable].0;
    let center = model.center[variable];
    let index = rng.below(samples.len() - 1);
    let index = index + usize::from(samples[index].0 >= center);
    samples.get(index).copied().unwrap_or((center, f64::NAN))
}

impl Grouping for DmHdmr {
    fn partition(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Partition, Stop> {
        let model = RbfHdmr::fit(&self.sampling, evaluator, rng)?;
        let mut probes = Probes::new();
        let mut effects = Vec::new();
        let mut values = Vec::new();
        group_in_passes(evaluator, |evaluator, first, others| {
            if others.is_empty() {
                return Ok(Vec::new());
            }
            probes.clear();
            effects.clear();
            for &other in others {
                let [(s, of_first), (t, of_other)] = [first, other].map(|i| pick(&model, i, rng));
                probes.push([(first, s), (other, t)]);
                effects.push(of_first + of_other);
            }
            evaluator.evaluate_probes(&model.center, &probes, &mut values)?;
            let errors =
                values.iter().zip(&effects).map(|(value, sum)| (value - model.center_value) - sum);
            Ok(errors.map(|error| Verdict::of(error, self.epsilon)).collect())
        })
    }

    fn forecast<'a>(
        &'a self,
        workload: &Workload<'a>,
        _: usize,
    ) -> Result<Forecast<'a>, InputError> {
        let most_for_the_model = workload.free_variables.saturating_mul(self.sampling.samples);
        let may_not_answer = workload.evaluations <= most_for_the_model as u64;
        Ok(Forecast { may_not_answer, ..Forecast::default() })
    }
}

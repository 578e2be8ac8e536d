//! Differential grouping (Omidvar, Li, Mei and Yao, 2014).

use lsgo_core::memory::{Need, Workload};
use lsgo_core::{Evaluator, InputError, Partition, Probes, Rng, Stop};

use super::passes::{Verdict, group_in_passes};
use crate::Grouping;
use crate::forecast::Forecast;

/// Differential grouping (DG): two variables interact if the effect of moving one across the box
/// depends on where the other is.
///
/// A pass over r unassigned variables costs 2r evaluations, so n separable ones cost n(n + 1).
#[derive(Debug, Clone)]
pub struct Differential {
    epsilon: f64,
}

impl Default for Differential {
    /// The paper's ε = 10⁻³.
    fn default() -> Self {
        Self { epsilon: 1e-3 }
    }
}

lsgo_core::settings!(Differential {
    /// The absolute difference between two effects above which variables interact.
    with_epsilon(epsilon: f64) in 0.0..;
});

impl Grouping for Differential {
    fn partition(&mut self, evaluator: &mut Evaluator<'_>, _: &mut Rng) -> Result<Partition, Stop> {
        let bounds = evaluator.bounds();
        let center = evaluator.bounds().center();
        let mut probes = Probes::new();
        let mut values = Vec::new();
        group_in_passes(evaluator, |evaluator, first, others| {
            let raised = (first, bounds.upper()[first]);
            probes.clear();
            probes.push([]);
            probes.push([raised]);
            for moved in others.iter().map(|&other| (other, center[other])) {
                probes.push([moved]);
                probes.push([raised, moved]);
            }
            evaluator.evaluate_probes(bounds.lower(), &probes, &mut values)?;
            let effects = values.as_chunks().0.iter().map(|[low, high]| low - high);
            let alone = values[0] - values[1];
            Ok(effects.skip(1).map(|effect| Verdict::of(alone - effect, self.epsilon)).collect())
        })
    }

    fn forecast<'a>(
        &'a self,
        workload: &Workload<'a>,
        _: usize,
    ) -> Result<Forecast<'a>, InputError> {
        /// A variable has two probes in the first pass, with their ends and values, and three changes.
        const NUMBERS_PER_VARIABLE: usize = 2 * 2 + 3 * 2;
        let probes = Need::matrix(NUMBERS_PER_VARIABLE, workload.free_variables);
        Ok(Forecast { probing: probes, ..Forecast::default() })
    }
}

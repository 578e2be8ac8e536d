//! Differential grouping (Omidvar, Li, Mei and Yao, 2014).

use lsgo_core::{Evaluator, Partition, Probes, Rng, Stop};

use super::passes::{Verdict, group_in_passes};
use crate::Grouping;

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
        let (bounds, center) = (evaluator.bounds(), evaluator.bounds().center());
        let (mut probes, mut values) = (Probes::new(), Vec::new());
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
}

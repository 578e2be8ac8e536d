//! Dependency identification (Sayed, Essam and Sarker, 2012).

use lsgo_core::memory::Workload;
use lsgo_core::precision::round_off_of_sum;
use lsgo_core::{Evaluator, InputError, Partition, Probes, Rng, Stop};

use crate::forecast::Forecast;
use crate::grouping::with_fixed_variables;
use crate::{Grouping, Traits};

/// Where the constants c₁ and c₂ lie between the bounds. In a box around 0 both are positive.
const LEVELS: [f64; 2] = [0.6, 0.9];

/// Tries random arrangements into m groups of one size, and keeps the one over which the function
/// is most nearly additive.
///
/// With A having c₁ on one group and c₂ elsewhere, and B the reverse, the defect of an arrangement
/// is the sum over the groups of f(all c₁) + f(all c₂) − f(A) − f(B). It costs 2m evaluations.
#[derive(Debug, Clone)]
pub struct DependencyIdentification {
    size: usize,
    tries: usize,
}

impl Default for DependencyIdentification {
    /// Groups of 100, and 1000 tries.
    fn default() -> Self {
        Self { size: 100, tries: 1000 }
    }
}

lsgo_core::settings!(DependencyIdentification {
    /// The variables in a group.
    with_size(size: usize) in 1..;
    /// The most arrangements that are tried. The search ends early at one without a defect.
    with_tries(tries: usize) in 1..;
});

impl DependencyIdentification {
    /// Leaves the best order of the variables in `best`, starting with the one that is there.
    fn search(
        &self,
        best: &mut Vec<usize>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let (lower, upper) = (evaluator.bounds().lower(), evaluator.bounds().upper());
        let [low, high]: [Vec<f64>; 2] = LEVELS.map(|level| {
            lower.iter().zip(upper).map(|(l, &u)| (l + level * (u - l)).min(u)).collect()
        });
        let at_low = evaluator.evaluate(&low)?;
        let at_high = evaluator.evaluate(&high)?;
        let mut order = best.clone();
        let mut least = f64::INFINITY;
        let mut probes = Probes::new();
        let mut values = Vec::new();
        for _ in 0..self.tries {
            let mut defect = 0.0;
            let mut magnitude = 0.0;
            for (base, at_base, other) in [(&high, at_high, &low), (&low, at_low, &high)] {
                probes.clear();
                order
                    .chunks(self.size)
                    .for_each(|group| probes.push(group.iter().map(|&i| (i, other[i]))));
                evaluator.evaluate_probes(base, &probes, &mut values)?;
                defect += values.iter().map(|value| at_base - value).sum::<f64>();
                magnitude += values.iter().map(|value| value.abs()).sum::<f64>();
            }
            if defect.abs() < least {
                least = defect.abs();
                best.clone_from(&order);
                if least <= round_off_of_sum(magnitude) {
                    break;
                }
            }
            rng.shuffle(&mut order);
        }
        Ok(())
    }
}

impl Grouping for DependencyIdentification {
    fn traits(&self) -> Traits {
        Traits::default().sized()
    }

    fn partition(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Partition, Stop> {
        let mut order = evaluator.bounds().free_variables();
        if order.len() > self.size && self.size > 1 {
            // If the run stops, the best arrangement so far stands.
            let _ = self.search(&mut order, evaluator, rng);
        }
        with_fixed_variables(evaluator, order.chunks(self.size).map(<[usize]>::to_vec))
    }

    fn forecast<'a>(
        &'a self,
        workload: &Workload<'a>,
        _: usize,
    ) -> Result<Forecast<'a>, InputError> {
        Ok(Forecast::chunks(workload.free_variables, self.size))
    }
}

//! CCFR (Yang, Omidvar, Li, Li, Cai, Kazimipour and Yao, 2017).

use lsgo_core::ndarray::{Array1, Axis};
use lsgo_core::{Configurable, Population, Stop, index_of_min};

use crate::{Cycle, Scheduler};

/// CCFR: a group's contribution is the mean of its last one and its latest gain, and 0 once its
/// population has stagnated. A cycle gives each group a phase, and then always the leader, until all
/// contributions are equal.
///
/// Where the optimizer shows no population, a phase without a gain counts as stagnation.
#[derive(Debug, Clone, Default)]
pub struct Ccfr {
    /// Negated, so that the leader has the lowest.
    contributions: Vec<f64>,
    watches: Vec<Watch>,
}

/// For how many generations each coordinate's mean and deviation have stayed as they are.
#[derive(Debug, Clone, Default)]
struct Watch {
    moments: Option<[Array1<f64>; 2]>,
    unchanged: usize,
}

impl Watch {
    fn is_stagnant(&mut self, population: &Population) -> bool {
        let moments = Some([
            population.members().sum_axis(Axis(0)),
            population.members().var_axis(Axis(0), 0.0),
        ]);
        self.unchanged = if moments == self.moments { self.unchanged + 1 } else { 0 };
        self.moments = moments;
        self.unchanged >= population.dimension()
    }
}

impl Configurable for Ccfr {}

impl Ccfr {
    fn optimize(&mut self, group: usize, cycle: &mut Cycle<'_, '_>) -> Result<(), Stop> {
        let mut is_stagnant = None;
        let gain = cycle.optimize_until(group, |population| {
            *is_stagnant.insert(self.watches[group].is_stagnant(population))
        })?;
        let contribution = &mut self.contributions[group];
        *contribution =
            if is_stagnant.unwrap_or(gain == 0.0) { 0.0 } else { contribution.midpoint(-gain) };
        Ok(())
    }
}

impl Scheduler for Ccfr {
    fn cycle(&mut self, cycle: &mut Cycle<'_, '_>) -> Result<(), Stop> {
        self.contributions.resize(cycle.groups(), 0.0);
        self.watches = vec![Watch::default(); cycle.groups()];
        (0..cycle.groups()).try_for_each(|group| self.optimize(group, cycle))?;
        while self.contributions.iter().any(|&contribution| contribution != self.contributions[0]) {
            self.optimize(index_of_min(&self.contributions), cycle)?;
        }
        Ok(())
    }
}

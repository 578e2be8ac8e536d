//! The adaptive variable partitioning of CCEA-AVP (Ray and Yao, 2009).

use lsgo_core::memory::{Need, Workload};
use lsgo_core::ndarray::{Array2, Axis};
use lsgo_core::{Context, Evaluator, InputError, Partition, Population, Rng, Stop};

use crate::forecast::Forecast;
use crate::grouping::with_fixed_variables;
use crate::{Grouping, Traits};

/// Groups by Pearson's correlation over the better half of the population, which sees only linear
/// dependence.
///
/// In each cycle a variable takes all unassigned ones that are correlated with it. Those that are
/// left over share one last group.
#[derive(Debug, Clone)]
pub struct Correlation {
    threshold: f64,
    max_groups: usize,
    warm_up: usize,
    cycles: usize,
}

impl Default for Correlation {
    /// A threshold of 0.6, at most 10 groups, and 5 cycles of warm-up.
    fn default() -> Self {
        Self { threshold: 0.6, max_groups: 10, warm_up: 5, cycles: 0 }
    }
}

lsgo_core::settings!(Correlation {
    /// The magnitude of a correlation above which variables share a group.
    with_threshold(threshold: f64) in 0.0..=1.0;
    /// The most groups.
    with_max_groups(max_groups: usize) in 1..;
    /// The first cycles, in which all variables form one group.
    with_warm_up(warm_up: usize) in 0..;
});

/// A row for each variable, centered and of length 1 over the better half of the members. The
/// product of two rows is their correlation, or NaN if one does not vary.
fn standardize(population: &Population, values: &[f64]) -> Array2<f64> {
    let mut ranking: Vec<usize> = (0..values.len()).collect();
    ranking.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    let better_half = population.members().select(Axis(0), &ranking[..values.len().div_ceil(2)]);
    let mut rows = better_half.t().as_standard_layout().into_owned();
    for mut row in rows.rows_mut() {
        row -= row.sum() / row.len() as f64;
        row /= row.dot(&row).sqrt();
    }
    rows
}

impl Grouping for Correlation {
    fn traits(&self) -> Traits {
        Traits::default().dynamic()
    }

    fn partition(&mut self, evaluator: &mut Evaluator<'_>, _: &mut Rng) -> Result<Partition, Stop> {
        with_fixed_variables(evaluator, [evaluator.bounds().free_variables()])
    }

    fn regroup(
        &mut self,
        _: &Context,
        population: &Population,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Partition, Stop> {
        self.cycles += 1;
        if self.cycles <= self.warm_up {
            return self.partition(evaluator, rng);
        }
        let mut values = population.values().to_vec();
        if values.is_empty() {
            evaluator.evaluate_points(population.members(), &mut values)?;
        }
        // The better half of the members, and its transpose.
        evaluator.reserve_memory(Need::matrix(population.size(), population.dimension()))?;
        let rows = standardize(population, &values);
        let mut unassigned = evaluator.bounds().free_variables();
        let mut groups = Vec::new();
        let mut left_over = Vec::new();
        unassigned.reverse();
        while groups.len() + 1 < self.max_groups
            && let Some(first) = unassigned.pop()
        {
            let is_partner =
                |other: &mut usize| rows.row(first).dot(&rows.row(*other)).abs() > self.threshold;
            let group: Vec<usize> = unassigned.extract_if(.., is_partner).chain([first]).collect();
            if group.len() > 1 { groups.push(group) } else { left_over.push(first) }
        }
        left_over.append(&mut unassigned);
        with_fixed_variables(evaluator, groups.into_iter().chain([left_over]))
    }

    fn forecast<'a>(
        &'a self,
        workload: &Workload<'a>,
        _: usize,
    ) -> Result<Forecast<'a>, InputError> {
        if self.warm_up == 0 {
            return Ok(Forecast::default());
        }
        Ok(Forecast::chunks(workload.free_variables, workload.free_variables.max(1)))
    }
}

//! Delta grouping (Omidvar, Li and Yao, 2010).

use lsgo_core::memory::{Need, Workload};
use lsgo_core::ndarray::Array2;
use lsgo_core::{Context, Evaluator, InputError, Partition, Population, Rng, Stop};

use crate::forecast::Forecast;
use crate::{Grouping, Sizes, Traits};

/// Variables that interact can take only small steps. So each cycle sorts the variables by how far
/// the members moved along them in the cycle before, least first, and cuts that order into groups.
#[derive(Debug, Clone, Default)]
pub struct Delta {
    sizes: Sizes,
    previous: Array2<f64>,
}

lsgo_core::settings!(Delta {} parts { sizes });

impl Delta {
    /// Delta grouping into groups of the given `sizes`.
    pub fn new(sizes: Sizes) -> Self {
        Self { sizes, ..Self::default() }
    }

    /// The sum over the members of each variable's absolute change since the last call.
    fn movements(&mut self, population: &Population) -> Vec<f64> {
        if self.previous.dim() != population.members().dim() {
            self.previous = population.members().to_owned();
        }
        let mut movements = vec![0.0; population.dimension()];
        for (index, previous) in self.previous.rows_mut().into_iter().enumerate() {
            let previous = previous.into_slice().expect("rows are contiguous");
            for ((movement, old), &new) in
                movements.iter_mut().zip(previous).zip(population.member(index))
            {
                *movement += (new - std::mem::replace(old, new)).abs();
            }
        }
        movements
    }
}

impl Grouping for Delta {
    fn traits(&self) -> Traits {
        Traits::default().dynamic().sized()
    }

    fn partition(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Partition, Stop> {
        self.sizes.cut(&evaluator.bounds().free_variables(), None, evaluator, rng)
    }

    fn regroup(
        &mut self,
        context: &Context,
        population: &Population,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Partition, Stop> {
        let movements = self.movements(population);
        let mut order = evaluator.bounds().free_variables();
        order.sort_by(|&a, &b| movements[a].total_cmp(&movements[b]));
        self.sizes.cut(&order, Some(context.value()), evaluator, rng)
    }

    fn forecast<'a>(
        &'a self,
        workload: &Workload<'a>,
        members: usize,
    ) -> Result<Forecast<'a>, InputError> {
        let regroups = workload.evaluations >= members as u64;
        let previous =
            Need::matrix(members, workload.bounds.dimension()).times(u64::from(regroups));
        let forecast = Forecast::chunks(workload.free_variables, self.sizes.smallest());
        Ok(Forecast { kept: previous, ..forecast })
    }
}

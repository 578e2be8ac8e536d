//! Random grouping (Yang, Tang and Yao, 2008).

use lsgo_core::memory::Workload;
use lsgo_core::{Context, Evaluator, InputError, Partition, Population, Rng, Stop};

use crate::forecast::Forecast;
use crate::{Grouping, Sizes, Traits};

/// New random groups in every cycle, so that any few variables meet now and then: see
/// [`random_grouping_probability`](crate::theory::random_grouping_probability).
#[derive(Debug, Clone, Default)]
pub struct RandomGrouping {
    sizes: Sizes,
}

lsgo_core::settings!(RandomGrouping {} parts { sizes });

impl RandomGrouping {
    /// Random groups of the given `sizes`.
    pub fn new(sizes: Sizes) -> Self {
        Self { sizes }
    }

    fn shuffle(
        &mut self,
        value: Option<f64>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Partition, Stop> {
        let mut order = evaluator.bounds().free_variables();
        rng.shuffle(&mut order);
        self.sizes.cut(&order, value, evaluator, rng)
    }
}

impl Grouping for RandomGrouping {
    fn traits(&self) -> Traits {
        Traits::default().dynamic().sized()
    }

    fn partition(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Partition, Stop> {
        self.shuffle(None, evaluator, rng)
    }

    fn regroup(
        &mut self,
        context: &Context,
        _: &Population,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Partition, Stop> {
        self.shuffle(Some(context.value()), evaluator, rng)
    }

    fn forecast<'a>(
        &'a self,
        workload: &Workload<'a>,
        _: usize,
    ) -> Result<Forecast<'a>, InputError> {
        Ok(Forecast::chunks(workload.free_variables, self.sizes.smallest()))
    }
}

//! The whole numbers that the search works in. Plans are costed from the network's own numbers.

use crate::Network;
use crate::paths::{Graph, Walker};

/// No distance in the table is longer, so that a few can be added in 32 bits.
const LONGEST: f64 = (1 << 29) as f64;

pub(crate) struct Units {
    /// Units of distance in one of cost: 1, unless costs have fractions or are huge.
    pub(super) per_cost: f64,
    /// The capacity has 13 digits, so that decimal demands are exact.
    pub(super) capacity: i64,
    pub(super) demands: Vec<i64>,
}

impl Units {
    pub(crate) fn new(network: &Network, graph: &Graph) -> Self {
        let mut walker = Walker::new(graph);
        walker.explore(network.depot, |_| false);
        let tasks = || (0..network.tasks.len()).map(|task| network.task(task));
        let radius =
            tasks().flat_map(|task| task.ends).map(|end| walker.distance(end)).fold(0.0, f64::max);
        let longest = tasks().map(|task| task.cost).fold(2.0 * radius, f64::max).max(1e-200);
        let is_exact =
            longest <= LONGEST && network.streets.iter().all(|street| street.cost.fract() == 0.0);
        let per_demand = 10_f64.powi(12 - network.capacity.max(1e-200).log10().floor() as i32);
        // Beyond round-off, the capacity is rounded down and the demands are rounded up.
        let capacity = ((network.capacity * per_demand + 0.01).floor() as i64).max(1);
        let demands = tasks()
            .map(|task| ((task.demand * per_demand - 0.01).ceil() as i64).min(capacity))
            .collect();
        Self { per_cost: if is_exact { 1.0 } else { LONGEST / longest }, capacity, demands }
    }

    pub(super) fn distance(&self, cost: f64) -> u32 {
        (cost * self.per_cost + 0.5) as u32
    }
}

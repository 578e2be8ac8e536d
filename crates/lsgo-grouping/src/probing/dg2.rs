//! DG2 (Omidvar, Yang, Mei, Li and Yao, 2017).

use lsgo_core::precision::relative_error_bound;
use lsgo_core::{Components, Configurable, Evaluator, Partition, Rng, Stop};

use super::all_pairs::visit_all_pairs;
use crate::Grouping;
use crate::grouping::from_components;

/// Tests every pair of variables, for 1 + n(n + 1)/2 evaluations, against bounds on the round-off
/// that need no setting. The groups are the connected components.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Dg2;

impl Configurable for Dg2 {}

impl Grouping for Dg2 {
    fn partition(&mut self, evaluator: &mut Evaluator<'_>, _: &mut Rng) -> Result<Partition, Stop> {
        let bounds = evaluator.bounds();
        let mut links = Components::new(evaluator.bounds().dimension())
            .map_err(|error| evaluator.refuse(error))?;
        let mut independent = 0.0;
        let mut interacting = 0.0;
        let mut doubtful = Vec::new();
        let search = visit_all_pairs(
            bounds.lower(),
            &bounds.center(),
            evaluator,
            |(i, j), [neither, first, second, both]| {
                let difference = ((first - neither) - (both - second)).abs();
                let [neither, first, second, both] = [neither, first, second, both].map(f64::abs);
                let least = relative_error_bound(2.0) * (neither + both).max(first + second);
                let most = relative_error_bound((bounds.dimension() as f64).sqrt())
                    * neither.max(first).max(second).max(both);
                if difference <= least || !difference.is_finite() {
                    independent += 1.0;
                } else if difference >= most {
                    interacting += 1.0;
                    links.join(i, j);
                } else if links.first_of(i) != links.first_of(j) {
                    doubtful.push((i, j, (difference - least) / (most - least)));
                }
            },
        );
        // Between its two bounds, a pair's threshold lies nearer to that of the larger class.
        let threshold = interacting / (independent + interacting);
        doubtful
            .into_iter()
            .filter(|pair| pair.2 > threshold)
            .for_each(|(i, j, _)| links.join(i, j));
        from_components(evaluator, links, search.is_ok())
    }
}

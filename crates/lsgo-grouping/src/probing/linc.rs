//! Linkage identification by nonlinearity check for real-coded algorithms (Tezuka, Munetomo and
//! Akama, 2004).

use lsgo_core::{Components, Evaluator, Partition, Rng, Stop};

use super::all_pairs::visit_all_pairs;
use super::passes::Verdict;
use crate::Grouping;
use crate::grouping::from_components;

/// LINC-R: two variables are linked if, at some random point, their random steps do not add up.
/// The groups are the connected components.
///
/// Each point costs 1 + n + n(n − 1)/2 evaluations.
#[derive(Debug, Clone)]
pub struct LincR {
    epsilon: f64,
    points: usize,
}

impl Default for LincR {
    /// ε = 10⁻³, at two points.
    fn default() -> Self {
        Self { epsilon: 1e-3, points: 2 }
    }
}

lsgo_core::settings!(LincR {
    /// The absolute nonlinearity above which variables are linked.
    with_epsilon(epsilon: f64) in 0.0..;
    /// The random points at which every pair is tested.
    with_points(points: usize) in 1..;
});

impl LincR {
    fn link_at_a_point(
        &self,
        links: &mut Components,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let [base, moved] = [(); 2].map(|()| rng.points(1, evaluator.bounds()).row(0).to_vec());
        visit_all_pairs(&base, &moved, evaluator, |(i, j), [neither, first, second, both]| {
            if Verdict::of((both - second) - (first - neither), self.epsilon)
                == Verdict::Interacting
            {
                links.join(i, j);
            }
        })
    }
}

impl Grouping for LincR {
    fn partition(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Partition, Stop> {
        let mut links = Components::new(evaluator.bounds().dimension())
            .map_err(|error| evaluator.refuse(error))?;
        let search =
            (0..self.points).try_for_each(|_| self.link_at_a_point(&mut links, evaluator, rng));
        from_components(evaluator, links, search.is_ok())
    }
}

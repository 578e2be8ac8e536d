//! Linkage identification by nonlinearity check for real-coded algorithms (Tezuka, Munetomo and
//! Akama, 2004).

use lsgo_core::{Components, Evaluator, Partition, Probes, Rng, Stop};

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
        let (free, points) =
            (evaluator.bounds().free_variables(), rng.points(2, evaluator.bounds()));
        let (base, moved) = (points.row(0).to_vec(), |variable| (variable, points[[1, variable]]));
        let (mut probes, mut alone, mut together) = (Probes::new(), Vec::new(), Vec::new());
        let at_base = evaluator.evaluate(&base)?;
        free.iter().for_each(|&i| probes.push([moved(i)]));
        evaluator.evaluate_probes(&base, &probes, &mut alone)?;
        for (i, &first) in free.iter().enumerate().skip(1) {
            probes.clear();
            free[..i].iter().for_each(|&other| probes.push([moved(first), moved(other)]));
            evaluator.evaluate_probes(&base, &probes, &mut together)?;
            for (j, both) in together.iter().enumerate() {
                let nonlinearity = (both - alone[j]) - (alone[i] - at_base);
                if Verdict::of(nonlinearity, self.epsilon) == Verdict::Interacting {
                    links.join(first, free[j]);
                }
            }
        }
        Ok(())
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

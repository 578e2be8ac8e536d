//! Rearranging items that are alike. When two trade places, or one moves to a vacancy, the rest
//! hardly need to give way. So a few evaluations judge what a hop needs a whole descent for.

mod items;
mod relocation;
mod swaps;

use lsgo_core::Rng;
use lsgo_optim::{Batch, Search, Site, Status};

use self::items::Items;
use self::relocation::Relocation;
use self::swaps::Swaps;
use super::{Launch, Launched};

/// Swapping equal items only changes the order of a sum. A gain must be so many times the noise.
const VISIBLE: f64 = 100.0;

/// The search ends after so many moves in a row without a gain.
const PATIENCE: usize = 4;

#[derive(Debug)]
enum Phase {
    Testing(Vec<Items>),
    Swapping(Items, Swaps),
    Relocating(Items, Relocation),
}

/// Keeps to one kind of move while that gains, and then turns to the other.
#[derive(Debug)]
struct Rearrangement {
    phase: Phase,
    /// The value that the move under way must get below.
    goal: Option<f64>,
    failures: usize,
}

/// A guess at the evaluations of a few moves on so many `variables`.
pub(super) fn cost(variables: u64) -> u64 {
    const PER_VARIABLE: u64 = 20;
    PER_VARIABLE * variables
}

pub(super) fn rearrange(site: &Site<'_>, launch: Launch, _: &mut Rng) -> Launched {
    let guesses = Items::guesses(site.dimension());
    if !launch.is_main || guesses.is_empty() {
        return None;
    }
    Some(Box::new(Rearrangement { phase: Phase::Testing(guesses), goal: None, failures: 0 }))
}

impl Search for Rearrangement {
    fn ask(&mut self, site: &Site<'_>, batch: &mut Batch, rng: &mut Rng) {
        self.goal.get_or_insert(site.value() - VISIBLE * site.noise(site.value()));
        match &mut self.phase {
            Phase::Testing(guesses) => items::propose_test(guesses, site, batch, rng),
            Phase::Swapping(_, swaps) => swaps.propose(site, batch),
            Phase::Relocating(_, relocation) => relocation.propose(site, batch, rng),
        }
    }

    fn tell(&mut self, site: &mut Site<'_>, values: &[f64], rng: &mut Rng) -> Status {
        let goal = self.goal.unwrap_or(site.value());
        let (items, is_busy) = match &mut self.phase {
            Phase::Testing(guesses) => {
                let Some(items) = items::choose(guesses, values, site.value()) else {
                    return Status::Converged;
                };
                self.phase = Phase::Swapping(items, Swaps::new(items, rng));
                return Status::Busy;
            }
            Phase::Swapping(items, swaps) => (*items, swaps.learn(values, goal)),
            Phase::Relocating(items, relocation) => (*items, relocation.learn(site, values, goal)),
        };
        if is_busy {
            return Status::Busy;
        }
        self.goal = None;
        let has_gained = site.value() < goal;
        self.failures = if has_gained { 0 } else { self.failures + 1 };
        self.phase = if matches!(self.phase, Phase::Swapping(..)) == has_gained {
            Phase::Swapping(items, Swaps::new(items, rng))
        } else {
            Phase::Relocating(items, Relocation::new(items))
        };
        if self.failures >= PATIENCE { Status::Converged } else { Status::Ready }
    }
}

#[cfg(test)]
mod tests {
    use lsgo_core::{Bounds, Context};
    use lsgo_optim::{Landscape, NoiseLevel, Scales};

    use super::*;

    /// The value at the end of one search from `start` in the unit box, and its evaluations.
    fn rearranged(objective: impl Fn(&[f64]) -> f64, start: Vec<f64>) -> (f64, usize) {
        let variables: Vec<usize> = (0..start.len()).collect();
        let mut landscape = Landscape {
            scales: Scales::of_box(&Bounds::uniform(start.len(), 0.0, 1.0).unwrap()),
            incumbent: Context::new(start.clone(), objective(&start)),
            noise: NoiseLevel::default(),
        };
        let mut site = landscape.site(&variables, false);
        let phase = Phase::Testing(Items::guesses(start.len()));
        let mut search = Rearrangement { phase, goal: None, failures: 0 };
        let mut rng = Rng::new(1);
        let mut evaluations = 0;
        loop {
            let mut batch = Batch::default();
            search.ask(&site, &mut batch, &mut rng);
            let probed = batch.probes().map(|changes| {
                let mut point: Vec<f64> = site.incumbent().collect();
                changes.iter().for_each(|&(j, x)| point[j] = x);
                point
            });
            let points = batch.points().into_outer_iter().map(|point| point.to_vec());
            let values: Vec<f64> = points.chain(probed).map(|point| objective(&point)).collect();
            evaluations += values.len();
            site.offer(batch.points(), &values);
            if search.tell(&mut site, &values, &mut rng) == Status::Converged {
                return (site.value(), evaluations);
            }
        }
    }

    /// Wells at 0.025, 0.075 and so on, which hold one item each.
    fn wells(x: &[f64]) -> f64 {
        let depth = |x: &f64| (40.0 * std::f64::consts::PI * x).cos() + 1.0;
        let shares_well = |j: usize| x[..j].iter().any(|other| (other - x[j]).abs() < 0.04);
        x.iter().map(depth).sum::<f64>()
            + 10.0 * (0..x.len()).filter(|&j| shares_well(j)).count() as f64
    }

    #[test]
    fn swaps_sort_items_that_differ_a_little() {
        // By the rearrangement inequality, the heaviest belongs in the first well.
        let load = |x: &[f64]| (0..).zip(x).map(|(j, x)| 1e-3 * f64::from(j) * x).sum::<f64>();
        let ascending: Vec<f64> = (0..20).map(|j| 0.025 + 0.05 * f64::from(j)).collect();
        let descending: Vec<f64> = ascending.iter().rev().copied().collect();
        let span = load(&ascending) - load(&descending);
        let (value, _) = rearranged(|x| wells(x) + load(x), ascending);
        assert!(value - load(&descending) < 0.01 * span, "{value}");
    }

    #[test]
    fn an_item_moves_to_a_better_vacancy() {
        // One item is in the last well, and the first is free.
        let places = (1..19).map(|j| 0.025 + 0.05 * f64::from(j));
        let start: Vec<f64> = places.chain([0.975]).collect();
        let objective = |x: &[f64]| wells(x) + x.iter().sum::<f64>();
        let (value, _) = rearranged(objective, start.clone());
        assert!(value < objective(&start) - 0.9, "{value}");
    }

    #[test]
    fn variables_that_are_no_items_cost_only_the_test() {
        let start: Vec<f64> = (0..30).map(|j| (f64::from(j) * 0.37).fract()).collect();
        let bowl = |x: &[f64]| x.iter().zip(&start).map(|(x, best)| (x - best).powi(2)).sum();
        assert_eq!(rearranged(bowl, start.clone()), (0.0, 120));
    }
}

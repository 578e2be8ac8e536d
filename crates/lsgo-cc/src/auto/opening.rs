//! The first incumbent: the user's start, or else the best of a few random points.

use lsgo_core::{Context, Evaluator, Rng, Stage, Stop, index_of_min};
use lsgo_optim::{Batch, Landscape, NoiseLevel, Scales};

use super::mechanisms::Mechanisms;
use super::objective::Objective;

/// Points are drawn in boxes around the middle with these shares of the region. The middle itself is
/// often a saddle or a singularity.
const SHARES: [f64; 4] = [0.05, 0.2, 0.5, 1.0];
const POINTS: usize = 16;

/// While no point has a value, open regions are doubled in each round, and begin anew after so many.
const MAX_DOUBLINGS: usize = 64;

/// What open variables take their scales from: the start, or else the point of the box nearest to 0.
pub(super) fn anchor(evaluator: &Evaluator<'_>) -> Vec<f64> {
    let limits = evaluator.bounds().lower().iter().zip(evaluator.bounds().upper());
    let nearest_zero = || limits.map(|(&lower, &upper)| 0f64.clamp(lower, upper)).collect();
    evaluator.start().map_or_else(nearest_zero, <[f64]>::to_vec)
}

/// A point and its value, or none if there has been no value by the `deadline`.
pub(super) fn open<'a, 'p>(
    evaluator: &'a mut Evaluator<'p>,
    mechanisms: Mechanisms,
    deadline: u64,
    rng: &mut Rng,
) -> Result<Option<Objective<'a, 'p>>, Stop> {
    evaluator.enter(Stage::Initializing);
    let bounds = evaluator.bounds();
    let start = evaluator.start().map(<[f64]>::to_vec);
    let anchor = anchor(evaluator);
    let scales = Scales::around(&anchor, bounds);
    let incumbent = Context::new(anchor, f64::INFINITY);
    let landscape = Landscape { incumbent, scales, noise: NoiseLevel::default() };
    let mut objective = Objective::new(evaluator, landscape, mechanisms);

    let all: Vec<usize> = (0..bounds.dimension()).collect();
    let mut batch = Batch::default();
    let mut values = Vec::new();
    for round in usize::from(start.is_none()).. {
        batch.clear();
        match (round, &start) {
            (0, Some(start)) => batch.push_point(start.iter().copied()),
            _ => draw(round, &objective, &mut batch, rng),
        }
        objective.evaluate_raw(&batch, &mut values)?;
        if values[index_of_min(&values)] < f64::INFINITY {
            break;
        }
        if objective.evaluations() >= deadline {
            return Ok(None);
        }
    }
    let landscape = &mut objective.landscape;
    landscape.site(&all, false).offer(batch.points(), &values);
    landscape.scales.follow(&all, landscape.incumbent.point());
    objective.calls.evaluator.enter(Stage::Optimizing);
    Ok(Some(objective))
}

/// Rounds after the first, which are needed only while no point has a value, look more widely.
fn draw(round: usize, objective: &Objective<'_, '_>, batch: &mut Batch, rng: &mut Rng) {
    let scales = &objective.landscape.scales;
    let bounds = objective.bounds();
    let shares = if round == 1 { SHARES } else { [1.0, 1.0, 1.0, rng.uniform()] };
    let widening = 2f64.powi(((round - 1) % MAX_DOUBLINGS) as i32);
    for (index, share) in shares.into_iter().cycle().take(POINTS).enumerate() {
        // A huge range may be meant as it is, so the last points are from all of it, or from ever more.
        let is_whole = index + SHARES.len() >= POINTS;
        batch.push_point((0..bounds.dimension()).map(|j| {
            let is_closed = (bounds.upper()[j] - bounds.lower()[j]).is_finite();
            let (lower, upper) = scales.bounds(j);
            let (low, high) = if is_whole && is_closed { (lower, upper) } else { scales.region(j) };
            let widening = if is_whole && !is_closed { widening } else { 1.0 };
            let offset = widening * share * (rng.uniform() - 0.5) * (high - low);
            (low.midpoint(high) + offset).clamp(lower, upper)
        }));
    }
}

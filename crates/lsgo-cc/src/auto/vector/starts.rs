//! Where descents begin.

use lsgo_core::{Context, Evaluator, Rng, Stop};
use lsgo_optim::vector::{Model, Sample, meet_linear_constraints};
use lsgo_optim::{Landscape, NoiseLevel};

use crate::auto::methods::hop;

/// A start that fails is replaced by random points, up to so many.
const MAX_DRAWS: usize = 30;

/// Those are drawn around the middle in these shares of the region, in turn. The middle itself is often
/// a saddle or a singularity.
const SHARES: [f64; 3] = [0.3, 1.0, 0.05];

/// An infeasible start is moved by this share of the variables' sizes. Users' starts are often symmetric,
/// such as a straight line, where no slope tells which way the constraints can be met.
const JITTER: f64 = 1e-3;

/// The chances that a hop starts anywhere in the region, and else that it throws only some variables.
const ANYWHERE: f64 = 0.25;
const THROW: f64 = 0.3;

/// A box is often far wider than its basins. So a shake is shortened with this chance, to that share at most.
const SHORTENED: f64 = 0.5;
const SHORTEST: f64 = 0.1;

/// A descent needs constraint values. It needs a value too, unless a constraint explains why there is none.
fn is_usable(sample: &Sample, model: &Model) -> bool {
    let violation = model.space.violation(sample);
    violation.is_finite() && (sample.value.is_finite() || violation > 0.0)
}

/// The sample nearest to `x` that meets the linear constraints, if a descent can begin there.
pub(super) fn at(
    x: Vec<f64>,
    model: &mut Model,
    evaluator: &mut Evaluator<'_>,
) -> Result<Option<Sample>, Stop> {
    let x = meet_linear_constraints(x, model, evaluator);
    let sample = model.space.sample(x, evaluator)?;
    Ok(is_usable(&sample, model).then_some(sample))
}

/// The user's start, or else a random point.
pub(super) fn first(
    model: &mut Model,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
) -> Result<Option<Sample>, Stop> {
    let start = evaluator.start().map(|start| model.space.restrict(start));
    // It is tried twice, since a failure may pass.
    let mut given = [start.clone(), start].into_iter().flatten();
    for share in SHARES.into_iter().cycle().take(MAX_DRAWS) {
        let x = given.next().unwrap_or_else(|| draw(share, model, rng));
        match at(x, model, evaluator)? {
            Some(sample) if model.space.violation(&sample) > 0.0 => {
                let beside = at(model.displace(&sample.x, JITTER, rng), model, evaluator)?;
                return Ok(beside.or(Some(sample)));
            }
            Some(sample) => return Ok(Some(sample)),
            None => {}
        }
    }
    Ok(None)
}

fn draw(share: f64, model: &Model, rng: &mut Rng) -> Vec<f64> {
    let coordinate = |&variable: &usize| {
        let (lower, upper) = model.space.scales.region(variable);
        (lower.midpoint(upper) + share * (rng.uniform() - 0.5) * (upper - lower))
            .clamp(lower, upper)
    };
    model.space.free.iter().map(coordinate).collect()
}

/// The start of a hop from the `best` full point.
pub(super) fn hop_from(best: &[f64], model: &Model, rng: &mut Rng) -> Vec<f64> {
    if rng.chance(ANYWHERE) {
        return draw(1.0, model, rng);
    }
    let mut landscape = Landscape {
        incumbent: Context::new(best, 0.0),
        scales: model.space.scales.clone(),
        noise: NoiseLevel::default(),
    };
    let site = landscape.site(&model.space.free, false);
    if rng.chance(THROW) {
        return hop::throw(&site, rng);
    }
    let share = if rng.chance(SHORTENED) { SHORTEST.powf(rng.uniform()) } else { 1.0 };
    let shaken = hop::shake(&site, rng).into_iter().zip(site.incumbent());
    shaken
        .map(|(there, here)| {
            (here + share * (there - here)).clamp(here.min(there), here.max(there))
        })
        .collect()
}

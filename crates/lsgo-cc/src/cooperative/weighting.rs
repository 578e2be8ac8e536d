//! DECC-G's adaptive weighting (Yang, Tang and Yao, 2008): one factor for each group of a point,
//! searched by classic DE.

use lsgo_core::ndarray::ArrayView2;
use lsgo_core::{Bounds, Context, Evaluator, InputError, Optimizer, Population, Rng, Stop};
use lsgo_optim::{ClassicDe, Forcing, run_generations};

/// The sets of weights in a generation.
pub(super) const WEIGHTS: usize = 100;

/// Weights the context, the worst member and a random one. A better result replaces its source.
pub(super) fn apply_weighting(
    generations: usize,
    groups: &[Vec<usize>],
    whole: &mut Population,
    context: &mut Context,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
) -> Result<(), Stop> {
    improve(context, generations, groups, evaluator, rng)?;
    for member in [whole.worst(), rng.below(whole.size())] {
        let mut source = Context::new(whole.member(member), whole.values()[member]);
        improve(&mut source, generations, groups, evaluator, rng)?;
        whole.replace(member, source.point(), source.value());
        context.offer(source.point(), source.value());
    }
    Ok(())
}

fn improve(
    source: &mut Context,
    generations: usize,
    groups: &[Vec<usize>],
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
) -> Result<(), Stop> {
    let Ok(range) = weight_range(source.point(), groups, evaluator.bounds()) else { return Ok(()) };
    let optimizer = ClassicDe::default()
        .with_population(WEIGHTS)
        .and_then(|de| de.with_forcing(Forcing::Never));
    let mut optimizer = optimizer.map_err(|error| evaluator.refuse(error))?;
    let original = source.point().to_vec();
    let mut points = Population::new(0);
    let mut evaluate =
        |evaluator: &mut Evaluator<'_>, weights: ArrayView2<'_, f64>, values: &mut Vec<f64>| {
            let (lower, upper) = (evaluator.bounds().lower(), evaluator.bounds().upper());
            points.reshape(weights.nrows(), original.len());
            for (index, weights) in weights.rows().into_iter().enumerate() {
                let point = points.member_mut(index);
                point.copy_from_slice(&original);
                for (group, weight) in groups.iter().zip(weights) {
                    group.iter().for_each(|&j| {
                        point[j] = (weight * original[j]).max(lower[j]).min(upper[j])
                    });
                }
            }
            points.evaluate_points(evaluator)?;
            source.offer(points.member(points.best()), points.values()[points.best()]);
            points.values().clone_into(values);
            Ok(())
        };
    let mut best_weights = Context::new(range.center(), f64::INFINITY);
    let mut space = evaluator.derived_space(&range, &mut best_weights, &mut evaluate)?;
    space.overhead(|space| optimizer.begin_phase(space, rng))?;
    run_generations(&mut optimizer, generations, &mut space, rng)
}

/// The weights that keep each group of `point` in the box, with 1 in place of a coordinate of 0.
fn weight_range(
    point: &[f64],
    groups: &[Vec<usize>],
    bounds: &Bounds,
) -> Result<Bounds, InputError> {
    let range = |group: &Vec<usize>| {
        group.iter().fold((f64::MIN, f64::MAX), |(least, most), &j| {
            let x = if point[j] == 0.0 { 1.0 } else { point[j] };
            let (a, b) = (bounds.lower()[j] / x, bounds.upper()[j] / x);
            (least.max(a.min(b)), most.min(a.max(b)))
        })
    };
    let (lower, upper): (Vec<_>, Vec<_>) = groups.iter().map(range).unzip();
    Bounds::new(lower, upper)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_groups_range_is_the_intersection_over_its_variables() {
        let (bounds, groups) = (Bounds::uniform(3, -4.0, 8.0).unwrap(), [vec![0, 1], vec![2]]);
        let range = weight_range(&[2.0, -1.0, 0.0], &groups, &bounds).unwrap();
        assert_eq!((range.lower(), range.upper()), (&[-2.0, -4.0][..], &[4.0, 8.0][..]));
    }
}

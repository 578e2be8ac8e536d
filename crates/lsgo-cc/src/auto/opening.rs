//! The first evaluations: a starting point, and whether the objective is noisy.

use lsgo_core::{Context, Evaluator, Population, Rng, Stage, Stop};
use lsgo_optim::{Descent, EvolutionStrategy, search_alone};

use super::trial::{fitting, model_for};

/// Points are drawn in boxes around the center with these shares of the whole. The center itself is
/// often a saddle or a singularity.
const SHARES: [f64; 4] = [0.05, 0.2, 0.5, 1.0];
const POINTS: usize = 16;

/// How many more times the best point is evaluated.
const REPEATS: usize = 3;

/// Noise above this share of the differences between points rules out difference methods.
const TOLERABLE_NOISE: f64 = 1e-7;

pub(super) struct Opening {
    pub(super) context: Context,
    /// The spread of repeated values, as a share of the value.
    pub(super) relative_noise: f64,
    pub(super) is_noisy: bool,
}

fn spread(values: &[f64]) -> f64 {
    let finite = || values.iter().copied().filter(|value| value.is_finite());
    (finite().fold(f64::MIN, f64::max) - finite().fold(f64::MAX, f64::min)).max(0.0)
}

impl Opening {
    /// Nothing can be learned before some point has a value, so it draws until one has, or gives up
    /// at the `deadline`.
    pub(super) fn play(
        deadline: u64,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Option<Self>, Stop> {
        evaluator.enter(Stage::Initializing);
        let (bounds, center) = (evaluator.bounds(), evaluator.bounds().center());
        let (mut points, mut shares) = (Population::new(POINTS), SHARES);
        // The user's starting point is the first member.
        let given = usize::from(evaluator.start().is_some());
        let (point, value) = loop {
            points.draw_points(evaluator, rng)?;
            for (index, share) in (0..POINTS).zip(shares.iter().cycle()).skip(given) {
                let point = points.member_mut(index);
                rng.fill_point(point, bounds);
                (0..point.len()).for_each(|j| {
                    point[j] = (center[j] + share * (point[j] - center[j]))
                        .clamp(bounds.lower()[j], bounds.upper()[j])
                });
            }
            points.evaluate_points(evaluator)?;
            match evaluator.best().filter(|best| best.1 < f64::INFINITY) {
                _ if given == 1 && points.values()[0].is_finite() => {
                    break (points.member(0).to_vec(), points.values()[0]);
                }
                Some((point, value)) => break (point.to_vec(), value),
                None if evaluator.evaluations() >= deadline => return Ok(None),
                None => shares = [1.0, 1.0, 1.0, rng.uniform()],
            }
        };
        let differences = spread(points.values()).min(value.abs().max(points.values()[0] - value));
        points.reshape(REPEATS, point.len());
        (0..REPEATS).for_each(|index| points.member_mut(index).copy_from_slice(&point));
        points.evaluate_points(evaluator)?;
        let noise = spread(&[points.values(), &[value]].concat());
        evaluator.enter(Stage::Optimizing);
        let relative_noise = if noise > 0.0 { (noise / value.abs()).min(1.0) } else { 0.0 };
        Ok(Some(Self {
            context: Context::new(point, value),
            relative_noise,
            is_noisy: noise > TOLERABLE_NOISE * differences,
        }))
    }

    /// An evolution strategy averages noise out, since it only ranks and moves by many samples.
    pub(super) fn search_through_noise(
        &self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let remark = "the objective is noisy, so all variables were searched together by an evolution strategy";
        evaluator.findings().remarks.push(remark.to_owned());
        let free = evaluator.bounds().free_variables();
        // The budget should last for 100 generations per variable.
        let affordable = evaluator.budget() / (100 * (10 + free.len() as u64));
        let samples =
            EvolutionStrategy::usual_population(free.len()).max(affordable.min(100) as usize);
        let strategy = EvolutionStrategy::default()
            .with_model(model_for(free.len(), evaluator.budget(), 1).0)
            .and_then(|strategy| strategy.with_population(fitting(samples, free.len())));
        let mut strategy = strategy.map_err(|error| evaluator.refuse(error))?;
        strategy.start_at(
            &free.iter().map(|&variable| self.context.point()[variable]).collect::<Vec<_>>(),
            0.2,
        );
        search_alone(&mut strategy, evaluator, rng)
    }
}

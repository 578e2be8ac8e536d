//! One restart: a search apart from the context, which moves the context only if it does better.

use lsgo_core::{Context, Evaluator, InputError, Rng, Stop, Subspace};
use lsgo_optim::{Descent, EvolutionStrategy, Model, run_evaluations};

use super::group::gradient_search;
use super::scale::phase_length;

/// The largest group whose whole covariance or Hessian is learned.
pub(super) const MAX_FULL: usize = 256;

const DIAGONAL: (Model, &str) = (Model::Diagonal, "sep-cma-es");

/// The most numbers in one generation of a strategy, which keeps three copies of them.
const MAX_GENERATION: usize = 8_000_000;

/// A whole covariance takes so many evaluations for each of its entries to learn.
const LEARNING_COST: u64 = 10;

/// Every so many wide searches start afresh, nearer to the center and with longer steps.
const AFRESH: usize = 4;

/// A wide search learns its shape this slowly, so that it follows the trend and not the ripples.
const WIDE_LEARNING: f64 = 0.05;

/// A search that leads is ended when its outlook is below this share of its gain.
const RESOLVED: f64 = 1e-2;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// A strategy with long steps and ever more samples, which sees through many small basins.
    Wide,
    /// A gradient descent after some variables were thrown elsewhere, for few or irregular basins.
    Hop,
    /// A strategy with short steps, for kinks and ripples that stop a gradient.
    Near,
    /// Scans along the principal axes, for basins that lie in rows.
    Principal,
}

/// The next restart on a group.
#[derive(Debug, Clone, Copy)]
pub(super) struct Plan {
    pub(super) kind: Kind,
    /// How many of its kind there have been.
    pub(super) attempt: usize,
    /// The samples of a wide search, and the evaluations within which it should end.
    pub(super) samples: usize,
    pub(super) allowance: u64,
    pub(super) is_separable: bool,
    /// At 1 a hop may be of any length, and toward 0 it goes far in all variables.
    pub(super) caution: f64,
}

/// How a restart has done.
#[derive(Debug, Clone, Copy)]
pub(super) struct Report {
    pub(super) kind: Kind,
    pub(super) samples: usize,
    pub(super) cost: u64,
    /// How far it has lowered the context, and how far it stands above it.
    pub(super) gain: f64,
    pub(super) gap: f64,
}

impl Report {
    pub(super) fn new(kind: Kind) -> Self {
        Self { kind, samples: 0, cost: 0, gain: 0.0, gap: 0.0 }
    }
}

#[derive(Debug)]
pub(super) struct Trial {
    pub(super) name: &'static str,
    pub(super) search: Box<dyn Descent>,
    pub(super) variables: Vec<usize>,
    pub(super) report: Report,
    pub(super) widest_gap: f64,
}

/// The model and its name for a strategy's `attempt`. Where the `allowance` is too short for a whole
/// covariance, both cheap ones are tried in turn.
pub(super) fn model_for(variables: usize, allowance: u64, attempt: usize) -> (Model, &'static str) {
    let can_learn = variables <= MAX_FULL
        && LEARNING_COST * (variables * variables) as u64 <= allowance.max(10_000);
    match (can_learn, attempt % 2) {
        (true, _) => (Model::Full, "cma-es"),
        (false, 0) => (Model::LimitedMemory, "lm-ma-es"),
        (false, _) => DIAGONAL,
    }
}

/// As many of the `samples` as fit in memory.
pub(super) fn fitting(samples: usize, variables: usize) -> usize {
    samples.min(MAX_GENERATION / variables.max(1))
}

impl Trial {
    pub(super) fn launch(
        Plan { kind, attempt, samples, allowance, is_separable, caution }: Plan,
        space: &Subspace<'_>,
        rng: &mut Rng,
    ) -> Result<Self, InputError> {
        let (n, mut point) = (space.dimension(), space.incumbent().collect::<Vec<_>>());
        let (model, name) = if is_separable { DIAGONAL } else { model_for(n, allowance, attempt) };
        let strategy = EvolutionStrategy::default().with_model(model)?;
        let (name, mut search, step): (_, Box<dyn Descent>, _) = match kind {
            Kind::Wide => {
                let is_afresh = attempt.is_multiple_of(AFRESH);
                if is_afresh {
                    point
                        .iter_mut()
                        .zip(space.bounds().center())
                        .for_each(|(x, center)| *x = x.midpoint(center));
                }
                let strategy = strategy
                    .with_population(fitting(samples, n))?
                    .with_learning_limit(WIDE_LEARNING)?;
                (name, Box::new(strategy), if is_afresh { 0.25 } else { 0.1 })
            }
            Kind::Near => {
                let samples =
                    EvolutionStrategy::usual_population(n) << rng.below(1 + attempt.min(2));
                (
                    name,
                    Box::new(strategy.with_population(fitting(samples, n))?),
                    0.05 * 0.01f64.powf(rng.uniform()),
                )
            }
            Kind::Hop | Kind::Principal => {
                throw(&mut point, caution, space, rng);
                ("lbfgs", Box::new(gradient_search(n)?), 0.02)
            }
        };
        search.start_at(&point, step);
        Ok(Self {
            name,
            search,
            variables: space.variables().to_vec(),
            widest_gap: 0.0,
            report: Report { samples, ..Report::new(kind) },
        })
    }

    /// One phase, on variables that are a whole group or only some tiles.
    pub(super) fn advance(
        &mut self,
        is_whole: bool,
        context: &mut Context,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let (search, length) = (&mut *self.search, phase_length(self.variables.len(), evaluator));
        let mut space = evaluator.subspace(&self.variables, context)?;
        // Only a whole group is sure not to depend on what the descents have moved meanwhile.
        if is_whole {
            search.resume(&mut space, rng)?
        } else {
            search.begin_phase(&mut space, rng)?
        }
        run_evaluations(search, length, |search| search.has_converged(), &mut space, rng)?;
        self.report.gap = search.value() - space.context().value();
        self.widest_gap = self.widest_gap.max(self.report.gap);
        Ok(())
    }

    /// Whether it cannot catch up with the context, or leads and has little left to gain.
    pub(super) fn has_ended(&self, negligible: f64) -> bool {
        let (outlook, Report { gain, gap, .. }) = (self.search.outlook(), self.report);
        self.search.has_converged() || outlook < gap.max(RESOLVED * gain) || outlook <= negligible
    }
}

/// Moves a few variables far, or all of them a little, or anything between.
fn throw(point: &mut [f64], caution: f64, space: &Subspace<'_>, rng: &mut Rng) {
    let (n, breadth) = (point.len(), 1.0 - caution * rng.uniform());
    let (count, deviation) =
        ((n as f64).powf(breadth).round(), 0.4 * 0.03f64.powf(caution * breadth * rng.uniform()));
    // Variables that stand next to each other often describe one thing.
    let (first, is_together) = (rng.below(n), rng.chance(0.5));
    for (j, x) in point.iter_mut().enumerate() {
        if if is_together {
            (j + n - first) % n < count as usize
        } else {
            j == first || rng.chance(count / n as f64)
        } {
            let (lower, upper) = (space.bounds().lower()[j], space.bounds().upper()[j]);
            let moved = rng.normal(*x, deviation * (upper - lower));
            *x = if (lower..=upper).contains(&moved) {
                moved
            } else {
                (lower + rng.uniform() * (upper - lower)).min(upper)
            };
        }
    }
}

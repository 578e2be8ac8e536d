//! The optimizers of a cooperative run, and the members that they work on.

use lsgo_core::{Context, Evaluator, InputError, Optimizer, Population, Rng, Stop};

use super::{Cooperative, Populations};

pub(super) enum Workers {
    PerGroup(Vec<Box<dyn Optimizer>>),
    Shared { optimizer: Box<dyn Optimizer>, whole: Population },
}

impl Workers {
    pub(super) fn new(settings: &Cooperative) -> Result<Self, InputError> {
        let mut optimizer = settings.optimizer.clone();
        match (settings.populations, optimizer.population()) {
            (Populations::PerGroup, _) => Ok(Self::PerGroup(vec![optimizer])),
            (Populations::Shared, Some(population)) => {
                Ok(Self::Shared { whole: Population::new(population.size()), optimizer })
            }
            (Populations::Shared, None) => Err(InputError::Incompatible {
                part: "a shared population",
                needs: "an optimizer that can take over members between phases",
            }),
        }
    }

    /// Gets ready for so many `groups`, and returns the first context.
    pub(super) fn start(
        &mut self,
        groups: usize,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Context, Stop> {
        match self {
            Self::PerGroup(optimizers) => {
                optimizers.resize(groups, optimizers[0].clone());
                let mut context = best_of_new(&mut Population::new(1), evaluator, rng)?;
                if let Some((point, value)) = evaluator.best() {
                    context.offer(point, value);
                }
                Ok(context)
            }
            Self::Shared { whole, .. } => best_of_new(whole, evaluator, rng),
        }
    }

    /// Runs `phase` with the optimizer of `group`, which holds the members for its `variables`.
    pub(super) fn work_on(
        &mut self,
        group: usize,
        variables: &[usize],
        phase: impl FnOnce(&mut dyn Optimizer) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        match self {
            Self::PerGroup(optimizers) => phase(&mut *optimizers[group]),
            Self::Shared { optimizer, whole } => {
                if let Some(population) = optimizer.population() {
                    population.borrow_columns(whole, variables);
                }
                phase(&mut **optimizer)?;
                if let Some(population) = optimizer.population() {
                    population.return_columns(whole, variables);
                }
                Ok(())
            }
        }
    }

    /// Evaluates the members of a shared population whole, and offers the best to the `context`.
    pub(super) fn offer_members(
        &mut self,
        context: &mut Context,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<(), Stop> {
        if let Self::Shared { whole, .. } = self {
            whole.evaluate_points(evaluator)?;
            context.offer(whole.member(whole.best()), whole.values()[whole.best()]);
        }
        Ok(())
    }
}

fn best_of_new(
    population: &mut Population,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
) -> Result<Context, Stop> {
    population.draw_points(evaluator, rng)?;
    population.evaluate_points(evaluator)?;
    Ok(Context::new(population.member(population.best()), population.values()[population.best()]))
}

//! Driving an optimizer.

use lsgo_core::{Context, Evaluator, Optimizer, Rng, Stage, Stop, Subspace};

/// Runs `optimizer` on all free variables, in one phase that lasts until the run stops or a
/// generation is charged nothing.
pub fn search_alone(
    optimizer: &mut dyn Optimizer,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
) -> Result<(), Stop> {
    let variables = evaluator.bounds().free_variables();
    let mut context = Context::new(evaluator.bounds().center(), f64::INFINITY);
    if variables.is_empty() {
        return evaluator.evaluate(context.point()).map(drop);
    }
    evaluator.enter(Stage::Initializing);
    let mut space = evaluator.subspace(&variables, &mut context)?;
    optimizer.begin_phase(&mut space, rng)?;
    space.enter(Stage::Optimizing);
    run_generations(optimizer, usize::MAX, &mut space, rng)
}

/// Runs so many `generations` of a phase that has begun, or fewer if one is charged nothing.
pub fn run_generations(
    optimizer: &mut dyn Optimizer,
    generations: usize,
    space: &mut Subspace<'_>,
    rng: &mut Rng,
) -> Result<(), Stop> {
    for _ in 0..generations {
        let before = space.evaluations();
        optimizer.step(space, rng)?;
        if space.evaluations() == before {
            break;
        }
    }
    Ok(())
}

/// Runs generations until they have been charged so many `evaluations`, one is charged nothing, or
/// the optimizer `has_ended`.
pub fn run_evaluations<O: Optimizer + ?Sized>(
    optimizer: &mut O,
    evaluations: u64,
    has_ended: impl Fn(&O) -> bool,
    space: &mut Subspace<'_>,
    rng: &mut Rng,
) -> Result<(), Stop> {
    let end = space.evaluations().saturating_add(evaluations);
    let mut before = None;
    while space.evaluations() < end
        && before.replace(space.evaluations()) != Some(space.evaluations())
        && !has_ended(optimizer)
    {
        optimizer.step(space, rng)?;
    }
    Ok(())
}

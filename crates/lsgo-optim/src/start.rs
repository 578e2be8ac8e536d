//! Where an optimizer that searches from one point begins.

use lsgo_core::{Rng, Stop, Subspace};

/// Where a search starts if it is given no point: at the context once that has a value, and before
/// that at the user's starting point or a random one.
pub(crate) fn first_point(space: &Subspace<'_>, rng: &mut Rng) -> Vec<f64> {
    let mut point: Vec<f64> = space.incumbent().collect();
    if space.context().value() == f64::INFINITY {
        rng.fill_point(&mut point, space.bounds());
        point.iter_mut().zip(space.start().into_iter().flatten()).for_each(|(x, start)| *x = start);
    }
    point
}

/// Gives the context a value, for a search that moves the context itself.
pub(crate) fn ensure_value(space: &mut Subspace<'_>, rng: &mut Rng) -> Result<bool, Stop> {
    if space.context().value() == f64::INFINITY {
        let mut point = first_point(space, rng);
        if space.evaluations() > 1 && space.start().is_some() {
            rng.fill_point(&mut point, space.bounds());
        }
        space.evaluate_one(&point)?;
    }
    Ok(space.context().value() < f64::INFINITY)
}

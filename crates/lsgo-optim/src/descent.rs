//! What a portfolio needs to know of a search from one point.

pub(crate) use lsgo_core::precision::{least_step, round_off};
use lsgo_core::{Optimizer, Rng, Stop, Subspace};

/// An optimizer that descends from one point and can tell how it is doing. Left to itself, it
/// starts from the context, and restarts elsewhere once it has converged.
pub trait Descent: Optimizer {
    /// Makes the next phase start from `point`, with first steps of about `step` times the box.
    fn start_at(&mut self, point: &[f64], step: f64);

    /// Starts a phase like [`begin_phase`](Optimizer::begin_phase), for a caller who knows that the
    /// context has only added a constant to the values since the last one.
    fn resume(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.begin_phase(space, rng)
    }

    /// The value where it stands, after a generation.
    fn value(&self) -> f64;

    /// A generous guess at how much lower it can still get.
    fn outlook(&self) -> f64;

    /// Whether it can get no further.
    fn has_converged(&self) -> bool;
}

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

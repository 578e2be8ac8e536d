//! The shortest way to where the constraints hold. Iterates approach curved constraints from outside, so
//! without it a run that is stopped early would have no feasible point.

use lsgo_core::{Evaluator, Stop};

use super::kinks::Kinks;
use super::linear::Linearization;
use super::subproblem::{PRICES, Subproblem};
use crate::vector::algebra::{Hessian, Row, largest};
use crate::vector::{Model, Sample};

const MAX_STEPS: usize = 8;

/// Each step must leave at most this share of the distance.
const PROGRESS: f64 = 0.7;

/// A step aims inside the inequalities by this share of the distance, which outweighs their bending.
const OVERSHOOT: f64 = 0.02;

/// It may be so many times the distance from the farthest single constraint.
const HEADROOM: f64 = 1e3;

/// For each constraint row, how steep it is for steps that are shares of the region.
fn steepness(jacobian: &[Row], row: usize, model: &Model) -> f64 {
    jacobian[row].iter().map(|&(j, slope)| slope.abs() * model.space.width(j)).sum()
}

/// How far it is to the farthest of the constraints, as a share of the region.
fn distance(linear: &Linearization<'_>, model: &Model) -> f64 {
    let distance = |row| {
        linear.violation(row, linear.at.rows[row], model) / steepness(linear.jacobian, row, model)
    };
    largest(model.space.constraint_rows().map(distance).filter(|distance| distance.is_finite()))
}

/// The nearest point at which the `linear` model holds.
fn project(linear: &Linearization<'_>, model: &Model) -> Option<Vec<f64>> {
    let space = &model.space;
    let n = space.dimension();
    let mut hessian = Hessian::zero(n);
    (0..n).for_each(|j| hessian.add(j, j, space.width(j).powi(-2)));
    let distance = distance(linear, model);
    let radius = (HEADROOM * distance).min(distance.max(1.0) * n as f64);
    let plan = Subproblem::new(linear, vec![0.0; n], hessian, radius, radius, space)?
        .solve(&mut { PRICES[0] })?;
    Some(space.walk(&linear.at.x, &plan.step, 1.0))
}

/// Looks for a feasible point near a sample, by Newton's method with the one `jacobian` there. The
/// evaluator keeps it.
pub(super) fn reach_feasibility(
    at: &Sample,
    jacobian: &[Row],
    kinks: &Kinks,
    model: &mut Model,
    evaluator: &mut Evaluator<'_>,
) -> Result<(), Stop> {
    let mut sample = at.clone();
    let mut allowed = f64::INFINITY;
    for _ in 0..MAX_STEPS {
        let mut linear = Linearization::new(&sample, jacobian, kinks, model);
        let distance = distance(&linear, model);
        if model.space.violation(&sample) == 0.0 || !(distance > 0.0 && distance < allowed) {
            break;
        }
        allowed = PROGRESS * distance;
        for row in model.space.constraint_rows().filter(|&row| !model.space.is_equality(row)) {
            linear.margins[row] += OVERSHOOT * distance * steepness(jacobian, row, model);
        }
        let Some(x) = project(&linear, model) else { break };
        sample = model.space.sample(x, evaluator)?;
    }
    if model.space.violation(&sample) > 0.0 {
        retreat(at, model, evaluator)?;
    }
    Ok(())
}

/// Where kinks defeat Newton's method: goes from the best feasible point ever closer to a sample.
fn retreat(at: &Sample, model: &mut Model, evaluator: &mut Evaluator<'_>) -> Result<(), Stop> {
    /// The shares of the way that are left.
    const SHARES: [f64; 6] = [0.5, 0.1, 0.02, 4e-3, 1e-3, 2e-4];
    let can_help = evaluator.violation() == 0.0 && model.space.constraints.equalities() == 0;
    let Some((best, _)) = evaluator.best().filter(|_| can_help) else { return Ok(()) };
    let way: Vec<f64> =
        model.space.restrict(best).iter().zip(&at.x).map(|(to, from)| to - from).collect();
    for share in SHARES {
        let sample = model.space.sample(model.space.walk(&at.x, &way, share), evaluator)?;
        if model.space.violation(&sample) > 0.0 {
            break;
        }
    }
    Ok(())
}

/// The point nearest to `x` that meets the linear constraints. It takes no evaluation.
pub fn meet_linear_constraints(
    mut x: Vec<f64>,
    model: &mut Model,
    evaluator: &Evaluator<'_>,
) -> Vec<f64> {
    /// The second step mends the round-off of the first.
    const STEPS: usize = 2;
    let jacobian: Vec<Row> =
        model.space.linear.iter().map(|row| row.clone().unwrap_or_default()).collect();
    let kinks = Kinks::default();
    for _ in 0..STEPS {
        let first = model.space.objective_rows();
        let mut rows = vec![0.0; model.space.rows()];
        let full = model.space.expand(&x);
        evaluator.linear_rows().iter().for_each(|row| rows[first + row.position] = row.value(full));
        let sample = Sample { x, value: f64::INFINITY, rows, gradient: Vec::new() };
        let linear = Linearization::new(&sample, &jacobian, &kinks, model);
        let projected = (distance(&linear, model) > 0.0).then(|| project(&linear, model)).flatten();
        x = projected.unwrap_or(sample.x);
    }
    x
}

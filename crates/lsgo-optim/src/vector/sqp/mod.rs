//! Sequential quadratic programming, with limits on each move and a search along each step.
//!
//! Violations have a price in the subproblem, so it leads back to feasibility from anywhere (Fletcher's
//! Sℓ₁QP). Without constraints it is Newton's method on the curvature of each term.

mod bulk;
mod curvature;
mod elements;
mod kinks;
mod linear;
mod merit;
mod projection;
mod subproblem;

use lsgo_core::{Evaluator, Rng, Stop};

use self::curvature::Curvature;
use self::kinks::{Kinks, has_kinks};
use self::linear::{Linearization, weights};
use self::merit::{Merit, Trial, update_penalties};
pub use self::projection::meet_linear_constraints;
use self::projection::reach_feasibility;
use self::subproblem::{PRICES, Subproblem};
use super::algebra::{Row, largest};
use super::{Descent, Model, Sample, Space, Step};
use crate::sums::dot;

/// The *radius* is the longest move of a variable, as a share of its region. This is its range.
const RADII: [f64; 2] = [1e-12, 1.0];

/// The first radius on up to so many variables, and on more. Long first steps find better basins, but
/// among many rows they teach some a wrong curvature, which then holds back the steps of all.
const FEW_VARIABLES: usize = 200;
const FIRST_RADII: [f64; 2] = [0.4, 0.1];

/// The next radius is so many times a whole step, or one that was cut short, but it shrinks by that factor
/// at most.
const AFTER_WHOLE_STEP: f64 = 3.0;
const AFTER_SHORT_STEP: f64 = 2.0;
const SHRINKAGE: [f64; 2] = [0.5, 0.25];

/// After a failure, it is this share of the step.
const AFTER_FAILURE: f64 = 0.1;

/// Violations are priced by the value's slope, which counts for at least this share of its last.
const SLOPE_MEMORY: f64 = 0.5;

/// The subproblems that are tried on one Jacobian.
const ATTEMPTS: usize = 3;

/// What the shift of one subproblem is multiplied by for the next.
const SHIFT_DECAY: f64 = 0.05;

/// A promise is none if it is below so many times the noise, or this share of the value.
const VISIBLE: f64 = 4.0;
const NEGLIGIBLE: f64 = 1e-13;

/// A failure is one of the differences, and no kink, if it promised less than this share of all gains.
const EXCUSED: f64 = 1e-9;

/// The diagonal is measured in this iteration, and each time their number has grown so many times.
const FIRST_DIAGONAL: usize = 2;
const DIAGONAL_GROWTH: usize = 6;

/// A feasible point is looked for in one iteration of so many.
const FEASIBILITY_PERIOD: usize = 3;

#[derive(Debug)]
pub(super) struct Sqp {
    at: Sample,
    curvature: Option<Curvature>,
    kinks: Kinks,
    /// The sample and the Jacobian before the last step.
    previous: Option<(Sample, Vec<Row>)>,
    multipliers: Vec<f64>,
    /// For each row.
    penalties: Vec<f64>,
    radius: f64,
    /// What the value has lately changed by over a whole region, by its steepest variable.
    slope: f64,
    price: f64,
    shift: f64,
    /// Whether the last step could not meet the constraints even to the first order.
    is_elastic: bool,
    iterations: usize,
    next_diagonal: usize,
    /// The highest value since the constraints could be met.
    highest: f64,
    /// The penalties at the start of the last step.
    penalty: f64,
}

impl Sqp {
    pub(super) fn new(at: Sample, space: &Space) -> Self {
        Self {
            at,
            curvature: None,
            kinks: Kinks::default(),
            previous: None,
            multipliers: vec![0.0; space.constraints.count()],
            penalties: vec![0.0; space.rows()],
            radius: FIRST_RADII[usize::from(space.dimension() > FEW_VARIABLES)],
            slope: 0.0,
            price: PRICES[0],
            shift: 0.0,
            is_elastic: false,
            iterations: 0,
            next_diagonal: FIRST_DIAGONAL,
            penalty: 0.0,
            highest: f64::NEG_INFINITY,
        }
    }

    /// That of each row's curvature. Cuts stand for that of a row with kinks.
    fn weights(&self, model: &Model) -> Vec<f64> {
        let mut weights = weights(&self.at, &self.multipliers, model);
        (0..weights.len())
            .filter(|&row| has_kinks(row, &model.space))
            .for_each(|row| weights[row] = 0.0);
        weights
    }

    /// Whether a feasible point near the sample would be the best of the run.
    fn may_lead(&self, model: &Model, evaluator: &Evaluator<'_>) -> bool {
        let values = &self.at.rows[model.space.constraint_rows()];
        let lagrangian = self.at.value + dot(&self.multipliers, values);
        let best = evaluator.best().map_or(f64::INFINITY, |(_, value)| value);
        !self.is_elastic && (evaluator.violation() > 0.0 || lagrangian < best)
    }

    /// Solves a subproblem and searches along its step. An error is how the iteration ends if no other
    /// attempt succeeds.
    fn attempt(
        &mut self,
        jacobian: &[Row],
        curvature: &mut Curvature,
        model: &mut Model,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<Result<Trial, Step>, Stop> {
        let linear = Linearization::new(&self.at, jacobian, &self.kinks, model);
        let weights = self.weights(model);
        let gradient = linear.gradient(&weights, model);
        let steepest = largest(
            (0..).zip(&gradient).map(|(j, slope)| slope * model.space.reach(j, self.at.x[j])),
        );
        self.slope = Some(steepest.max(SLOPE_MEMORY * self.slope))
            .filter(|slope| slope.is_normal())
            .unwrap_or(1.0);
        let hessian = curvature.hessian(jacobian, &weights, model);
        let Some(mut subproblem) =
            Subproblem::new(&linear, gradient, hessian, self.radius, self.slope, &model.space)
        else {
            return Ok(Err(Step::Stuck));
        };
        subproblem.program.shift = SHIFT_DECAY * self.shift;
        let Some(plan) = subproblem.solve(&mut self.price) else { return Ok(Err(Step::Stuck)) };
        self.shift = subproblem.program.shift;
        update_penalties(&mut self.penalties, &plan, &subproblem);
        if self.is_elastic && plan.elastic_price.is_none() {
            // Its pairs are those of the violations, and not of the Lagrangian.
            curvature.bulk.forget();
        }
        self.is_elastic = plan.elastic_price.is_some();
        let multipliers = &plan.multipliers[model.space.constraint_rows()];
        self.multipliers = multipliers.iter().map(|multiplier| plan.trust * multiplier).collect();

        let merit = Merit { linear: &linear, penalties: &self.penalties, plan: &plan };
        self.penalty = merit.at_start(model);
        let promise = merit.promise(model);
        let magnitude = if self.at.value.is_finite() { self.at.value.abs() } else { 0.0 };
        let resolution = VISIBLE * merit.noise(model) + NEGLIGIBLE * magnitude;
        if promise <= resolution {
            return Ok(Err(Step::Converged));
        }
        let trial = merit.search(&mut subproblem, model, evaluator)?;
        let step =
            largest((0..).zip(&plan.step).map(|(j, d)| d / model.space.reach(j, self.at.x[j])));
        let radius = match &trial {
            Some(Trial { length: length @ 1.0.., .. }) => {
                (AFTER_WHOLE_STEP * length * step).max(SHRINKAGE[0] * self.radius)
            }
            Some(Trial { length, .. }) => {
                (AFTER_SHORT_STEP * length * step).max(SHRINKAGE[1] * self.radius)
            }
            None => AFTER_FAILURE * step,
        };
        self.radius = radius.clamp(RADII[0], RADII[1]);
        let is_excused = promise
            < (EXCUSED * (self.highest - self.at.value + magnitude)).max(VISIBLE * resolution);
        Ok(trial.ok_or(if is_excused { Step::Converged } else { Step::Stuck }))
    }
}

impl Descent for Sqp {
    fn name(&self) -> &'static str {
        "sqp"
    }

    fn sample(&self) -> &Sample {
        &self.at
    }

    fn penalty(&self) -> f64 {
        self.penalty
    }

    fn multipliers(&self) -> &[f64] {
        if self.is_elastic { &[] } else { &self.multipliers }
    }

    fn iterate(
        &mut self,
        model: &mut Model,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Step, Stop> {
        let Some(jacobian) = model.jacobian(&self.at, evaluator, rng)? else {
            return Ok(Step::Stuck);
        };
        self.iterations += 1;
        if let Some((sample, slopes)) = self.previous.take() {
            self.kinks.learn((&sample, &slopes), (&self.at, &jacobian), &mut model.space);
        }
        let is_last = evaluator.budget() - evaluator.evaluations() < 2 * model.cost;
        let is_due = is_last || self.iterations.is_multiple_of(FEASIBILITY_PERIOD);
        if is_due && self.may_lead(model, evaluator) {
            reach_feasibility(&self.at, &jacobian, &self.kinks, model, evaluator)?;
        }

        let linear = Linearization::new(&self.at, &jacobian, &self.kinks, model);
        let weights = self.weights(model);
        let guess = || Curvature::guess(&linear.gradient(&weights, model), self.radius, model);
        let mut curvature = self.curvature.take().unwrap_or_else(guess);
        curvature.learn(&self.at, &jacobian, &weights, model);
        if self.iterations >= self.next_diagonal && !self.is_elastic && !is_last {
            curvature.measure_diagonal(&linear, &weights, model, evaluator)?;
            self.next_diagonal = DIAGONAL_GROWTH * self.iterations;
        }

        let mut outcome = self.attempt(&jacobian, &mut curvature, model, evaluator)?;
        for _ in 1..ATTEMPTS {
            if !matches!(outcome, Err(Step::Stuck)) {
                break;
            }
            curvature.bulk.forget();
            outcome =
                self.attempt(&jacobian, &mut curvature, model, evaluator)?.map_err(|_| Step::Stuck);
        }
        let step = match outcome {
            Ok(trial) => {
                // The first value changes what the Lagrangian is.
                let is_same = trial.sample.value.is_finite() == self.at.value.is_finite();
                self.curvature = is_same.then_some(curvature);
                self.previous = Some((std::mem::replace(&mut self.at, trial.sample), jacobian));
                self.highest =
                    if self.is_elastic { self.at.value } else { self.highest.max(self.at.value) };
                Step::Gained(trial.gain)
            }
            Err(end) => {
                if self.may_lead(model, evaluator) {
                    reach_feasibility(&self.at, &jacobian, &self.kinks, model, evaluator)?;
                }
                curvature.break_series();
                self.curvature = Some(curvature);
                end
            }
        };
        Ok(step)
    }
}

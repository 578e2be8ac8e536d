//! Descents that see a whole answer: its constraint values, and its residuals, terms or gradient.
//!
//! Each number of an answer is a *row*, which they model on its own. They share one [`Model`], which
//! measures the rows' noise, sparsity and Jacobian.

mod algebra;
mod least_squares;
mod model;
mod sqp;

use std::fmt::Debug;

use lsgo_core::{Evaluator, Form, Rng, Stop};

use self::least_squares::LevenbergMarquardt;
pub use self::model::{Model, Sample, Space};
use self::sqp::Sqp;
pub use self::sqp::meet_linear_constraints;
use crate::gradient::GivenGradient;

/// A local search from a point of its own.
pub trait Descent: Debug {
    /// Its name in traces.
    fn name(&self) -> &'static str;

    /// Where it stands.
    fn sample(&self) -> &Sample;

    /// One Jacobian, and a step from it.
    fn iterate(
        &mut self,
        model: &mut Model,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Step, Stop>;

    /// What its violations count for, in units of the value.
    fn penalty(&self) -> f64 {
        0.0
    }

    /// Its estimate of the multiplier of each constraint.
    fn multipliers(&self) -> &[f64] {
        &[]
    }
}

/// How an iteration went.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Step {
    /// It gained so much, in the value and in the violations together.
    Gained(f64),
    /// Its model promises no more than noise.
    Converged,
    /// Its model promises what no step delivers, as at a kink.
    Stuck,
}

/// The descent that suits the `model`'s answers, from a `start`.
pub fn descent(model: &Model, start: Sample) -> Box<dyn Descent> {
    match (model.space.form, model.space.constraints.count()) {
        (Form::Residuals(_), 0) => Box::new(LevenbergMarquardt::new(start)),
        (Form::Gradient, 0) => Box::new(GivenGradient::new(start)),
        _ => Box::new(Sqp::new(start, &model.space)),
    }
}

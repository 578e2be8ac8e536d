//! A problem as it is seen through a distortion.

use std::fmt;
use std::ops::Deref;
use std::sync::atomic::{AtomicU64, Ordering};

use lsgo_core::{
    Answers, Bounds, Constraints, InputError, ObjectiveError, Partition, Parts, Problem, Rng, Terms,
};
use ndarray::{Array2, ArrayView2};

use super::Distortion;
use super::rounding::round_to_digits;
use super::step::Step;

/// An odd factor, which spreads a small change over many bits.
const MIXER: u64 = 0x2545_f491_4f6c_dd1d;

/// Any problem under a [`Distortion`]. It holds the problem by a reference, a `Box` or an `Arc`.
///
/// - The minimum, the error, the parts and the structure stay those of the problem itself. Where
///   the minimum is known, each error costs a call of the problem that no budget counts.
/// - Every call gets fresh random draws. In a run they follow from the run's seed and the call's
///   number, so threads, partial evaluation and resuming change nothing. Outside a run they follow
///   from the point and the number of earlier calls.
/// - Constraint values are not distorted, but they are computed at the rounded point.
///
/// ```
/// use lsgo_bench::Distorted;
/// use lsgo_core::{Bounds, FnProblem, Problem};
///
/// let clean = FnProblem::new(Bounds::uniform(2, -1.0, 1.0)?, |x| x[0] / 3.0 + x[1]);
/// let printed = Distorted::new(&clean, "digits=3".parse()?, 0)?;
/// assert_eq!(printed.evaluate(&[1.0, 1.0])?, 1.33);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Distorted<P> {
    problem: P,
    distortion: Distortion,
    bounds: Bounds,
    input_digits: Option<i32>,
    /// Keeps the draws apart from those of another distortion of the same call.
    salt: u64,
    calls_outside_runs: AtomicU64,
}

impl<P: Deref<Target: Problem> + Sync> Distorted<P> {
    /// Distorts `problem`. The `seed` draws the sides of an uneven box, in which the objective is
    /// also called outside its own box. To add the same distortion twice, use two seeds.
    pub fn new(problem: P, distortion: Distortion, seed: u64) -> Result<Self, InputError> {
        if let Some(minimum) = problem.minimum() {
            distortion.check_minimum(minimum)?;
        }
        let mut rng = Rng::new(Rng::derive_seed(seed, "uneven box"));
        let mut bounds = problem.bounds().clone();
        for factor in distortion.steps.iter().filter_map(Step::widening) {
            bounds = widened(&bounds, factor, &mut rng)?;
        }
        Ok(Self {
            problem,
            bounds,
            input_digits: distortion.input_digits(),
            salt: Rng::derive_seed(seed, &distortion.to_string()),
            distortion,
            calls_outside_runs: AtomicU64::new(0),
        })
    }

    /// What the objective gets for `x` in `variable`. Rounding takes no point out of the box.
    fn input(&self, variable: usize, x: f64, digits: i32) -> f64 {
        let rounded = round_to_digits(x, digits);
        let lower = self.bounds.lower()[variable];
        let upper = self.bounds.upper()[variable];
        if (lower..=upper).contains(&x) { rounded.clamp(lower, upper) } else { rounded }
    }

    /// The rounded coordinates of whole `points`, row after row, if inputs are rounded.
    fn rounded<'a>(&self, points: impl IntoIterator<Item = &'a f64>) -> Option<Vec<f64>> {
        let digits = self.input_digits?;
        let variables = (0..self.bounds.dimension()).cycle();
        Some(variables.zip(points).map(|(variable, &x)| self.input(variable, x, digits)).collect())
    }

    /// With the `numbers` in the seed, copies of a problem do not repeat each other's draws.
    fn distort_outside_runs(&self, value: f64, numbers: &[f64]) -> f64 {
        let calls = self.calls_outside_runs.fetch_add(1, Ordering::Relaxed);
        let mix = |seed: u64, x: &f64| (seed ^ x.to_bits()).wrapping_mul(MIXER).rotate_left(32);
        self.distortion.apply(value, numbers.iter().fold(calls, mix) ^ self.salt)
    }

    fn own_terms(&self) -> &dyn Terms {
        self.problem.terms().expect("terms are offered only if the problem has them")
    }
}

/// Each side of `bounds`, stretched about its middle by a uniform factor from 1 to `most`.
fn widened(bounds: &Bounds, most: f64, rng: &mut Rng) -> Result<Bounds, InputError> {
    let widen = |(lower, upper): (&f64, &f64)| {
        let margin = (most - 1.0) * rng.uniform() * (upper - lower) / 2.0;
        // An open range has no width to take a share of.
        let margin = if margin.is_finite() { margin } else { 0.0 };
        (lower - margin, upper + margin)
    };
    let sides = bounds.lower().iter().zip(bounds.upper());
    let (lower, upper): (Vec<f64>, Vec<f64>) = sides.map(widen).unzip();
    Bounds::new(lower, upper)
}

impl<P: Deref<Target: Problem> + Sync> Problem for Distorted<P> {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn evaluate(&self, point: &[f64]) -> Result<f64, ObjectiveError> {
        let value = self.problem.evaluate(self.rounded(point).as_deref().unwrap_or(point))?;
        Ok(self.distort_outside_runs(value, point))
    }

    fn constraints(&self) -> Constraints {
        self.problem.constraints()
    }

    fn answer(&self, answers: &mut Answers<'_>) -> Result<(), ObjectiveError> {
        let rounded = self.rounded(answers.points().flatten());
        let distortion = &self.distortion;
        let salt = self.salt;
        let distort = |value: f64, seed: u64| distortion.apply(value, seed ^ salt);
        answers.relay(rounded.as_deref(), &distort, |answers| self.problem.answer(answers))
    }

    fn batch_size(&self) -> usize {
        self.problem.batch_size()
    }

    fn terms(&self) -> Option<&dyn Terms> {
        self.problem.terms().map(|_| self as &dyn Terms)
    }

    fn structure(&self) -> Option<&Partition> {
        self.problem.structure()
    }

    fn minimum(&self) -> Option<f64> {
        self.problem.minimum()
    }

    fn error(&self, point: &[f64], _: f64) -> Option<f64> {
        self.minimum()?;
        self.problem.error(point, self.problem.evaluate(point).ok()?)
    }

    fn parts(&self, point: &[f64]) -> Option<Parts> {
        self.problem.parts(point)
    }
}

impl<P: Deref<Target: Problem> + Sync> Terms for Distorted<P> {
    fn count(&self) -> usize {
        self.own_terms().count()
    }

    fn variables(&self, term: usize) -> &[usize] {
        self.own_terms().variables(term)
    }

    fn width(&self, term: usize) -> usize {
        self.own_terms().width(term)
    }

    fn evaluate_term(
        &self,
        term: usize,
        inputs: ArrayView2<'_, f64>,
        outputs: &mut [f64],
    ) -> Result<(), ObjectiveError> {
        let terms = self.own_terms();
        let Some(digits) = self.input_digits else {
            return terms.evaluate_term(term, inputs, outputs);
        };
        let variables = terms.variables(term);
        InputError::require_length("a term's input", variables.len(), inputs.ncols())?;
        let round = |(row, column)| self.input(variables[column], inputs[(row, column)], digits);
        terms.evaluate_term(term, Array2::from_shape_fn(inputs.dim(), round).view(), outputs)
    }

    fn combine(&self, outputs: &[f64]) -> f64 {
        self.distort_outside_runs(self.own_terms().combine(outputs), outputs)
    }

    fn combine_in_call(&self, outputs: &[f64], seed: u64) -> f64 {
        self.distortion.apply(self.own_terms().combine_in_call(outputs, seed), seed ^ self.salt)
    }
}

impl<P> fmt::Debug for Distorted<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Distorted").field("distortion", &self.distortion).finish_non_exhaustive()
    }
}

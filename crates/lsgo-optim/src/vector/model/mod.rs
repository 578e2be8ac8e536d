//! What is measured of the rows: their noise, their sparsity, and their Jacobian.

mod coloring;
mod differences;
mod gradient_check;
mod group_test;
mod jacobian;
mod noise;
mod space;
mod sparsity;

use lsgo_core::precision::round_off;
use lsgo_core::{Evaluator, Form, Note, Pattern, Rng, Stop};

use self::gradient_check::gradient_error;
use self::noise::{Noise, random_direction};
pub use self::space::{Sample, Space};
use self::sparsity::Sparsity;
use crate::vector::algebra::Row;

/// A gradient that is wrong by more than this share is not used.
const USELESS: f64 = 0.05;

/// Residuals are zero to round-off within so many units in the last place of their scales.
const ZERO: f64 = 8.0;

/// What all descents of a run know of its answers.
#[derive(Debug)]
pub struct Model {
    /// The variables and the rows.
    pub space: Space,
    pub(crate) noise: Noise,
    /// None before the first Jacobian.
    sparsity: Option<Sparsity>,
    /// The dense rows of the latest Jacobian. They serve for as long as they pass the check.
    dense_rows: Vec<(usize, Row)>,
    /// Whether differences are central although the noise does not ask for that.
    is_careful: bool,
    /// The checks in a row that failed although no dependence was missing, and the Jacobians for
    /// which failures are therefore overlooked.
    false_alarms: u32,
    truce: u64,
    /// The evaluations of the latest Jacobian.
    pub(crate) cost: u64,
}

impl Model {
    /// One that knows nothing yet. Open variables get their scales from the full point `anchor`.
    pub fn new(evaluator: &Evaluator<'_>, anchor: &[f64]) -> Self {
        let space = Space::new(evaluator, anchor);
        Self {
            noise: Noise::unknown(space.rows()),
            space,
            sparsity: None,
            dense_rows: Vec::new(),
            is_careful: false,
            false_alarms: 0,
            truce: 0,
            cost: 0,
        }
    }

    /// Measures the noise `at` a sample.
    pub fn measure_noise(
        &mut self,
        at: &Sample,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        self.noise = Noise::measure(at, &mut self.space, evaluator, rng)?;
        self.truce = 0;
        Ok(())
    }

    /// A point beside `x`, each of whose variables has moved by about this `share` of its size.
    pub fn displace(&self, x: &[f64], share: f64, rng: &mut Rng) -> Vec<f64> {
        self.space.walk(x, &random_direction(x, share, &self.space, rng), 1.0)
    }

    /// Warns if a given gradient is wrong near `start`, and does without it if it is far off.
    pub fn check_gradient(
        &mut self,
        start: &Sample,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        if self.space.form != Form::Gradient {
            return Ok(());
        }
        if let Some(error) = gradient_error(start, &self.noise, &mut self.space, evaluator, rng)? {
            evaluator.note(Note::WrongGradient(error));
            if error > USELESS {
                self.space.form = Form::Value;
                let remark =
                    "the gradient is too far off to be of use, so differences took its place";
                evaluator.findings().remarks.push(remark.to_owned());
            }
        }
        Ok(())
    }

    /// Makes differences central, or leaves that to the noise again.
    pub fn set_careful(&mut self, is_careful: bool) {
        self.is_careful = is_careful;
    }

    /// Whether the rows have more noise than round-off.
    pub fn is_noisy(&self) -> bool {
        self.noise.is_notable()
    }

    /// Whether they differ from call to call.
    pub fn is_random(&self) -> bool {
        self.noise.is_random
    }

    /// The deviation of the part of the value that comes from some of the objective's `rows`, `at` a sample.
    pub fn noise_of(&self, rows: impl Iterator<Item = usize>, at: &Sample) -> f64 {
        let deviation = |row: usize| {
            let noise = self.noise.at(row, at.rows[row]);
            match self.space.form {
                Form::Residuals(_) => noise * (at.rows[row].abs() + noise),
                _ => noise,
            }
        };
        rows.map(deviation).fold(0.0, f64::hypot)
    }

    /// The deviation of the value `at` a sample.
    pub fn value_noise(&self, at: &Sample) -> f64 {
        self.noise_of(0..self.space.objective_rows(), at).max(round_off(at.value))
    }

    /// Whether no point can be better, because all residuals are zero to round-off.
    pub fn is_solved(&self, at: &Sample) -> bool {
        let Form::Residuals(count) = self.space.form else { return false };
        let floor = |row: usize| (ZERO * round_off(self.noise.scales[row])).powi(2) / 2.0;
        at.value <= (0..count).map(floor).sum() && self.space.violation(at) == 0.0
    }

    /// The sets of variables that share no row, each variable with its rows. None if any row is dense.
    pub fn colors(&self) -> Vec<Vec<(usize, &[usize])>> {
        let Some(sparsity) = self.sparsity.as_ref().filter(|_| self.dense_rows.is_empty()) else {
            return Vec::new();
        };
        let with_rows =
            |color: &Vec<usize>| color.iter().map(|&j| (j, &sparsity.columns[j][..])).collect();
        sparsity.colors.iter().map(with_rows).collect()
    }

    /// What is known of the sparsity, in the problem's own numbers of the variables.
    pub fn pattern(&self) -> Option<Pattern> {
        let sparsity = self.sparsity.as_ref()?;
        let free = &self.space.free;
        let variables = |row: usize| match &self.space.linear[row] {
            Some(coefficients) => coefficients.iter().map(|&(j, _)| free[j]).collect(),
            None if self.space.is_unknown(row) => {
                sparsity.rows[row].iter().map(|&j| free[j]).collect()
            }
            None => free.clone(),
        };
        let objective = (0..self.space.objective_rows()).map(variables).collect();
        let constraints = self.space.constraint_rows().map(variables).collect();
        let colors = if self.dense_rows.is_empty() { sparsity.colors.len() } else { free.len() };
        Some(Pattern::new(objective, constraints, colors))
    }
}

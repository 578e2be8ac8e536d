//! The free variables of a problem, and the rows of its answers.

use std::ops::Range;

use lsgo_core::{Constraints, Evaluator, Form, Probes, Stop};

use crate::search::Scales;
use crate::vector::algebra::Row;

/// The answers of one batch hold at most so many numbers: 32 MB.
const MAX_BATCH_ENTRIES: usize = 4_000_000;

/// A variable's *size* is its magnitude, but at least 1. That floor is kept within these shares of its
/// region.
const LEAST_SIZES: [f64; 2] = [1e-3, 0.1];

/// A variable whose bounds are positive and so many times apart, such as a cross section, acts by its
/// ratios. Its size is its magnitude, down to a share of the usual floor.
const WIDE_RATIO: f64 = 100.0;
const LEAST_OF_POSITIVE: f64 = 1e-3;

/// Its moves are compared with so many times its magnitude, but at least that share of its region.
const MOVE_OF_POSITIVE: [f64; 2] = [5.0, 1e-3];

/// A point of the free variables, with its answer.
#[derive(Debug, Clone)]
pub struct Sample {
    /// The point.
    pub x: Vec<f64>,
    /// Its value, or +∞ if it has none.
    pub value: f64,
    /// The residuals, the terms or the value alone, and then the constraint values.
    pub rows: Vec<f64>,
    /// The value's gradient, if the objective gives it.
    pub(crate) gradient: Vec<f64>,
}

/// Variables are numbered among the free ones.
#[derive(Debug)]
pub struct Space {
    /// What the objective answers with, and is trusted in.
    pub form: Form,
    /// All constraints.
    pub constraints: Constraints,
    /// The problem's number for each variable.
    pub free: Vec<usize>,
    /// The lengths of the problem's variables.
    pub scales: Scales,
    /// The latest full point, which has the fixed variables.
    full: Vec<f64>,
    /// For each row: its coefficients, if it is a linear constraint.
    pub(crate) linear: Vec<Option<Row>>,
    /// For each row: whether the objective has been seen to have no value where it fails.
    pub(crate) is_guard: Vec<bool>,
    /// For each row: the steps of all descents that have crossed a kink of it.
    pub(crate) kink_crossings: Vec<u8>,
    probes: Probes,
    values: Vec<f64>,
}

impl Space {
    /// That of an evaluator's problem. Open variables get their scales from the full point `anchor`.
    pub(super) fn new(evaluator: &Evaluator<'_>, anchor: &[f64]) -> Self {
        let free = evaluator.bounds().free_variables();
        let mut space = Self {
            form: evaluator.form(),
            constraints: evaluator.constraints(),
            free,
            scales: Scales::around(anchor, evaluator.bounds()),
            full: anchor.to_vec(),
            linear: Vec::new(),
            is_guard: Vec::new(),
            kink_crossings: Vec::new(),
            probes: Probes::new(),
            values: Vec::new(),
        };
        space.linear.resize(space.rows(), None);
        space.kink_crossings.resize(space.rows(), 0);
        space.is_guard.resize(space.rows(), false);
        for row in evaluator.linear_rows() {
            let renumbered = |&(j, a): &(usize, f64)| Some((space.free.binary_search(&j).ok()?, a));
            let coefficients = row.coefficients.iter().filter_map(renumbered).collect();
            let position = space.objective_rows() + row.position;
            space.linear[position] = Some(coefficients);
            space.is_guard[position] = row.is_guard;
        }
        space
    }

    /// The number of variables.
    pub fn dimension(&self) -> usize {
        self.free.len()
    }

    /// The number of rows that the value is made of.
    pub fn objective_rows(&self) -> usize {
        match self.form {
            Form::Residuals(count) | Form::Terms(count) => count,
            _ => 1,
        }
    }

    pub(crate) fn rows(&self) -> usize {
        self.objective_rows() + self.constraints.count()
    }

    pub(crate) fn constraint_rows(&self) -> Range<usize> {
        self.objective_rows()..self.rows()
    }

    pub(crate) fn is_equality(&self, row: usize) -> bool {
        row >= self.objective_rows() + self.constraints.inequalities()
    }

    /// Whether a `row`'s derivatives must be found by differences.
    pub(crate) fn is_unknown(&self, row: usize) -> bool {
        self.linear[row].is_none() && !(row == 0 && self.form == Form::Gradient)
    }

    pub(crate) fn bounds(&self, j: usize) -> (f64, f64) {
        self.scales.bounds(self.free[j])
    }

    /// The length that a variable's steps are compared with.
    pub(crate) fn width(&self, j: usize) -> f64 {
        self.scales.width(self.free[j])
    }

    /// The length that the differences of a variable at `x` are a share of.
    pub(crate) fn size(&self, j: usize, x: f64) -> f64 {
        let width = self.width(j);
        let floor = 1f64.clamp(LEAST_SIZES[0] * width, LEAST_SIZES[1] * width);
        x.abs().max(if self.is_positive(j) { LEAST_OF_POSITIVE * floor } else { floor }).min(width)
    }

    /// The length that the move of a variable at `x` is limited to a share of.
    pub(crate) fn reach(&self, j: usize, x: f64) -> f64 {
        let width = self.width(j);
        let relative = (MOVE_OF_POSITIVE[0] * x).clamp(MOVE_OF_POSITIVE[1] * width, width);
        if self.is_positive(j) { relative } else { width }
    }

    fn is_positive(&self, j: usize) -> bool {
        let (lower, upper) = self.bounds(j);
        lower > 0.0 && upper >= WIDE_RATIO * lower
    }

    /// A variable's coordinate after a `step` from `x`, or after the opposite one if that leaves its bounds.
    pub(crate) fn inward(&self, j: usize, x: f64, step: f64) -> f64 {
        let (lower, upper) = self.bounds(j);
        if (lower..=upper).contains(&(x + step)) {
            x + step
        } else {
            (x - step).clamp(lower, upper)
        }
    }

    /// The point at `length` along a `direction` from `x`, bent at the bounds.
    pub(crate) fn walk(&self, x: &[f64], direction: &[f64], length: f64) -> Vec<f64> {
        let coordinate = |j: usize| {
            let (lower, upper) = self.bounds(j);
            // A step of NaN ends at a bound.
            (x[j] + length * direction[j]).max(lower).min(upper)
        };
        (0..x.len()).map(coordinate).collect()
    }

    /// The free variables of a `full` point.
    pub fn restrict(&self, full: &[f64]) -> Vec<f64> {
        self.free.iter().map(|&variable| full[variable]).collect()
    }

    /// The full point of `x`.
    pub fn expand(&mut self, x: &[f64]) -> &[f64] {
        self.free.iter().zip(x).for_each(|(&variable, &x)| self.full[variable] = x);
        &self.full
    }

    /// Widens the regions of open variables, so that `x` lies well inside them.
    pub fn follow(&mut self, x: &[f64]) {
        self.expand(x);
        self.scales.follow(&self.free, &self.full);
    }

    /// The farthest that a constraint is from holding at a `sample`.
    pub fn violation(&self, sample: &Sample) -> f64 {
        self.constraints.violation(&sample.rows[self.constraint_rows()])
    }

    /// The rows of an `answer` as the evaluator lays it out.
    fn read_rows(&self, answer: &[f64], rows: &mut Vec<f64>) {
        let (constraints, vector) = answer[1..].split_at(self.constraints.count());
        let is_split = matches!(self.form, Form::Residuals(_) | Form::Terms(_));
        rows.clear();
        rows.extend_from_slice(if is_split { vector } else { &answer[..1] });
        rows.extend_from_slice(constraints);
    }

    /// Evaluates one point.
    pub fn sample(&mut self, x: Vec<f64>, evaluator: &mut Evaluator<'_>) -> Result<Sample, Stop> {
        let value = evaluator.evaluate(self.expand(&x))?;
        let answer = evaluator.latest_answers();
        let mut rows = Vec::new();
        self.read_rows(answer, &mut rows);
        let gradient = match self.form {
            Form::Gradient => self.restrict(&answer[1 + self.constraints.count()..]),
            _ => Vec::new(),
        };
        if !value.is_finite() {
            for row in self.constraint_rows() {
                self.is_guard[row] |= rows[row] > 0.0 && !self.is_equality(row);
            }
        }
        Ok(Sample {
            x,
            value: if value.is_finite() { value } else { f64::INFINITY },
            rows,
            gradient,
        })
    }

    /// Evaluates so many probes, each of which `changes` some variables of `base`, and has their rows `read`.
    pub fn probe<I: IntoIterator<Item = (usize, f64)>>(
        &mut self,
        base: &[f64],
        count: usize,
        mut changes: impl FnMut(usize) -> I,
        evaluator: &mut Evaluator<'_>,
        mut read: impl FnMut(usize, &[f64]),
    ) -> Result<(), Stop> {
        self.expand(base);
        let most = (MAX_BATCH_ENTRIES / (self.rows() + self.full.len())).max(1);
        let mut rows = Vec::new();
        for first in (0..count).step_by(most) {
            self.probes.clear();
            for index in first..count.min(first + most) {
                self.probes.push(changes(index).into_iter().map(|(j, x)| (self.free[j], x)));
            }
            evaluator.evaluate_probes(&self.full, &self.probes, &mut self.values)?;
            let answers = evaluator.latest_answers();
            for (index, answer) in (first..).zip(answers.chunks(answers.len() / self.values.len()))
            {
                self.read_rows(answer, &mut rows);
                read(index, &rows);
            }
        }
        Ok(())
    }
}

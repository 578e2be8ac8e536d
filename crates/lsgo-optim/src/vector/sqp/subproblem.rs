//! The quadratic program of one iteration, scaled so that its numbers are of the order of 1.

use super::kinks::has_kinks;
use super::linear::Linearization;
use crate::vector::Space;
use crate::vector::algebra::{Constraint, Hessian, Program, Row, Solution, largest, times};

/// The range of the price of a violation in units of the value's slope, its factor when it is too low, and how far it stays above the
/// multipliers when it is not.
pub(super) const PRICES: [f64; 2] = [1e2, 1e8];
const PRICE_GROWTH: f64 = 100.0;
const PRICE_HEADROOM: f64 = 10.0;

/// A price is high enough if its step removes this share of the violation that a higher one does.
const STEERING: f64 = 0.9;

/// Multipliers are trusted up to so many times those that the slope alone calls for.
const TRUSTED: f64 = 10.0;

/// A step meets the constraints if their violations add up to less than this.
const MET: f64 = 1e-7;

pub(super) struct Subproblem {
    pub(super) program: Program,
    /// The length of a variable's step for a 1 in the program.
    units: Vec<f64>,
    /// The same for the value.
    value_unit: f64,
    row_count: usize,
    /// What the value changes by over such a step, by its slope.
    pub(super) slope_unit: f64,
    /// For each constraint of the program: its row, and its unit.
    pub(super) rows: Vec<(usize, f64)>,
    /// The same for those that are left out, because no step within the box can reach them.
    pub(super) far_rows: Vec<(usize, f64)>,
}

/// A solution, in the units of the problem.
pub(super) struct Plan {
    pub(super) step: Vec<f64>,
    /// One for each row of the answers, with those of its cuts.
    pub(super) multipliers: Vec<f64>,
    /// The share of them that is to weigh the constraints' curvature. Far from feasibility, they mostly
    /// answer to the curvature that they were given before, and would grow without end.
    pub(super) trust: f64,
    /// The price of violations, if some remain after the step.
    pub(super) elastic_price: Option<f64>,
    /// What the step changes the value by: to the first order, and the second.
    pub(super) changes: [f64; 2],
}

impl Subproblem {
    /// No variable moves by more than a share of its region that is the `radius`. The value changes by about
    /// `slope` over a whole region. None if it is too large.
    pub(super) fn new(
        linear: &Linearization<'_>,
        mut gradient: Vec<f64>,
        mut hessian: Hessian,
        radius: f64,
        slope: f64,
        space: &Space,
    ) -> Option<Self> {
        let x = &linear.at.x;
        let units: Vec<f64> = (0..x.len()).map(|j| radius * space.reach(j, x[j])).collect();
        let range = |j: usize| {
            let (lower, upper) = space.bounds(j);
            (((lower - x[j]) / units[j]).max(-1.0), ((upper - x[j]) / units[j]).min(1.0))
        };
        let ranges = (0..x.len()).map(range).collect();

        gradient.iter_mut().zip(&units).for_each(|(slope, unit)| *slope *= unit);
        let curvatures =
            hessian.diagonal().into_iter().zip(&units).map(|(c, unit)| c * unit * unit);
        let slope_unit = slope * radius;
        let value_unit = largest(curvatures).max(slope_unit);
        gradient.iter_mut().for_each(|slope| *slope /= value_unit);
        hessian.rescale(&units, value_unit.recip());

        let mut rows = Vec::new();
        let mut far_rows = Vec::new();
        let mut constraints = Vec::new();
        let tangents =
            space.constraint_rows().map(|row| (row, linear.at.rows[row], &linear.jacobian[row]));
        let cuts = linear.kinks.cuts.iter().map(|cut| (cut.row, cut.value(x), &cut.slopes));
        for (row, value, slopes) in tangents.chain(cuts) {
            let scaled = slopes.iter().map(|&(j, slope)| (j, slope * units[j]));
            let mut slopes: Row = scaled.filter(|&(_, slope)| slope != 0.0).collect();
            let unit = largest(slopes.iter().map(|&(_, slope)| slope));
            slopes.iter_mut().for_each(|(_, slope)| *slope /= unit);
            let reach = 1.0 + slopes.iter().map(|(_, slope)| slope.abs()).sum::<f64>();
            let value = (value + linear.margins[row]) / unit;
            let is_equality = space.is_equality(row);
            if !unit.is_normal() || !value.is_finite() {
                continue;
            }
            if !is_equality && value <= -reach {
                far_rows.push((row, unit));
            } else {
                rows.push((row, unit));
                constraints.push(Constraint {
                    value: value.clamp(-reach, reach),
                    slopes,
                    is_equality,
                });
            }
        }
        let program = Program::new(gradient, hessian, ranges, constraints)?;
        Some(Self {
            program,
            units,
            value_unit,
            slope_unit,
            row_count: space.rows(),
            rows,
            far_rows,
        })
    }

    fn violation(&self, step: &[f64]) -> f64 {
        self.program.constraints.iter().map(|constraint| constraint.violation(step)).sum()
    }

    /// Solves it at a `price` that is high enough to make progress toward the constraints (Byrd, Nocedal
    /// and Waltz, 2008), and leaves a price for the next.
    pub(super) fn solve(&mut self, price: &mut f64) -> Option<Plan> {
        let at_start = self.violation(&vec![0.0; self.units.len()]);
        let scale = self.slope_unit / self.value_unit;
        let mut solution = self.program.solve(*price * scale)?;
        while self.violation(&solution.step) > MET && *price < PRICES[1] {
            let shift = self.program.shift;
            let higher = self.program.solve(PRICE_GROWTH * *price * scale)?;
            let [left, left_by_higher] = [&solution, &higher].map(|one| self.violation(&one.step));
            let is_enough = at_start - left >= STEERING * (at_start - left_by_higher) - MET;
            if is_enough && left_by_higher > MET {
                self.program.shift = shift;
                self.program.return_to(&solution);
                break;
            }
            *price *= PRICE_GROWTH;
            solution = higher;
        }
        let is_elastic = self.violation(&solution.step) > MET;
        let plan = self.plan(&solution, is_elastic.then_some(*price));
        if !is_elastic {
            *price = (PRICE_HEADROOM * solution.largest_multiplier() / scale)
                .clamp(PRICES[0], PRICES[1]);
        }
        Some(plan)
    }

    fn plan(&mut self, solution: &Solution, elastic_price: Option<f64>) -> Plan {
        let tangent = match elastic_price {
            // The price itself bounds the multipliers.
            Some(_) => f64::INFINITY,
            None => largest(self.program.tangent_multipliers()),
        };
        let trusted = TRUSTED * tangent.max(self.slope_unit / self.value_unit);
        let mut multipliers = vec![0.0; self.row_count];
        for (scaled, &(row, unit)) in solution.multipliers.iter().zip(&self.rows) {
            multipliers[row] += scaled * self.value_unit / unit;
        }
        Plan {
            step: solution.step.iter().zip(&self.units).map(|(u, unit)| u * unit).collect(),
            multipliers,
            trust: (trusted / solution.largest_multiplier()).min(1.0),
            elastic_price,
            changes: self.program.objective(&solution.step).map(|change| change * self.value_unit),
        }
    }

    /// The change of a `step` that brings the active constraints from their true values, the `rows`, to
    /// those that were predicted for it.
    pub(super) fn correction(
        &mut self,
        linear: &Linearization<'_>,
        step: &[f64],
        rows: &[f64],
        space: &Space,
    ) -> Vec<f64> {
        let error = |&(row, unit): &(usize, f64)| match has_kinks(row, space) {
            true => 0.0,
            false => (rows[row] - linear.at.rows[row] - times(&linear.jacobian[row], step)) / unit,
        };
        let change = self.program.correction(self.rows.iter().map(error));
        change.iter().zip(&self.units).map(|(u, unit)| u * unit).collect()
    }
}

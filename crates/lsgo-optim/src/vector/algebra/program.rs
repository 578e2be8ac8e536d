//! A quadratic program in a box, with a price on violations, by Mehrotra's interior method:
//!
//! ```text
//! minimize  gᵀu + ½ uᵀ(H + δI)u + price · Σ violation(cᵢ + aᵢᵀu)
//! ```
//!
//! It always has a solution, also where the constraints contradict each other. H may be indefinite:
//! the *shift* δ grows until the program is convex on the steps that its constraints allow. That, and
//! the use of the last factorization for corrections, is what solvers of convex programs do not offer.
//!
//! All numbers are expected to be of the order of 1, or less.

use super::{Hessian, Row, System, add_row, largest, times};
use crate::sums::dot;

const MAX_ITERATIONS: usize = 60;

/// It ends when the products of slacks and duals are this small on average.
const TOLERANCE: f64 = 1e-14;

/// The share of the way to the boundary that a step may go.
const TO_BOUNDARY: f64 = 0.995;

/// The share of its range by which a variable starts inside its box.
const INSIDE: f64 = 0.1;

/// Added to the diagonal, so that no pivot is 0 where curvature is missing or constraints repeat.
const REGULARIZATION: f64 = 1e-10;

/// The least shift, the factor by which it grows, and the most.
const LEAST_SHIFT: f64 = 1e-8;
const SHIFT_GROWTH: f64 = 4.0;
const MAX_SHIFT: f64 = 1e8;

/// cᵢ + aᵢᵀu, which is to be 0, or at most 0.
#[derive(Debug, Clone)]
pub(in crate::vector) struct Constraint {
    pub(in crate::vector) value: f64,
    pub(in crate::vector) slopes: Row,
    pub(in crate::vector) is_equality: bool,
}

impl Constraint {
    pub(in crate::vector) fn violation(&self, step: &[f64]) -> f64 {
        let value = self.value + times(&self.slopes, step);
        if self.is_equality { value.abs() } else { value.max(0.0) }
    }
}

#[derive(Debug)]
pub(in crate::vector) struct Program {
    gradient: Vec<f64>,
    hessian: Hessian,
    ranges: Vec<(f64, f64)>,
    pub(in crate::vector) constraints: Vec<Constraint>,
    system: System,
    pub(in crate::vector) shift: f64,
}

#[derive(Debug, Clone)]
pub(in crate::vector) struct Solution {
    pub(in crate::vector) step: Vec<f64>,
    pub(in crate::vector) multipliers: Vec<f64>,
    /// What the last factorization had added to the diagonal.
    diagonal: Vec<f64>,
}

/// A point of the method, or a change of one. Each variable, and then each constraint, has two *sides*:
/// the distances from its bounds, or the parts of its value below and above 0.
#[derive(Debug, Clone)]
struct Iterate {
    /// u, and then the multipliers.
    unknowns: Vec<f64>,
    slacks: Vec<[f64; 2]>,
    duals: Vec<[f64; 2]>,
}

impl Iterate {
    fn sides(&self) -> impl Iterator<Item = (f64, f64)> {
        self.slacks.as_flattened().iter().copied().zip(self.duals.as_flattened().iter().copied())
    }

    /// The mean product of slack and dual after a `change` of this `length`.
    fn gap_after(&self, change: &Self, length: f64) -> f64 {
        let product =
            |((s, z), (ds, dz)): ((f64, f64), (f64, f64))| (s + length * ds) * (z + length * dz);
        self.sides().zip(change.sides()).map(product).sum::<f64>() / (2 * self.slacks.len()) as f64
    }

    /// The length of a `change` at which the first slack or dual becomes 0.
    fn reach(&self, change: &Self) -> f64 {
        let speed = |((s, z), (ds, dz)): ((f64, f64), (f64, f64))| (-ds / s).max(-dz / z);
        self.sides().zip(change.sides()).map(speed).fold(0.0, f64::max).recip()
    }

    fn advance(&mut self, change: &Self, length: f64) {
        let add = |own: &mut [f64], change: &[f64]| {
            own.iter_mut().zip(change).for_each(|(own, change)| *own += length * change);
        };
        add(&mut self.unknowns, &change.unknowns);
        add(self.slacks.as_flattened_mut(), change.slacks.as_flattened());
        add(self.duals.as_flattened_mut(), change.duals.as_flattened());
    }
}

impl Program {
    /// None if it is too large to factor.
    pub(in crate::vector) fn new(
        gradient: Vec<f64>,
        hessian: Hessian,
        ranges: Vec<(f64, f64)>,
        constraints: Vec<Constraint>,
    ) -> Option<Self> {
        let system =
            System::new(&hessian, constraints.iter().map(|constraint| &constraint.slopes))?;
        Some(Self { gradient, hessian, ranges, constraints, system, shift: 0.0 })
    }

    /// gᵀu and ½ uᵀHu.
    pub(in crate::vector) fn objective(&self, step: &[f64]) -> [f64; 2] {
        [dot(&self.gradient, step), dot(&self.hessian.times(step), step) / 2.0]
    }

    /// None if its numbers are not finite.
    pub(in crate::vector) fn solve(&mut self, price: f64) -> Option<Solution> {
        let n = self.gradient.len();
        let mut at = self.first_iterate(price);
        let mut diagonal = Vec::new();
        let mut iterations = 0;
        while iterations < MAX_ITERATIONS && at.gap_after(&at, 0.0) > TOLERANCE * price.min(1.0) {
            diagonal = self.diagonal(&at);
            if !self.system.factor(&diagonal) {
                self.convexify(&at)?;
                at = self.first_iterate(price);
                iterations = 0;
                continue;
            }
            let (change, length) = self.step(&at);
            if !change.unknowns.iter().all(|entry| entry.is_finite()) {
                break;
            }
            at.advance(&change, length);
            iterations += 1;
        }
        let multipliers = at.unknowns.split_off(n);
        (iterations > 0).then_some(Solution { step: at.unknowns, multipliers, diagonal })
    }

    /// The least change of a `solution` that makes up for these `errors` of its active constraints.
    pub(in crate::vector) fn correction(&mut self, errors: impl Iterator<Item = f64>) -> Vec<f64> {
        let n = self.gradient.len();
        let right = std::iter::repeat_n(0.0, n).chain(errors.map(|error| -error)).collect();
        let mut change = self.system.solve(right);
        change.truncate(n);
        change
    }

    /// The multipliers that the active constraints of the latest solution would have if they held already.
    pub(in crate::vector) fn tangent_multipliers(&mut self) -> Vec<f64> {
        let solution = self.system.solve(self.gradient.iter().map(|slope| -slope).collect());
        solution[self.gradient.len()..][..self.constraints.len()].to_vec()
    }

    /// Makes corrections refer to an earlier `solution`.
    pub(in crate::vector) fn return_to(&mut self, solution: &Solution) {
        self.system.factor(&solution.diagonal);
    }

    fn first_iterate(&self, price: f64) -> Iterate {
        let inside = |&(low, high): &(f64, f64)| {
            let margin = INSIDE * (high - low);
            0f64.max(low + margin).min(high - margin)
        };
        let mut unknowns: Vec<f64> = self.ranges.iter().map(inside).collect();
        let gap = price.sqrt().min(price / 2.0);
        let distances =
            unknowns.iter().zip(&self.ranges).map(|(u, (low, high))| [u - low, high - u]);
        let mut slacks: Vec<[f64; 2]> = distances.collect();
        let mut duals: Vec<_> = slacks.iter().map(|sides| sides.map(|slack| gap / slack)).collect();
        for constraint in &self.constraints {
            let value = constraint.value + times(&constraint.slopes, &unknowns);
            let multiplier = if constraint.is_equality { 0.0 } else { gap / (1.0 + value.abs()) };
            let below = if constraint.is_equality { price } else { multiplier };
            let above = price - multiplier;
            slacks.push([(-value).max(0.0) + gap / below, value.max(0.0) + gap / above]);
            duals.push([below, above]);
            unknowns.push(multiplier);
        }
        Iterate { unknowns, slacks, duals }
    }

    fn diagonal(&self, at: &Iterate) -> Vec<f64> {
        let entry =
            |(index, (s, z)): (usize, (&[f64; 2], &[f64; 2]))| match index < self.gradient.len() {
                true => z[0] / s[0] + z[1] / s[1] + self.shift + REGULARIZATION,
                false => -(s[0] / z[0] + s[1] / z[1] + REGULARIZATION),
            };
        at.slacks.iter().zip(&at.duals).enumerate().map(entry).collect()
    }

    /// Raises the shift until the program is convex `at` an iterate, and once more for those to come.
    fn convexify(&mut self, at: &Iterate) -> Option<()> {
        self.shift = self.shift.max(LEAST_SHIFT);
        loop {
            self.shift *= SHIFT_GROWTH;
            if self.shift > MAX_SHIFT {
                return None;
            }
            if self.system.factor(&self.diagonal(at)) {
                self.shift *= SHIFT_GROWTH.sqrt();
                return Some(());
            }
        }
    }

    /// A predictor that aims at products of 0, and the corrector, with its length.
    fn step(&mut self, at: &Iterate) -> (Iterate, f64) {
        let residuals = self.residuals(at);
        let predictor = self.newton(at, &residuals, &vec![[0.0; 2]; at.slacks.len()]);
        let gap = at.gap_after(at, 0.0);
        let reach = at.reach(&predictor).min(1.0);
        let target = gap * (at.gap_after(&predictor, reach) / gap).powi(3);
        // A predictor that is cut short says little of the second order.
        let aim =
            |(s, z): (&[f64; 2], &[f64; 2])| [0, 1].map(|side| target - reach * s[side] * z[side]);
        let targets: Vec<_> = predictor.slacks.iter().zip(&predictor.duals).map(aim).collect();
        let corrector = self.newton(at, &residuals, &targets);
        let length = (TO_BOUNDARY * at.reach(&corrector)).min(1.0);
        (corrector, length)
    }

    /// The gradient of the Lagrangian without the box, and the values of the constraints.
    fn residuals(&self, at: &Iterate) -> Vec<f64> {
        let (step, multipliers) = at.unknowns.split_at(self.gradient.len());
        let mut residuals = self.hessian.times(step);
        for ((residual, slope), u) in residuals.iter_mut().zip(&self.gradient).zip(step) {
            *residual += slope + self.shift * u;
        }
        for (constraint, &multiplier) in self.constraints.iter().zip(multipliers) {
            add_row(&mut residuals, multiplier, &constraint.slopes);
        }
        let values = self.constraints.iter().map(|one| one.value + times(&one.slopes, step));
        residuals.extend(values);
        residuals
    }

    /// Newton's step toward these `targets` of the products. A variable moves its slacks, and a
    /// multiplier its duals. The other half of each side follows from s·Δz + z·Δs = target − s·z.
    fn newton(&mut self, at: &Iterate, residuals: &[f64], targets: &[[f64; 2]]) -> Iterate {
        let n = self.gradient.len();
        let halves = |index: usize| match index < n {
            true => (at.slacks[index], at.duals[index]),
            false => (at.duals[index], at.slacks[index]),
        };
        let right = residuals.iter().zip(targets).enumerate().map(|(index, (residual, target))| {
            let (moved, _) = halves(index);
            let push = target[0] / moved[0] - target[1] / moved[1];
            if index < n { push - residual } else { -push - residual }
        });
        let mut unknowns = self.system.solve(right.collect());
        unknowns.truncate(residuals.len());
        let sides = unknowns.iter().enumerate().map(|(index, &change)| {
            let (moved, other) = halves(index);
            let direct = [change, -change];
            let follow = |side: usize| {
                (targets[index][side] - other[side] * direct[side]) / moved[side] - other[side]
            };
            if index < n { (direct, [0, 1].map(follow)) } else { ([0, 1].map(follow), direct) }
        });
        let (slacks, duals) = sides.unzip();
        Iterate { unknowns, slacks, duals }
    }
}

impl Solution {
    pub(in crate::vector) fn largest_multiplier(&self) -> f64 {
        largest(self.multipliers.iter().copied())
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    /// In the box ±1, with these curvatures, and constraints on u₀ + u₁ with these values.
    fn solved(gradient: [f64; 2], curvatures: [f64; 2], sums: &[(f64, bool)]) -> (Solution, f64) {
        let mut hessian = Hessian::zero(2);
        (0..2).for_each(|j| hessian.add(j, j, curvatures[j]));
        let slopes = vec![(0, 1.0), (1, 1.0)];
        let constraint =
            |&(value, is_equality)| Constraint { value, slopes: slopes.clone(), is_equality };
        let constraints = sums.iter().map(constraint).collect();
        let mut program =
            Program::new(gradient.into(), hessian, vec![(-1.0, 1.0); 2], constraints).unwrap();
        (program.solve(100.0).unwrap(), program.shift)
    }

    #[test]
    fn only_an_active_inequality_has_a_multiplier() {
        let (solution, _) = solved([-0.8, -0.4], [1.0, 1.0], &[(-0.2, false), (-1.5, false)]);
        assert_abs_diff_eq!(solution.step[..], [0.3, -0.1], epsilon = 1e-9);
        assert_abs_diff_eq!(solution.multipliers[..], [0.5, 0.0], epsilon = 1e-9);
    }

    #[test]
    fn a_repeated_equality_shares_its_multiplier_and_one_out_of_reach_has_the_price() {
        let (solution, _) = solved([0.0; 2], [1.0; 2], &[(-1.0, true); 2]);
        assert_abs_diff_eq!(solution.multipliers[..], [-0.25; 2], epsilon = 1e-8);
        let (solution, _) = solved([0.0; 2], [1.0; 2], &[(3.0, true)]);
        assert_abs_diff_eq!(solution.step[..], [-1.0; 2], epsilon = 1e-9);
        assert_abs_diff_eq!(solution.multipliers[0], 100.0, epsilon = 1e-8);
    }

    #[test]
    fn negative_curvature_needs_a_shift_only_where_the_constraints_allow_it() {
        let (solution, shift) = solved([0.25, 0.0], [1.0, -0.5], &[(0.0, true)]);
        assert_abs_diff_eq!(solution.step[..], [-0.5, 0.5], epsilon = 1e-8);
        assert_eq!(shift, 0.0);
        assert!(solved([0.25, 0.0], [1.0, -0.5], &[]).1 > 0.5);
    }
}

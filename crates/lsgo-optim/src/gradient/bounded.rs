//! The minimum of a quadratic model within a box, from products with its inverse Hessian H.
//!
//! Cutting a step off at the bounds upsets the balance between stiff variables. Here the others make
//! up for those that are stopped: the step is d₀ + Σ μⱼ·H·eⱼ, with a multiplier for each of those.

use faer::linalg::solvers::Solve;
use faer::{Mat, Side};

/// Stopping many variables at once settles in a few rounds.
const MAX_ROUNDS: usize = 8;

/// A variable that a bound stops.
#[derive(Debug)]
struct Stopped {
    variable: usize,
    /// Its step to that bound.
    step: f64,
    /// 1 for a lower bound and −1 for an upper one, as its multiplier must be.
    sign: f64,
}

/// Turns the model's free `step` into its best one within the `room` of each variable, by a primal-dual
/// active set method. Only so many `products` with H are taken,
/// and variables beyond those may still leave their room.
pub(super) fn confine(
    step: &mut [f64],
    room: impl Fn(usize) -> (f64, f64),
    mut products: usize,
    mut times_inverse: impl FnMut(&mut [f64]),
) {
    let free_step = step.to_vec();
    let mut columns = vec![Vec::new(); step.len()];
    let mut stopped: Vec<Stopped> = Vec::new();
    for _ in 0..MAX_ROUNDS {
        let before = stopped.len();
        for (variable, column) in columns.iter_mut().enumerate() {
            let (low, high) = room(variable);
            let inside = step[variable].max(low).min(high);
            if inside == step[variable] || (column.is_empty() && products == 0) {
                continue;
            }
            if column.is_empty() {
                column.resize(step.len(), 0.0);
                column[variable] = 1.0;
                times_inverse(column);
                products -= 1;
            }
            stopped.push(Stopped {
                variable,
                step: inside,
                sign: (inside - step[variable]).signum(),
            });
        }
        if stopped.len() == before {
            return;
        }
        let Some(multipliers) = settle(&mut stopped, &columns, &free_step) else { return };
        step.copy_from_slice(&free_step);
        for (one, multiplier) in stopped.iter().zip(multipliers) {
            let column = &columns[one.variable];
            step.iter_mut().zip(column).for_each(|(step, entry)| *step += multiplier * entry);
        }
        stopped.iter().for_each(|one| step[one.variable] = one.step);
    }
}

/// Frees the variables that pull away from their bounds, and gives the multipliers of the rest.
fn settle(stopped: &mut Vec<Stopped>, columns: &[Vec<f64>], free_step: &[f64]) -> Option<Vec<f64>> {
    loop {
        let count = stopped.len();
        let block =
            Mat::from_fn(count, count, |a, b| columns[stopped[a].variable][stopped[b].variable]);
        let misses =
            Mat::from_fn(count, 1, |a, _| stopped[a].step - free_step[stopped[a].variable]);
        let solution = block.llt(Side::Lower).ok()?.solve(misses);
        let multipliers = solution.col_as_slice(0);
        let mut remaining = multipliers.iter();
        stopped
            .retain(|one| remaining.next().is_some_and(|multiplier| one.sign * multiplier >= 0.0));
        if stopped.len() == count {
            return multipliers.iter().all(|entry| entry.is_finite()).then(|| multipliers.to_vec());
        }
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    /// For the Hessian [[2, −1], [−1, 2]].
    fn confined(mut step: [f64; 2], upper: [f64; 2]) -> [f64; 2] {
        let times_inverse = |v: &mut [f64]| {
            (v[0], v[1]) = ((2.0 * v[0] + v[1]) / 3.0, (v[0] + 2.0 * v[1]) / 3.0);
        };
        confine(&mut step, |j| (-10.0, upper[j]), 2, times_inverse);
        step
    }

    #[test]
    fn a_free_variable_makes_up_for_one_that_is_stopped() {
        assert_relative_eq!(confined([3.0, 3.0], [1.0, 9.0])[..], [1.0, 2.0], epsilon = 1e-12);
    }

    #[test]
    fn a_variable_that_no_longer_needs_its_bound_leaves_it() {
        assert_relative_eq!(confined([3.0, 3.0], [1.0, 2.5])[..], [1.0, 2.0], epsilon = 1e-12);
        assert_relative_eq!(confined([3.0, 3.0], [1.0, 1.5])[..], [1.0, 1.5], epsilon = 1e-12);
    }
}

//! The line through the incumbent along which noise is measured.

use lsgo_core::{Population, Rng};

use super::Landscape;

/// A coordinate below this share of its region is left alone: its digits are finer than the others'.
const NEAR_ZERO: f64 = 1e-4;

/// Makes the `points` equally spaced in a random direction of some `variables`, with the incumbent in
/// the middle. The `spacing` is relative to each coordinate, as rounding is.
///
/// Variables next to a bound stay. It tells whether any has room, and else the points are repeats.
pub(super) fn lay_line(
    points: &mut Population,
    variables: &[usize],
    spacing: f64,
    landscape: &Landscape,
    rng: &mut Rng,
) -> bool {
    let scales = &landscape.scales;
    let flattest = scales.grid.and_then(|_| flattest(variables, landscape));
    let are_all_near_zero = variables.iter().all(|&j| is_near_zero(j, landscape));
    let reach = (points.size() / 2) as f64;
    let draws = rng.noise();
    let mut has_room = false;
    for (mut column, &j) in points.members_mut().columns_mut().into_iter().zip(variables) {
        let x = landscape.incumbent.point()[j];
        let length = match flattest {
            Some(flattest) if flattest != j => 0.0,
            Some(_) => size(j, landscape).max(scales.least_step(x) / spacing * 2.0),
            None if !are_all_near_zero && is_near_zero(j, landscape) => 0.0,
            None if x == 0.0 => NEAR_ZERO * scales.width(j),
            None => size(j, landscape),
        };
        let [share, side] = draws.uniforms(j);
        let wanted = (spacing * length * (0.5 + share)).copysign(side - 0.5);
        // A step that the sum can represent keeps the points equally spaced.
        let step = scales.round(j, x + wanted) - x;
        let (lower, upper) = scales.bounds(j);
        let fits = lower <= x - reach * step.abs() && x + reach * step.abs() <= upper;
        has_room |= fits && length > 0.0;
        for (index, coordinate) in column.iter_mut().enumerate() {
            *coordinate = if fits { x + (index as f64 - reach) * step } else { x };
        }
    }
    has_room
}

fn size(variable: usize, landscape: &Landscape) -> f64 {
    landscape.incumbent.point()[variable].abs().min(landscape.scales.width(variable))
}

fn is_near_zero(variable: usize, landscape: &Landscape) -> bool {
    size(variable, landscape) <= NEAR_ZERO * landscape.scales.width(variable)
}

/// On a grid no line is short. The variable that bends least from cell to cell shows the noise best.
fn flattest(variables: &[usize], landscape: &Landscape) -> Option<usize> {
    let scales = &landscape.scales;
    let center = landscape.incumbent.point();
    let cells = |&j: &usize| {
        let step = scales.unit_step(j).unwrap_or(f64::INFINITY).min(scales.width(j));
        step / scales.least_step(center[j])
    };
    let can_move = |&j: &usize| {
        let (lower, upper) = scales.bounds(j);
        lower < center[j] && center[j] < upper && !is_near_zero(j, landscape)
    };
    variables.iter().copied().filter(can_move).max_by(|a, b| cells(a).total_cmp(&cells(b)))
}

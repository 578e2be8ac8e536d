//! Curves under conditions on their shape.

use std::f64::consts::{PI, TAU};

use super::Data;
use super::model::{dot, pairs, pose};
use crate::classic::{Built, groups, repeated, square, sum_of_squares};

/// The area, negated, of a polygon whose diameter is at most 1, as in the COPS collection. One
/// vertex is the origin, and each of the others has a radius and an angle.
pub(super) fn polygon(n: usize, _: &mut Data<'_>) -> Built {
    let count = n.div_ceil(2);
    let guess = |vertex: usize| {
        let share = vertex as f64 / (count + 1) as f64;
        [4.0 * share * (1.0 - share), PI * share]
    };
    let start = (1..=count).flat_map(guess).take(n).collect();
    pose(&repeated(&[[0.0, 1.0], [0.0, PI]], n), Some(start), move |x, conditions| {
        let polar: Vec<_> = groups(x, [0.0, PI]).collect();
        let place = |&[radius, angle]: &[f64; 2]| {
            let (sine, cosine) = libm::sincos(angle);
            [radius * cosine, radius * sine]
        };
        let places: Vec<_> = polar.iter().map(place).collect();
        for (first, second) in pairs(count) {
            let offsets = [0, 1].map(|axis| places[first][axis] - places[second][axis]);
            conditions.at_most(sum_of_squares(offsets), 1.0);
        }
        for edge in polar.windows(2) {
            conditions.at_most(edge[0][1], edge[1][1]);
        }
        let cross = |edge: &[[f64; 2]]| edge[0][0] * edge[1][1] - edge[0][1] * edge[1][0];
        -places.windows(2).map(cross).sum::<f64>() / 2.0
    })
}

/// The convex sequence that is nearest to noisy samples of a parabola. At the start, which is 0,
/// every constraint is active.
pub(super) fn convex_fit(n: usize, data: &mut Data<'_>) -> Built {
    const NOISE: f64 = 0.1;
    let vertex = data.varied(0.4);
    let sample = |at: usize| data.rng.normal(4.0 * square(at as f64 / n as f64 - vertex), NOISE);
    let samples: Vec<f64> = (0..n).map(sample).collect();
    pose(&vec![[-5.0, 5.0]; n], Some(vec![0.0; n]), move |fit, conditions| {
        for three in fit.windows(3) {
            conditions.at_least(three[0] + three[2], 2.0 * three[1]);
        }
        sum_of_squares(fit.iter().zip(&samples).map(|(fit, sample)| fit - sample))
    })
}

/// A Fourier series and its first two derivatives, at the angle with this sine and cosine.
fn series(coefficients: &[f64], (sine, cosine): (f64, f64)) -> [f64; 3] {
    let mut sums = [coefficients[0], 0.0, 0.0];
    let mut wave = [1.0, 0.0];
    for (order, [even, odd]) in (1..).map(f64::from).zip(groups(&coefficients[1..], [0.0; 2])) {
        wave = [wave[0] * cosine - wave[1] * sine, wave[1] * cosine + wave[0] * sine];
        let term = even * wave[0] + odd * wave[1];
        sums[0] += term;
        sums[1] += order * (odd * wave[0] - even * wave[1]);
        sums[2] -= square(order) * term;
    }
    sums
}

/// The least area of a convex curve around points that are scattered near the edge of a rectangle.
/// The variables are the Fourier coefficients of its radius, and the start is too small a circle.
pub(super) fn outline(n: usize, data: &mut Data<'_>) -> Built {
    const POINTS_PER_VARIABLE: usize = 4;
    const HALF_LENGTH: f64 = 2.0;
    let count = POINTS_PER_VARIABLE * n;
    let point = |at: usize| {
        let (sine, cosine) = libm::sincos(TAU * at as f64 / count as f64);
        let edge = 1.0 / sine.abs().max(cosine.abs() / HALF_LENGTH);
        ((sine, cosine), edge * data.between(0.7, 1.0))
    };
    let points: Vec<_> = (0..count).map(point).collect();
    let ranges = [vec![[0.0, 4.0]], vec![[-1.0, 1.0]; n - 1]].concat();
    let start = [vec![1.0], vec![0.0; n - 1]].concat();
    pose(&ranges, Some(start), move |x, conditions| {
        for &(direction, distance) in &points {
            let [radius, slope, bend] = series(x, direction);
            conditions.at_least(radius, distance);
            conditions.at_least(square(radius) + 2.0 * square(slope), radius * bend);
        }
        PI * (square(x[0]) + dot(&x[1..], &x[1..]) / 2.0)
    })
}

//! Placing things in the plane, with a constraint for each pair. All have many basins.

use std::f64::consts::TAU;

use super::Data;
use super::model::{columns_for, pairs, pose};
use crate::classic::{Built, groups, square, sum_of_squares};

fn squared_distance(first: [f64; 2], second: [f64; 2]) -> f64 {
    sum_of_squares([first[0] - second[0], first[1] - second[1]])
}

/// The first variable is a distance that all points keep, and the value is its negative. This is
/// the packing of equal circles. Other instances stretch the square.
pub(super) fn spread(n: usize, data: &mut Data<'_>) -> Built {
    let width = data.varied(1.0);
    pose(&vec![[0.0, 1.0]; n], None, move |x, conditions| {
        let points: Vec<_> = groups(&x[1..], [0.0; 2]).map(|[x, y]| [width * x, y]).collect();
        for (first, second) in pairs(points.len()) {
            conditions.at_least(squared_distance(points[first], points[second]), square(x[0]));
        }
        -x[0]
    })
}

/// In m, as are the places of the turbines.
const ROTOR: f64 = 130.0;

/// The share of the wind's speed that is lost in a Gaussian wake.
fn wake_deficit(downwind: f64, crosswind: f64) -> f64 {
    const THRUST_COEFFICIENT: f64 = 8.0 / 9.0;
    const WIDENING: f64 = 0.0325;
    let width = WIDENING * downwind + ROTOR / 8f64.sqrt();
    let on_axis = 1.0 - (1.0 - THRUST_COEFFICIENT / (8.0 * square(width / ROTOR))).sqrt();
    on_axis * libm::exp(-square(crosswind / width) / 2.0)
}

/// The mean share of their power that `turbines` lose in a wind along `direction`.
fn wake_loss(turbines: &[[f64; 2]], (sine, cosine): (f64, f64)) -> f64 {
    let mut squared_deficits = vec![0.0; turbines.len()];
    for (first, second) in pairs(turbines.len()) {
        let [x, y] = [0, 1].map(|axis| turbines[second][axis] - turbines[first][axis]);
        let downwind = x * cosine + y * sine;
        let shaded = if downwind > 0.0 { second } else { first };
        squared_deficits[shaded] += square(wake_deficit(downwind.abs(), y * cosine - x * sine));
    }
    let speeds = squared_deficits.iter().map(|sum| (1.0 - sum.sqrt()).max(0.0));
    1.0 - speeds.map(|speed| speed * square(speed)).sum::<f64>() / turbines.len() as f64
}

/// The percentage of energy that is lost in wakes, on a round site. The start is a square grid
/// whose corners lie outside it.
pub(super) fn wind_farm(n: usize, data: &mut Data<'_>) -> Built {
    const DIRECTIONS: usize = 8;
    const SPACING: f64 = 4.0 * ROTOR;
    const RADIUS_FOR_ONE: f64 = 2.5 * ROTOR;
    let count = n.div_ceil(2);
    let radius = RADIUS_FOR_ONE * (count as f64).sqrt();
    let winds: [_; DIRECTIONS] = std::array::from_fn(|sector| {
        let angle = TAU * (sector as f64 + data.between(0.0, 1.0)) / DIRECTIONS as f64;
        (libm::sincos(angle), data.between(0.2, 1.0))
    });
    let total_weight: f64 = winds.iter().map(|(_, weight)| weight).sum();
    let columns = columns_for(count);
    let place = |at: usize| radius * ((2 * at + 1) as f64 / columns as f64 - 1.0);
    let start = (0..count).flat_map(|at| [at % columns, at / columns].map(place)).take(n);
    pose(&vec![[-radius, radius]; n], Some(start.collect()), move |x, conditions| {
        let turbines: Vec<_> = groups(x, [0.0; 2]).collect();
        for &turbine in &turbines {
            conditions.at_most(sum_of_squares(turbine), square(radius));
        }
        for (first, second) in pairs(count) {
            let distance = squared_distance(turbines[first], turbines[second]).sqrt();
            conditions.at_least(distance, SPACING);
        }
        let losses = winds.map(|(direction, weight)| weight * wake_loss(&turbines, direction));
        100.0 * losses.iter().sum::<f64>() / total_weight
    })
}

/// The centers of rooms in a square hall. The value is the traffic between rooms times their squared
/// distance. Two rooms must be apart along one axis or the other, which is not smooth.
pub(super) fn floor_plan(n: usize, data: &mut Data<'_>) -> Built {
    const FILLED_SHARE: f64 = 0.5;
    const LINKS_PER_ROOM: usize = 2;
    let count = n.div_ceil(2);
    let room = |_| [data.between(1.0, 3.0), data.between(1.0, 3.0)];
    let rooms: Vec<[f64; 2]> = (0..count).map(room).collect();
    let area: f64 = rooms.iter().map(|[width, depth]| width * depth).sum();
    let hall = (area / FILLED_SHARE).sqrt();
    let link = |at: usize| {
        let other = at + 1 + data.rng.below(count - 1);
        (at % count, other % count, data.between(1.0, 5.0))
    };
    let links: Vec<_> = (0..LINKS_PER_ROOM * count).map(link).collect();
    let range = |side: &f64| [side / 2.0, hall - side / 2.0];
    let ranges: Vec<_> = rooms.as_flattened()[..n].iter().map(range).collect();
    pose(&ranges, None, move |x, conditions| {
        let centers: Vec<_> = groups(x, [hall / 2.0; 2]).collect();
        for (first, second) in pairs(count) {
            let gap = |axis: usize| {
                let distance = (centers[first][axis] - centers[second][axis]).abs();
                distance - (rooms[first][axis] + rooms[second][axis]) / 2.0
            };
            conditions.at_least(gap(0).max(gap(1)), 0.0);
        }
        let cost = |&(from, to, traffic): &(usize, usize, f64)| {
            traffic * squared_distance(centers[from], centers[to])
        };
        links.iter().map(cost).sum()
    })
}

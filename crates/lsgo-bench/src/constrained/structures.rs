//! The lightest structures that bear their loads.

use std::f64::consts::FRAC_PI_4;

use super::Data;
use super::model::pose;
use super::truss::{BARS_PER_BAY, Truss};
use crate::classic::{Built, groups, repeated, square};

/// The ten-bar truss, in inches, kips and pounds, with more bays. The loads keep its moment at the
/// wall, and the allowed deflection keeps its curvature. Each variable is the area of a bar.
pub(super) fn truss_sizes(n: usize, data: &mut Data<'_>) -> Built {
    const BAY: f64 = 360.0;
    const MODULUS: f64 = 1e4;
    const DENSITY: f64 = 0.1;
    const MOMENT: f64 = 300.0 * BAY;
    const MAX_STRESS: f64 = 25.0;
    let bays = n.div_ceil(BARS_PER_BAY);
    let levers = BAY * (bays * (bays + 1) / 2) as f64;
    let loads = (0..bays).map(|_| data.varied(MOMENT / levers)).collect();
    let truss = Truss { bay_length: BAY, modulus: MODULUS, loads };
    let max_deflection = square(bays as f64) / 2.0;
    pose(&vec![[0.1, 100.0]; n], Some(vec![30.0; n]), move |areas, conditions| {
        let response = truss.analyze(areas, |_| BAY);
        for bar in &response.bars {
            conditions.within(bar.stress / MAX_STRESS, 1.0);
        }
        for deflection in &response.deflections {
            conditions.within(deflection / max_deflection, 1.0);
        }
        DENSITY * response.volume()
    })
}

/// A steel truss of round bars, none of which may yield or buckle, under its loads or when wind
/// lifts it. The variables are the heights of the posts and then the areas. Nothing is scaled:
/// areas are in m², stresses in Pa and the deflection in m.
pub(super) fn truss_shape(n: usize, data: &mut Data<'_>) -> Built {
    const SPAN: f64 = 20.0;
    const DEPTH_AT_WALL: f64 = 3.0;
    const MODULUS: f64 = 2.1e11;
    const DENSITY: f64 = 7850.0;
    const TOTAL_LOAD: f64 = 2e5;
    const UPLIFT_SHARE: f64 = 0.4;
    const MAX_STRESS: f64 = 2.5e8;
    const MAX_DEFLECTION: f64 = 0.08;
    let bays = n.div_ceil(BARS_PER_BAY + 1);
    let loads = (0..bays).map(|_| data.varied(TOTAL_LOAD / bays as f64)).collect();
    let truss = Truss { bay_length: SPAN / bays as f64, modulus: MODULUS, loads };
    let ranges = [vec![[0.5, 4.0]; bays], vec![[1e-5, 5e-2]; n - bays]].concat();
    let start = [vec![DEPTH_AT_WALL; bays], vec![1e-3; n - bays]].concat();
    pose(&ranges, Some(start), move |x, conditions| {
        let (depths, areas) = x.split_at(bays);
        let depth = |post: usize| if post == 0 { DEPTH_AT_WALL } else { depths[post - 1] };
        let response = truss.analyze(areas, depth);
        for bar in &response.bars {
            let euler_stress = FRAC_PI_4 * MODULUS * bar.area / square(bar.length);
            conditions.within(bar.stress, MAX_STRESS);
            conditions.at_most(-bar.stress, euler_stress);
            conditions.at_most(UPLIFT_SHARE * bar.stress, euler_stress);
        }
        conditions.within(response.deflections[2 * (bays - 1)], MAX_DEFLECTION);
        DENSITY * response.volume()
    })
}

/// Vanderplaats' beam, in cm and N: the height and the width of each segment, from the wall to the
/// loaded tip. The value is the volume.
pub(super) fn cantilever(n: usize, data: &mut Data<'_>) -> Built {
    const LENGTH: f64 = 500.0;
    const MODULUS: f64 = 2e7;
    const MAX_STRESS: f64 = 14_000.0;
    const MAX_ASPECT: f64 = 20.0;
    const START: [f64; 2] = [40.0, 5.0];
    let load = data.varied(50_000.0);
    let max_deflection = data.varied(2.5);
    let segment = LENGTH / n.div_ceil(2) as f64;
    let ranges = repeated(&[[5.0, 100.0], [0.5, 10.0]], n);
    pose(&ranges, Some(repeated(&START, n)), move |x, conditions| {
        let mut volume = 0.0;
        let mut deflection = 0.0;
        for (at, [height, width]) in groups(x, START).enumerate() {
            let lever = LENGTH - at as f64 * segment;
            let inertia = width * height * square(height) / 12.0;
            let cubes = lever * square(lever) - (lever - segment) * square(lever - segment);
            conditions.at_most(load * lever * height / (2.0 * inertia) / MAX_STRESS, 1.0);
            conditions.at_most(height, MAX_ASPECT * width);
            deflection += load * cubes / (3.0 * MODULUS * inertia);
            volume += width * height * segment;
        }
        conditions.at_most(deflection / max_deflection, 1.0);
        volume
    })
}

//! Localization in a sensor network.

use std::collections::BTreeSet;

use lsgo_core::{Bounds, Rng, SumOfTerms};

use super::{Built, item, squared_distance};

const NEIGHBORS: usize = 7;
const SENSORS_PER_ANCHOR: usize = 10;
const RELATIVE_NOISE: f64 = 0.02;

/// The squared errors of the distances from each sensor to its nearest neighbors, among the other
/// sensors and some anchors whose places are known.
pub(super) fn localization(bounds: Bounds, rng: &mut Rng) -> Built {
    let (dimension, mut sum) = (bounds.dimension(), SumOfTerms::new(bounds));
    let sensors = dimension.div_ceil(2);
    let place = |_| [(); 2].map(|()| 2.0 * rng.uniform() - 1.0);
    let places: Vec<[f64; 2]> =
        (0..sensors + (sensors / SENSORS_PER_ANCHOR).max(3)).map(place).collect();
    let mut links = BTreeSet::new();
    for sensor in 0..sensors {
        let mut others: Vec<_> = (0..places.len()).filter(|&other| other != sensor).collect();
        let distance = |other: &usize| squared_distance(places[sensor], places[*other]);
        others.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        links.extend(
            others.into_iter().take(NEIGHBORS).map(|other| (sensor.min(other), sensor.max(other))),
        );
    }
    let variables = |sensor: usize| 2 * sensor..(2 * sensor + 2).min(dimension);
    for (sensor, other) in links {
        let measured = squared_distance(places[sensor], places[other]).sqrt()
            * rng.normal(1.0, RELATIVE_NOISE);
        let anchor = (other >= sensors).then_some(places[other]);
        sum.add(variables(sensor).chain(variables(other)), move |x| {
            (squared_distance(item(x, 0), anchor.unwrap_or_else(|| item(x, 1))).sqrt() - measured)
                .powi(2)
        })?;
    }
    Ok(Box::new(sum))
}

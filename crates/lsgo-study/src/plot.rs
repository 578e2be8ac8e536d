//! Plots of runs and of groupings, as SVG. The crate `lsgo-plot` draws them.

use lsgo_core::{InputError, Partition};
use lsgo_plot::Summarize;
pub use lsgo_plot::{LinePlot, RouteMap, Scale, Segment, Series, Svg};

use crate::Curve;
use crate::stats::quantile;

/// Draws the pairs that `found` puts in one group and, if it is known, beside it the `truth`.
/// Variables are ordered by their true groups and then by their found ones, so groups are squares.
pub fn interaction_matrix(
    title: &str,
    found: &Partition,
    truth: Option<&Partition>,
) -> Result<Svg, InputError> {
    let dimension = found.dimension();
    InputError::require_length("the partition", truth.unwrap_or(found).dimension(), dimension)?;
    Ok(lsgo_plot::group_matrix(title, dimension, found.groups(), truth.map(Partition::groups)))
}

impl Summarize for Curve {
    fn quartiles(curves: &[&Self]) -> Vec<(f64, [f64; 3])> {
        let quartiles = |(x, mut scores): (f64, Vec<f64>)| {
            scores.sort_by(f64::total_cmp);
            (x, [0.25, 0.5, 0.75].map(|share| quantile(&scores, share)))
        };
        align(curves, |curve| &curve.scores).map(quartiles).collect()
    }

    fn means(curves: &[&Self], measure: fn(&Self) -> &[f64]) -> Vec<(f64, f64)> {
        let mean =
            |(x, values): (f64, Vec<f64>)| (x, values.iter().sum::<f64>() / values.len() as f64);
        align(curves, measure).map(mean).collect()
    }
}

/// The values of all `curves` at each place that the longest has. One that has ended keeps its last.
fn align<'a>(
    curves: &'a [&Curve],
    measure: fn(&Curve) -> &[f64],
) -> impl Iterator<Item = (f64, Vec<f64>)> + 'a {
    let longest = curves.iter().max_by_key(|curve| curve.evaluations.last());
    longest.into_iter().flat_map(|curve| &curve.evaluations).map(move |&at| {
        let value = |curve: &&Curve| measure(curve).get(curve.position_at(at)?).copied();
        (at as f64, curves.iter().filter_map(value).collect())
    })
}

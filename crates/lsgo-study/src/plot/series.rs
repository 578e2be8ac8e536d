//! The lines of a plot.

use crate::Curve;
use crate::stats::quantile;

/// One line of a [`LinePlot`](super::LinePlot), perhaps within a band.
#[derive(Debug, Clone)]
#[must_use]
pub struct Series {
    pub(super) label: String,
    pub(super) points: Vec<(f64, f64)>,
    /// x, and the band's lower and upper edge there.
    pub(super) band: Vec<(f64, f64, f64)>,
    pub(super) style: Option<(usize, usize)>,
    pub(super) published: Option<f64>,
}

impl Series {
    /// The line through `points`. It has a gap where they are not finite.
    pub fn new(label: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self {
            label: label.into(),
            points: points.into_iter().collect(),
            band: Vec::new(),
            style: None,
            published: None,
        }
    }

    /// The median score of some runs, within the band between their quartiles.
    pub fn median(label: impl Into<String>, curves: &[&Curve]) -> Self {
        let (mut points, mut band) = (Vec::new(), Vec::new());
        for (x, mut scores) in align(curves, |curve| &curve.scores) {
            scores.sort_by(f64::total_cmp);
            points.push((x, quantile(&scores, 0.5)));
            band.extend(
                (scores.len() > 1).then(|| (x, quantile(&scores, 0.25), quantile(&scores, 0.75))),
            );
        }
        Self { band, ..Self::new(label, points) }
    }

    /// The mean over some runs of the list that `measure` picks from each.
    pub fn mean(
        label: impl Into<String>,
        curves: &[&Curve],
        measure: fn(&Curve) -> &[f64],
    ) -> Self {
        let mean =
            |(x, values): (f64, Vec<f64>)| (x, values.iter().sum::<f64>() / values.len() as f64);
        Self::new(label, align(curves, measure).map(mean))
    }

    /// Marks a published mean, if there is one, at the right edge.
    pub fn published(self, published: Option<f64>) -> Self {
        Self { published, ..self }
    }

    /// Picks the color and the dashes by number, in place of those that go with the line's position.
    pub fn style(self, color: usize, dashes: usize) -> Self {
        Self { style: Some((color, dashes)), ..self }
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

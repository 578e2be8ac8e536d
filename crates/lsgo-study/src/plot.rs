//! Plots of runs and of groupings, as SVG.
//!
//! The crate `lsgo-plot` draws them. It knows nothing of runs, so [`Series`] and [`LinePlot`] wrap
//! its types of these names to take [`Curve`]s.

use lsgo_core::{InputError, Outcome, Partition};
pub use lsgo_plot::{RouteMap, Scale, Segment, Svg};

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

/// Draws which residual, term or constraint depends on which variable, if the run has found that out.
pub fn sparsity(title: &str, outcome: &Outcome) -> Option<Svg> {
    let pattern = outcome.findings.pattern.as_ref()?;
    let blocks = [("objective row", &pattern.objective[..]), ("constraint", &pattern.constraints)];
    let variables = blocks.iter().flat_map(|(_, rows)| rows.iter().flatten());
    let dimension =
        variables.map(|variable| variable + 1).fold(outcome.best_point.len(), usize::max);
    Some(lsgo_plot::spy_plot(title, dimension, &blocks))
}

/// A plot of [`Series`], with its legend below. Lines differ in color and in dashes, so that they
/// can be told apart in gray too.
#[derive(Debug, Clone)]
#[must_use]
pub struct LinePlot(lsgo_plot::LinePlot);

impl LinePlot {
    /// An empty plot. Each axis is its label and its scale.
    pub fn new(title: impl Into<String>, x: (&str, Scale), y: (&str, Scale)) -> Self {
        Self(lsgo_plot::LinePlot::new(title, x, y))
    }

    /// An empty plot of `measure`, on a logarithmic scale, over the evaluations.
    pub fn convergence(title: impl Into<String>, measure: &str) -> Self {
        Self(lsgo_plot::LinePlot::convergence(title, measure))
    }

    /// Adds lines.
    pub fn with(self, series: impl IntoIterator<Item = Series>) -> Self {
        Self(self.0.with(series.into_iter().map(|series| series.0)))
    }

    /// Draws it.
    pub fn draw(&self) -> Svg {
        self.0.draw()
    }
}

/// One line of a [`LinePlot`], perhaps within a band.
#[derive(Debug, Clone)]
#[must_use]
pub struct Series(lsgo_plot::Series);

impl Series {
    /// The line through `points`. It has a gap where they are not finite.
    pub fn new(label: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self(lsgo_plot::Series::new(label, points))
    }

    /// The median score of some runs, within the band between their quartiles.
    pub fn median(label: impl Into<String>, curves: &[&Curve]) -> Self {
        let mut points = Vec::new();
        let mut band = Vec::new();
        for (x, mut scores) in align(curves, |curve| &curve.scores) {
            scores.sort_by(f64::total_cmp);
            points.push((x, quantile(&scores, 0.5)));
            if scores.len() > 1 {
                band.push((x, quantile(&scores, 0.25), quantile(&scores, 0.75)));
            }
        }
        Self(lsgo_plot::Series::new(label, points).band(band))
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
        Self(self.0.published(published))
    }

    /// Picks the color and the dashes by number, in place of those that go with the line's position.
    pub fn style(self, color: usize, dashes: usize) -> Self {
        Self(self.0.style(color, dashes))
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

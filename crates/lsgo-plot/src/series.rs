//! The lines of a plot.

/// The course of a run, several of which can be drawn as one [`Series`].
pub trait Summarize {
    /// Each x, with the lower quartile, the median and the upper quartile of the scores there.
    fn quartiles(curves: &[&Self]) -> Vec<(f64, [f64; 3])>;

    /// Each x, with the mean there of the list that `measure` picks from each curve.
    fn means(curves: &[&Self], measure: fn(&Self) -> &[f64]) -> Vec<(f64, f64)>;
}

/// One line of a [`LinePlot`](crate::LinePlot), perhaps within a band.
#[derive(Debug, Clone)]
#[must_use]
pub struct Series {
    pub(crate) label: String,
    pub(crate) points: Vec<(f64, f64)>,
    /// x, and the band's lower and upper edge there.
    pub(crate) band: Vec<(f64, f64, f64)>,
    pub(crate) style: Option<(usize, usize)>,
    pub(crate) published: Option<f64>,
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
    pub fn median(label: impl Into<String>, curves: &[&impl Summarize]) -> Self {
        let quartiles = Summarize::quartiles(curves);
        let mut series = Self::new(label, quartiles.iter().map(|&(x, [_, median, _])| (x, median)));
        if curves.len() > 1 {
            series.band = quartiles.iter().map(|&(x, [low, _, high])| (x, low, high)).collect();
        }
        series
    }

    /// The mean over some runs of the list that `measure` picks from each.
    pub fn mean<C: Summarize>(
        label: impl Into<String>,
        curves: &[&C],
        measure: fn(&C) -> &[f64],
    ) -> Self {
        Self::new(label, C::means(curves, measure))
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

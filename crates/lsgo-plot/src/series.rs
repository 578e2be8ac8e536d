//! The lines of a plot.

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

    /// Shades a band, given as each x with the lower and the upper edge there.
    pub fn band(self, band: impl IntoIterator<Item = (f64, f64, f64)>) -> Self {
        Self { band: band.into_iter().collect(), ..self }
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

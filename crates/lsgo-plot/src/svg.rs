//! A drawing.

use std::fmt::{self, Display, Write};

use crate::text::html;

/// A drawing. It displays as an `svg` element, which is a whole SVG file too.
#[derive(Debug, Clone)]
pub struct Svg {
    pub(crate) width: f64,
    pub(crate) height: f64,
    title: String,
    body: String,
}

/// About the width of a character of the usual size.
pub(crate) const CHARACTER: f64 = 7.0;

impl Svg {
    pub(crate) fn new(title: &str, width: f64, height: f64) -> Self {
        Self { width, height, title: title.to_owned(), body: String::new() }
    }

    /// The `panels` in rows of so many `columns`.
    pub fn grid(title: &str, columns: usize, panels: &[Self]) -> Self {
        let width = panels.iter().map(|panel| panel.width).fold(0.0, f64::max);
        let mut grid = Self::new(title, width * columns.clamp(1, panels.len().max(1)) as f64, 0.0);
        for row in panels.chunks(columns.max(1)) {
            for (column, panel) in row.iter().enumerate() {
                let (x, y) = (width * column as f64, grid.height);
                grid.add(format_args!("<g transform=\"translate({x} {y})\">{}</g>", panel.body));
            }
            grid.height += row.iter().map(|panel| panel.height).fold(0.0, f64::max);
        }
        grid
    }

    pub(crate) fn add(&mut self, element: impl Display) {
        let _ = writeln!(self.body, "{element}");
    }

    /// `anchor` is `start`, `middle` or `end`. The text is centered on the height `y`.
    pub(crate) fn text(&mut self, (x, y): (f64, f64), anchor: &str, text: &str) {
        let y = y + 4.0;
        self.add(format_args!(
            "<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{}</text>",
            html(text)
        ));
    }

    pub(crate) fn heading(&mut self, x: f64, text: &str) {
        let text = html(&shorten(text, ((self.width - x) / 8.0) as usize));
        self.add(format_args!(
            "<text x=\"{x:.1}\" y=\"20\" font-size=\"14\" font-weight=\"bold\">{text}</text>"
        ));
    }

    pub(crate) fn line(&mut self, (x1, y1): (f64, f64), (x2, y2): (f64, f64), style: &str) {
        self.add(format_args!("<path d=\"M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}\" {style}/>"));
    }

    pub(crate) fn rectangle(
        &mut self,
        (x, y): (f64, f64),
        (width, height): (f64, f64),
        style: &str,
    ) {
        self.add(format_args!(
            "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" {style}/>"
        ));
    }
}

pub(crate) fn shorten(text: &str, most: usize) -> String {
    match text.chars().count() {
        length if length <= most => text.to_owned(),
        _ => text.chars().take(most.saturating_sub(1)).chain(['…']).collect(),
    }
}

impl Display for Svg {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self { width, height, body, .. }, title) = (self, html(&self.title));
        writeln!(
            f,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" role=\"img\" font-family=\"Helvetica, Arial, sans-serif\" \
             font-size=\"12\" fill=\"#222\">\n<title>{title}</title>\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n{body}</svg>"
        )
    }
}

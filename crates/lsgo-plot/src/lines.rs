//! Lines over two axes.

use std::fmt::Write;

use crate::axis::{Axis, Scale};
use crate::svg::{CHARACTER, Svg, shorten};
use crate::text::html;
use crate::{COLORS, Series};

const WIDTH: f64 = 560.0;
const TOP: f64 = 32.0;
const RIGHT: f64 = WIDTH - 20.0;
const BOTTOM: f64 = 300.0;
const LEGEND_ROW: f64 = 18.0;
const DASHES: [&str; 6] = ["none", "7 3", "2 2.5", "9 3 2 3", "14 4", "9 3 2 3 2 3"];

/// A plot of [`Series`], with its legend below. Lines differ in color and in dashes, so that they
/// can be told apart in gray too.
#[derive(Debug, Clone)]
#[must_use]
pub struct LinePlot {
    title: String,
    x: (String, Scale),
    y: (String, Scale),
    series: Vec<Series>,
}

/// The two axes, and where they lie in the drawing.
struct Frame {
    x: Axis,
    y: Axis,
    left: f64,
}

impl LinePlot {
    /// An empty plot. Each axis is its label and its scale.
    pub fn new(title: impl Into<String>, x: (&str, Scale), y: (&str, Scale)) -> Self {
        Self {
            title: title.into(),
            x: (x.0.to_owned(), x.1),
            y: (y.0.to_owned(), y.1),
            series: Vec::new(),
        }
    }

    /// An empty plot of `measure`, on a logarithmic scale, over the evaluations.
    pub fn convergence(title: impl Into<String>, measure: &str) -> Self {
        Self::new(title, ("evaluations", Scale::Linear), (measure, Scale::Logarithmic))
    }

    /// Adds lines.
    pub fn with(mut self, series: impl IntoIterator<Item = Series>) -> Self {
        self.series.extend(series);
        self
    }

    /// Draws it.
    pub fn draw(&self) -> Svg {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let edges =
            self.series.iter().flat_map(|series| &series.band).flat_map(|band| [band.1, band.2]);
        let published = self.series.iter().filter_map(|series| series.published);
        let x = Axis::new(self.x.1, points().map(|point| point.0));
        let y = Axis::new(
            self.y.1,
            points().map(|point| point.1).chain(edges).chain(published.clone()),
        );
        let widest = y.ticks().iter().map(|tick| tick.1.len()).max().unwrap_or(0).max(5);
        let frame = Frame { x, y, left: 32.0 + CHARACTER * widest as f64 };
        let mut svg = Svg::new(&self.title, WIDTH, BOTTOM + 46.0);
        svg.heading(frame.left, &self.title);
        frame.draw(&mut svg, &self.x.0, &self.y.0);
        let styled =
            || self.series.iter().enumerate().map(|(index, series)| (series, style(index, series)));
        for (series, (color, _)) in styled() {
            frame.draw_band(&mut svg, series, color);
        }
        for (series, (_, stroke)) in styled() {
            let (path, label) = (frame.path(series.points.iter().copied()), html(&series.label));
            svg.add(format_args!(
                "<path d=\"{path}\" fill=\"none\" {stroke}><title>{label}</title></path>"
            ));
        }
        for (series, (color, _)) in styled() {
            series.published.into_iter().for_each(|mean| {
                diamond(&mut svg, (RIGHT + 8.0, Frame::up(frame.y.place(mean))), color)
            });
        }
        if published.count() > 0 {
            svg.text((RIGHT - 2.0, 16.0), "end", "published mean");
            diamond(&mut svg, (RIGHT + 8.0, 16.0), "#222");
        }
        let longest = self
            .series
            .iter()
            .map(|series| series.label.chars().count())
            .max()
            .unwrap_or(0)
            .min(62);
        let column = 50.0 + CHARACTER * longest as f64;
        let (columns, top) = ((((WIDTH - frame.left) / column) as usize).max(1), svg.height + 8.0);
        for (index, (series, (_, stroke))) in styled().enumerate() {
            let (x, y) = (
                frame.left + column * (index % columns) as f64,
                top + LEGEND_ROW * (index / columns) as f64,
            );
            svg.line((x, y), (x + 30.0, y), &stroke);
            svg.text((x + 36.0, y), "start", &shorten(&series.label, longest));
            svg.height = y + LEGEND_ROW;
        }
        svg
    }
}

fn diamond(svg: &mut Svg, (x, y): (f64, f64), color: &str) {
    svg.add(format_args!("<path d=\"M{x:.1} {y:.1}m-4 0l4 -4l4 4l-4 4z\" fill=\"#fff\" fill-opacity=\"0\" stroke=\"{color}\" stroke-width=\"1.6\"/>"));
}

/// The color, and the attributes of the line. The first 42 positions all differ.
fn style(index: usize, series: &Series) -> (&'static str, String) {
    let (color, dashes) = series.style.unwrap_or((index, index));
    let (color, dashes) = (COLORS[color % COLORS.len()], DASHES[dashes % DASHES.len()]);
    (
        color,
        format!(
            "stroke=\"{color}\" stroke-width=\"1.8\" stroke-dasharray=\"{dashes}\" stroke-linejoin=\"round\""
        ),
    )
}

impl Frame {
    fn across(&self, place: f64) -> f64 {
        self.left + place * (RIGHT - self.left)
    }

    fn up(place: f64) -> f64 {
        BOTTOM - place * (BOTTOM - TOP)
    }

    fn draw(&self, svg: &mut Svg, x_label: &str, y_label: &str) {
        const GRID: &str = "stroke=\"#e4e4e4\"";
        for (x, label) in
            self.x.ticks().into_iter().map(|(place, label)| (self.across(place), label))
        {
            svg.line((x, TOP), (x, BOTTOM), GRID);
            svg.text((x, BOTTOM + 13.0), "middle", &label);
        }
        for (y, label) in self.y.ticks().into_iter().map(|(place, label)| (Self::up(place), label))
        {
            svg.line((self.left, y), (RIGHT, y), GRID);
            svg.text((self.left - 6.0, y), "end", &label);
        }
        svg.rectangle(
            (self.left, TOP),
            (RIGHT - self.left, BOTTOM - TOP),
            "fill=\"none\" stroke=\"#777\"",
        );
        for y in self
            .y
            .gap()
            .into_iter()
            .flat_map(|place| [Self::up(place) - 2.0, Self::up(place) + 2.0])
        {
            svg.line((self.left - 5.0, y + 2.0), (self.left + 5.0, y - 2.0), "stroke=\"#222\"");
        }
        svg.text((self.across(0.5), BOTTOM + 32.0), "middle", x_label);
        let (middle, label) = (Self::up(0.5), html(y_label));
        svg.add(format_args!("<text transform=\"translate(18 {middle}) rotate(-90)\" text-anchor=\"middle\">{label}</text>"));
    }

    fn draw_band(&self, svg: &mut Svg, series: &Series, color: &str) {
        let band = series.band.iter().filter(|(_, low, high)| low.is_finite() && high.is_finite());
        let outline = band
            .clone()
            .map(|&(x, low, _)| (x, low))
            .chain(band.rev().map(|&(x, _, high)| (x, high)));
        let path = self.path(outline);
        if !path.is_empty() {
            svg.add(format_args!("<path d=\"{path}Z\" fill=\"{color}\" fill-opacity=\"0.16\"/>"));
        }
    }

    /// Leaves out the points that lie too near the one before to be seen.
    fn path(&self, points: impl Iterator<Item = (f64, f64)>) -> String {
        let (mut path, mut last) = (String::new(), None::<(f64, f64)>);
        let mut points = points.peekable();
        while let Some((x, y)) = points.next() {
            let at = (self.across(self.x.place(x)), Self::up(self.y.place(y)));
            let is_near =
                last.is_some_and(|last| (at.0 - last.0).abs() < 1.0 && (at.1 - last.1).abs() < 4.0);
            if !(x.is_finite() && y.is_finite()) {
                last = None;
            } else if !is_near || points.peek().is_none() {
                let command = if last.replace(at).is_some() { 'L' } else { 'M' };
                let _ = write!(path, "{command}{:.1} {:.1}", at.0, at.1);
            }
        }
        path
    }
}

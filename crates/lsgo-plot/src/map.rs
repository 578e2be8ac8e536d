//! Routes on a network.

use std::fmt::Write;

use crate::text::html;
use crate::{COLORS, Svg};

const WIDTH: f64 = 800.0;
const MARGIN: f64 = 24.0;
const TOP: f64 = 36.0;

/// The numbers of more routes than this would hide the map.
const MAX_NUMBERED: usize = 100;

/// A straight street between two points, whose second coordinate goes up.
pub type Segment = [[f64; 2]; 2];

/// A map of streets, with routes from a depot in color.
#[derive(Debug, Clone)]
#[must_use]
pub struct RouteMap {
    depot: [f64; 2],
    streets: Vec<Segment>,
    routes: Vec<(String, Vec<Segment>, Vec<Segment>)>,
}

impl RouteMap {
    /// The `streets` in gray, and a square at the `depot`.
    pub fn new(depot: [f64; 2], streets: Vec<Segment>) -> Self {
        Self { depot, streets, routes: Vec::new() }
    }

    /// Adds a route. The streets that it `serves` are solid, and those that it `passes` are dotted.
    pub fn route(mut self, label: String, serves: Vec<Segment>, passes: Vec<Segment>) -> Self {
        self.routes.push((label, serves, passes));
        self
    }

    /// Draws it, with the routes numbered from 0. Pointing at a route names it, and fades the others.
    pub fn draw(&self, title: &str) -> Svg {
        let points = || self.streets.iter().flatten().chain([&self.depot]);
        let [(left, right), (bottom, top)] = [0, 1].map(|axis| {
            points().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), point| {
                (low.min(point[axis]), high.max(point[axis]))
            })
        });
        let scale = (WIDTH - 2.0 * MARGIN) / (right - left).max(top - bottom).max(1e-300);
        let indent = (WIDTH - scale * (right - left)) / 2.0;
        let place =
            |[x, y]: [f64; 2]| (indent + scale * (x - left), TOP + MARGIN + scale * (top - y));
        let path = |segments: &[Segment]| {
            let (mut path, mut pen) = (String::new(), None);
            for &[from, to] in segments {
                let ((x1, y1), (x2, y2)) = (place(from), place(to));
                if pen.replace(to) != Some(from) {
                    let _ = write!(path, "M{x1:.1} {y1:.1}");
                }
                let _ = if from == to {
                    write!(path, "a4 4 0 1 1 .1 0")
                } else {
                    write!(path, "L{x2:.1} {y2:.1}")
                };
            }
            path
        };
        let mut svg = Svg::new(title, WIDTH, (TOP + 2.0 * MARGIN + scale * (top - bottom)).ceil());
        let width = (90.0 / (self.streets.len() as f64).sqrt()).clamp(1.0, 4.0);
        svg.heading(MARGIN, title);
        svg.add("<style>.routes:hover>g:not(:hover){opacity:.12}</style>");
        svg.add(format_args!("<g fill=\"none\" stroke-linecap=\"round\" stroke-linejoin=\"round\" stroke-width=\"{:.1}\">", width / 2.5));
        svg.add(format_args!(
            "<path d=\"{}\" stroke=\"#ccc\"/>\n<g class=\"routes\">",
            path(&self.streets)
        ));
        for ((label, serves, passes), color) in self.routes.iter().zip(self.colors()) {
            svg.add(format_args!(
                "<g stroke=\"{color}\"><title>{}</title><path d=\"{}\" stroke-dasharray=\"1 4\" pointer-events=\"none\"/>\
                 <path d=\"{}\" stroke-width=\"{width:.1}\"/></g>",
                html(label),
                path(passes),
                path(serves)
            ));
        }
        svg.add("</g></g>");
        if self.routes.len() <= MAX_NUMBERED {
            svg.add("<g font-weight=\"bold\" stroke=\"#fff\" stroke-width=\"3\" paint-order=\"stroke\" pointer-events=\"none\">");
            for (number, (_, serves, _)) in self.routes.iter().enumerate() {
                if let Some([from, to]) = serves.get(serves.len() / 2) {
                    let middle = [0, 1].map(|axis| from[axis].midpoint(to[axis]));
                    svg.text(place(middle), "middle", &number.to_string());
                }
            }
            svg.add("</g>");
        }
        let (x, y) = place(self.depot);
        svg.rectangle(
            (x - 6.0, y - 6.0),
            (12.0, 12.0),
            "fill=\"#fff\" stroke=\"#000\" stroke-width=\"3\"",
        );
        svg
    }

    /// Each route takes the color whose nearest route so far is farthest away.
    fn colors(&self) -> Vec<&'static str> {
        let mut centers: [Vec<[f64; 2]>; COLORS.len()] = Default::default();
        let choose = |(_, serves, _): &(String, Vec<Segment>, Vec<Segment>)| {
            let center = [0, 1].map(|axis| {
                serves.iter().map(|ends| ends[0][axis]).sum::<f64>() / serves.len() as f64
            });
            let room = |color: &usize| {
                centers[*color]
                    .iter()
                    .map(|other| (other[0] - center[0]).hypot(other[1] - center[1]))
                    .fold(f64::INFINITY, f64::min)
            };
            let color =
                (0..COLORS.len()).rev().max_by(|a, b| room(a).total_cmp(&room(b))).unwrap_or(0);
            centers[color].push(center);
            COLORS[color]
        };
        self.routes.iter().map(choose).collect()
    }
}

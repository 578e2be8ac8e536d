//! Horizontal bars.

use crate::COLORS;
use crate::svg::{CHARACTER, Svg, shorten};

const WIDTH: f64 = 560.0;
const ROW: f64 = 20.0;

/// One bar for each of `rows`: its label, its length, and the text at its end.
pub fn bars(title: &str, rows: &[(String, f64, String)]) -> Svg {
    let widest = |text: fn(&(String, f64, String)) -> &String| {
        rows.iter().map(|row| text(row).chars().count()).max().unwrap_or(0)
    };
    let label_length = widest(|row| &row.0).min(36);
    let (left, right) = (
        16.0 + 0.9 * CHARACTER * label_length as f64,
        WIDTH - 14.0 - CHARACTER * widest(|row| &row.2) as f64,
    );
    let longest = rows.iter().map(|row| row.1).fold(f64::MIN_POSITIVE, f64::max);
    let mut svg = Svg::new(title, WIDTH, 44.0 + ROW * rows.len() as f64);
    svg.heading(8.0, title);
    for (index, (label, length, note)) in rows.iter().enumerate() {
        let (y, length) = (44.0 + ROW * index as f64, length / longest * (right - left));
        svg.text((left - 8.0, y), "end", &shorten(label, label_length));
        svg.rectangle((left, y - 7.0), (length, 14.0), &format!("fill=\"{}\"", COLORS[0]));
        svg.text((left + length + 6.0, y), "start", note);
    }
    svg
}

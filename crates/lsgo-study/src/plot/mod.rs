//! Plots as SVG that needs no fonts, scripts or other files.

mod axis;
mod bars;
mod lines;
mod map;
mod matrix;
mod series;
mod svg;

pub use self::axis::Scale;
pub(crate) use self::bars::bars;
pub use self::lines::LinePlot;
pub use self::map::{RouteMap, Segment};
pub use self::matrix::interaction_matrix;
pub use self::series::Series;
pub use self::svg::Svg;

/// Okabe and Ito's palette, which stays distinct under every common color blindness. Their yellow
/// is too faint on white, and is left out.
const COLORS: [&str; 7] =
    ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"];

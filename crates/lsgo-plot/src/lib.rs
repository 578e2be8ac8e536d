//! Plots as SVG, tables, and HTML pages that need no fonts, scripts or other files. A user's text
//! stays text in all of them.
//!
//! ```
//! use lsgo_plot::{LinePlot, Page, Series, Table};
//!
//! let errors = [(1.0, 250.0), (500.0, 0.3), (1000.0, 1e-6)];
//! let plot = LinePlot::convergence("Sphere", "error").with([Series::new("A<B", errors)]);
//! let mut table = Table::new(&["algorithm"], ["error"]);
//! table.push(["A<B", "1e-6"]);
//!
//! let mut page = Page::new("One run");
//! page.add(plot.draw());
//! page.add(table.html());
//! let html = page.finish();
//! assert!(html.contains("<svg") && html.contains("A&lt;B"));
//! ```

mod axis;
mod bars;
mod latex;
mod lines;
mod map;
mod matrix;
mod page;
mod series;
mod spy;
mod svg;
mod table;
pub mod text;

pub use self::axis::Scale;
#[doc(hidden)]
pub use self::bars::bars;
pub use self::lines::LinePlot;
pub use self::map::{RouteMap, Segment};
#[doc(hidden)]
pub use self::matrix::group_matrix;
pub use self::page::Page;
pub use self::series::Series;
#[doc(hidden)]
pub use self::spy::spy_plot;
pub use self::svg::Svg;
pub use self::table::{Entry, Table};

/// Okabe and Ito's palette, which stays distinct under every common color blindness. Their yellow
/// is too faint on white, and is left out.
const COLORS: [&str; 7] =
    ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"];

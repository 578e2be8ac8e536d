//! Which row of an answer depends on which variable: as given, and reordered.

mod order;

use std::fmt::Write;

use crate::COLORS;
use crate::svg::Svg;
use crate::text::counted;

const SIDE: f64 = 400.0;
const MARGIN: f64 = 24.0;
const TOP: f64 = 58.0;
const GAP: f64 = 6.0;
const LINE: f64 = 20.0;

/// Rows or variables share a cell if theirs would be smaller. That also bounds the file's size.
const SMALLEST_CELL: f64 = 2.0;

/// No row is higher, and no block is lower, so a single row shows beside thousands.
const HIGHEST_ROW: f64 = 12.0;

/// Rows of one kind.
struct Block<'a> {
    noun: &'a str,
    color: &'a str,
    rows: Vec<&'a [usize]>,
    height: f64,
}

/// Draws `blocks` of rows below each other. Each comes after the noun for one of its rows, and a
/// row lists variables below `dimension`.
pub fn spy_plot(title: &str, dimension: usize, blocks: &[(&str, &[Vec<usize>])]) -> Svg {
    let all_rows: Vec<_> = blocks.iter().flat_map(|block| block.1).map(Vec::as_slice).collect();
    let row_height = HIGHEST_ROW.min(SIDE / all_rows.len() as f64);
    let filled = blocks.iter().zip(COLORS).filter(|((_, rows), _)| !rows.is_empty());
    let blocks: Vec<_> = filled
        .map(|(&(noun, rows), color)| Block {
            noun,
            color,
            rows: rows.iter().map(Vec::as_slice).collect(),
            height: (row_height * rows.len() as f64).max(HIGHEST_ROW).round(),
        })
        .collect();
    let bottom = TOP + blocks.iter().map(|block| block.height + GAP).sum::<f64>();
    let mut svg = Svg::new(title, 2.0 * SIDE + 3.0 * MARGIN, bottom + 3.0 * LINE);
    svg.heading(MARGIN, title);

    let right = SIDE + 2.0 * MARGIN;
    svg.text((MARGIN + SIDE / 2.0, TOP - 12.0), "middle", "as given");
    svg.text((right + SIDE / 2.0, TOP - 12.0), "middle", "rows and variables reordered");
    let given: Vec<_> = (0..dimension).collect();
    let places = order::places_of_variables(&all_rows, dimension);
    let mut top = TOP;
    for block in &blocks {
        draw_block(&mut svg, (MARGIN, top), block, &block.rows, &given);
        draw_block(&mut svg, (right, top), block, &order::sorted(&block.rows, &places), &places);
        top += block.height + GAP;
    }
    draw_legend(&mut svg, bottom + LINE / 2.0, dimension, &blocks);
    svg
}

/// Draws the `rows` of a `block` in their order, with each variable at its place.
fn draw_block(
    svg: &mut Svg,
    (left, top): (f64, f64),
    block: &Block<'_>,
    rows: &[&[usize]],
    places: &[usize],
) {
    let cells_across = places.len().clamp(1, (SIDE / SMALLEST_CELL) as usize);
    let cells_down = rows.len().min((block.height / SMALLEST_CELL) as usize);
    let mut cells = vec![vec![false; cells_across]; cells_down];
    for (index, row) in rows.iter().enumerate() {
        let line = &mut cells[index * cells_down / rows.len()];
        for &variable in *row {
            line[places[variable] * cells_across / places.len()] = true;
        }
    }
    let mut path = String::new();
    for (y, line) in cells.iter().enumerate() {
        let _ = write!(path, "M0 {y}.5");
        for run in line.chunk_by(PartialEq::eq) {
            let length = run.len();
            let _ = if run[0] { write!(path, "h{length}") } else { write!(path, "m{length} 0") };
        }
    }
    let cell_width = SIDE / cells_across as f64;
    let cell_height = block.height / cells_down as f64;
    svg.add(format_args!(
        "<path transform=\"translate({left} {top}) scale({cell_width} {cell_height})\" \
         stroke=\"{}\" shape-rendering=\"crispEdges\" d=\"{path}\"/>",
        block.color
    ));
    svg.rectangle((left, top), (SIDE, block.height), "fill=\"none\" stroke=\"#777\"");
}

fn draw_legend(svg: &mut Svg, y: f64, dimension: usize, blocks: &[Block<'_>]) {
    const SWATCH: f64 = 12.0;
    const ENTRY_WIDTH: f64 = 180.0;
    let variables = counted(dimension, "variable");
    let caption = format!(
        "Across: {variables}. A cell is filled if a row in it depends on a variable in it."
    );
    svg.text((MARGIN, y), "start", &caption);
    for (index, block) in blocks.iter().enumerate() {
        let x = MARGIN + ENTRY_WIDTH * index as f64;
        let style = format!("fill=\"{}\"", block.color);
        svg.rectangle((x, y + LINE - SWATCH / 2.0), (SWATCH, SWATCH), &style);
        svg.text((x + SWATCH + GAP, y + LINE), "start", &counted(block.rows.len(), block.noun));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_row_has_its_own_cells_and_color() {
        let residuals = [vec![0, 1], vec![3]];
        let drawing = spy_plot("", 4, &[("residual", &residuals), ("constraint", &[vec![2]])]);
        let drawing = drawing.to_string();
        for (color, path) in [(0, "M0 0.5h2m2 0M0 1.5m3 0h1"), (1, "M0 0.5m2 0h1m1 0")] {
            let has_both = |line: &str| line.contains(COLORS[color]) && line.contains(path);
            assert!(drawing.lines().any(has_both), "{drawing}");
        }
        assert!(drawing.contains(">2 residuals<") && drawing.contains(">1 constraint<"));
    }

    #[test]
    fn ten_thousand_scattered_rows_make_a_small_file() {
        let row = |at: usize| [at, at + 1, at + 2].map(|at| at * at % 10_007).to_vec();
        let rows: Vec<_> = (0..10_000).map(row).collect();
        let drawing = spy_plot("", 10_007, &[("term", &rows), ("constraint", &[])]).to_string();
        assert!(drawing.len() < 150_000, "{}", drawing.len());
    }
}

//! Multiplying rows by a matrix, in tiles that stay in registers.
//!
//! Each result is one chain of fused multiply-adds in the order of the inputs, so its bits do not
//! depend on the tile.

use ndarray::ArrayView2;

use crate::simd::{LANES, Line, Lines, Simd, Vector};

/// The rows of a full tile. The suites have blocks, and the papers populations, by fives.
pub(crate) const TILE_ROWS: usize = 5;

/// A matrix in panels of eight rows. Line j of a panel holds its part of column j.
#[derive(Debug)]
pub(super) struct Panels {
    size: usize,
    lines: Lines,
}

impl Panels {
    pub(super) fn new(matrix: ArrayView2<'_, f64>) -> Self {
        let size = matrix.ncols();
        let entry = |index: usize| {
            let (line, lane) = (index / LANES, index % LANES);
            matrix.get((line / size * LANES + lane, line % size)).copied().unwrap_or(0.0)
        };
        Self {
            size,
            lines: Lines::from_values((0..size.next_multiple_of(LANES) * size).map(entry)),
        }
    }
}

/// Writes the matrix times each row of `inputs` to `outputs`.
#[inline(always)]
pub(super) fn rotate<S: Simd>(simd: S, panels: &Panels, inputs: &[Line], outputs: &mut [Line]) {
    let width = panels.size.div_ceil(LANES);
    let tiles = inputs.chunks(TILE_ROWS * width).zip(outputs.chunks_mut(TILE_ROWS * width));
    for (inputs, outputs) in tiles {
        match inputs.len() / width {
            1 => rotate_rows::<S, 1>(simd, panels, inputs, outputs),
            2 => rotate_rows::<S, 2>(simd, panels, inputs, outputs),
            3 => rotate_rows::<S, 3>(simd, panels, inputs, outputs),
            4 => rotate_rows::<S, 4>(simd, panels, inputs, outputs),
            _ => rotate_rows::<S, TILE_ROWS>(simd, panels, inputs, outputs),
        }
    }
}

#[inline(always)]
fn rotate_rows<S: Simd, const ROWS: usize>(
    simd: S,
    panels: &Panels,
    inputs: &[Line],
    outputs: &mut [Line],
) {
    // A quarter of the registers is left for the factors.
    let widest = (S::REGISTERS * 3 / 4 / ROWS).clamp(1, 7);
    let width = panels.size.div_ceil(LANES);
    let mut first = 0;
    for tiles_left in (1..=width.div_ceil(widest)).rev() {
        let count = ((width - first) / tiles_left).min(widest);
        match count {
            1 => tile::<S, ROWS, 1>(simd, panels, first, inputs, outputs),
            2 => tile::<S, ROWS, 2>(simd, panels, first, inputs, outputs),
            3 => tile::<S, ROWS, 3>(simd, panels, first, inputs, outputs),
            4 => tile::<S, ROWS, 4>(simd, panels, first, inputs, outputs),
            5 => tile::<S, ROWS, 5>(simd, panels, first, inputs, outputs),
            6 => tile::<S, ROWS, 6>(simd, panels, first, inputs, outputs),
            _ => tile::<S, ROWS, 7>(simd, panels, first, inputs, outputs),
        }
        first += count;
    }
}

/// Computes lines `first..first + PANELS` of `ROWS` rows.
#[inline(always)]
#[expect(
    clippy::needless_range_loop,
    reason = "indexed loops unroll and keep the sums in registers"
)]
fn tile<S: Simd, const ROWS: usize, const PANELS: usize>(
    simd: S,
    panels: &Panels,
    first: usize,
    inputs: &[Line],
    outputs: &mut [Line],
) {
    let (size, width) = (panels.size, panels.size.div_ceil(LANES));
    let mut rows: [&[f64]; ROWS] = [&[]; ROWS];
    for row in 0..ROWS {
        rows[row] = &inputs[row * width..].as_flattened()[..size];
    }
    let mut columns: [&[Line]; PANELS] = [&[]; PANELS];
    for panel in 0..PANELS {
        columns[panel] = &panels.lines.get()[(first + panel) * size..][..size];
    }
    let mut sums = [[Vector::splat(simd, 0.0); PANELS]; ROWS];
    for j in 0..size {
        for row in 0..ROWS {
            let input = Vector::splat(simd, rows[row][j]);
            for panel in 0..PANELS {
                let column = Vector::load(simd, &columns[panel][j]);
                sums[row][panel] = column.mul_add(input, sums[row][panel]);
            }
        }
    }
    for row in 0..ROWS {
        let lines = &mut outputs[row * width + first..][..PANELS];
        for panel in 0..PANELS {
            lines[panel] = sums[row][panel].to_line();
        }
    }
}

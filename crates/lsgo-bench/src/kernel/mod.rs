//! The vector code: shifted rows in, the sums of a base function out.

mod math;
mod reduce;
mod rotate;
mod transform;

use std::f64::consts::TAU;
use std::ops::Range;

pub(crate) use self::reduce::{Sums, finish, is_additive, merge};
use self::rotate::{Panels, TILE_ROWS, rotate};
use self::transform::MAX_STEP;
use crate::simd::{LANES, Level, Line, Lines, Simd, Vector, dispatch};
use crate::{Base, Block, Transform};

/// The summands in one piece of a block that can be cut. A multiple of [`LANES`].
const PIECE: usize = 32;

/// About how many lines are worked on at once, so that all buffers stay in the first cache.
const LINES_AT_ONCE: usize = 140;

/// The buffers of one thread.
#[derive(Debug, Default)]
pub(crate) struct Scratch {
    values: Lines,
    logs: Lines,
    spare: Lines,
    sums: Vec<Sums>,
}

/// Some coordinates of a block at one point, before the shift.
#[derive(Clone, Copy)]
pub(crate) enum Coordinates<'a> {
    /// Already in the block's order.
    InOrder(&'a [f64]),
    /// A full point, and the variables to pick from it.
    Scattered(&'a [f64], &'a [usize]),
}

/// What all blocks with the same base, transform, size and rotation compute, with its
/// coefficients worked out.
///
/// A block is cut into *pieces* that can be computed apart. One that is rotated, or sums
/// prefixes, is a single piece.
#[derive(Debug)]
pub(crate) struct Kernel {
    base: Base,
    transform: Transform,
    size: usize,
    piece: usize,
    rotation: Option<Panels>,
    /// The weights of the squares, or the frequencies of the cosines.
    coefficients: Lines,
    slopes: Lines,
    stretches: Lines,
}

impl Kernel {
    pub(crate) fn new(block: &Block) -> Self {
        let size = block.variables.len();
        let table = |entry: &dyn Fn(usize) -> f64| Lines::from_values((0..size).map(entry));
        let ramp = |i: usize| i as f64 / (size - 1).max(1) as f64;
        let is_whole = block.rotation.is_some() || block.base == Base::Schwefel12;
        Self {
            base: block.base,
            transform: block.transform,
            size,
            piece: if is_whole { size } else { PIECE },
            rotation: block.rotation.as_ref().map(|rotation| Panels::new(rotation.matrix())),
            coefficients: match block.base {
                Base::Griewank => table(&|i| 1.0 / (TAU * (i as f64 + 1.0).sqrt())),
                Base::Elliptic => table(&|i| libm::pow(1e6, ramp(i))),
                Base::Ellipsoid => table(&|i| i as f64 + 1.0),
                _ => table(&|_| 1.0),
            },
            slopes: table(&|i| 0.2 * ramp(i)),
            stretches: match block.transform {
                Transform::IllConditioned => table(&|i| libm::pow(10.0, 0.5 * ramp(i))),
                _ => table(&|_| 1.0),
            },
        }
    }

    fn summands(&self) -> usize {
        self.size - usize::from(self.base.is_chain())
    }

    pub(crate) fn pieces(&self) -> usize {
        self.summands().div_ceil(self.piece)
    }

    /// The positions in the block that `pieces` read.
    pub(crate) fn reads(&self, pieces: &Range<usize>) -> Range<usize> {
        let end = pieces.end * self.piece + usize::from(self.base.is_chain());
        pieces.start * self.piece..end.min(self.size)
    }

    /// How many rows of `pieces` to pass to [`evaluate`](Self::evaluate) at once.
    pub(crate) fn rows_at_once(&self, pieces: &Range<usize>) -> usize {
        let fitting = LINES_AT_ONCE / self.reads(pieces).len().div_ceil(LANES);
        match self.rotation {
            Some(_) => (fitting / TILE_ROWS).max(1) * TILE_ROWS,
            None => fitting.max(1),
        }
    }

    /// The sums of each of `pieces`, row after row. A row is coordinates and their shift.
    pub(crate) fn evaluate<'a, 's>(
        &self,
        level: Level,
        pieces: &Range<usize>,
        rows: impl ExactSizeIterator<Item = (Coordinates<'a>, &'a [f64])>,
        scratch: &'s mut Scratch,
    ) -> &'s [Sums] {
        let reads = self.reads(pieces);
        let columns = reads.start / LANES..reads.end.div_ceil(LANES);
        let count = rows.len() * columns.len();
        let Scratch { values, logs, spare, sums } = scratch;
        let [mut values, logs, mut spare] =
            [values, logs, spare].map(|lines| lines.resize(count.next_multiple_of(MAX_STEP)));
        dispatch!(level, simd => {
            for (row, (coordinates, shift)) in values.chunks_mut(columns.len()).zip(rows) {
                load_shifted(simd, coordinates, shift, row);
            }
        });
        if let Some(panels) = &self.rotation {
            dispatch!(level, simd => rotate(simd, panels, &values[..count], &mut spare[..count]));
            std::mem::swap(&mut values, &mut spare);
        }
        // Whatever is left in the padding could be subnormal, which is slow.
        values[count..].fill([0.0; LANES]);
        self.transform(level, &columns, values, logs, spare);
        self.reduce(level, pieces, &columns, (&values[..count], spare), sums);
        sums
    }

    /// Transforms `values`, and leaves their cosines in `spare` if the base function has any.
    fn transform(
        &self,
        level: Level,
        columns: &Range<usize>,
        values: &mut [Line],
        logs: &mut [Line],
        spare: &mut [Line],
    ) {
        let [slopes, stretches, coefficients] = [&self.slopes, &self.stretches, &self.coefficients]
            .map(|table| &table.get()[columns.clone()]);
        dispatch!(level, simd => {
            if self.transform != Transform::None {
                transform::find_ripples(simd, values, logs, spare);
            }
            if self.transform == Transform::Oscillating {
                transform::oscillate(simd, values, spare);
            } else if self.transform != Transform::None {
                transform::oscillate_and_skew(simd, values, (logs, spare), slopes, stretches);
            }
            if self.base.has_cosines() {
                transform::cosines(simd, values, coefficients, spare);
            }
        });
    }

    fn reduce(
        &self,
        level: Level,
        pieces: &Range<usize>,
        columns: &Range<usize>,
        (values, cosines): (&[Line], &[Line]),
        sums: &mut Vec<Sums>,
    ) {
        let rows = reduce::Rows {
            values,
            cosines,
            weights: &self.coefficients.get()[columns.clone()],
            summands: self.summands().min(pieces.end * self.piece) - pieces.start * self.piece,
            piece: self.piece,
        };
        sums.clear();
        dispatch!(level, simd => rows.reduce(simd, self.base, sums));
    }
}

/// Writes `coordinates` − `shift` to `row`, padded with zeros.
#[inline(always)]
fn load_shifted<S: Simd>(simd: S, coordinates: Coordinates<'_>, shift: &[f64], row: &mut [Line]) {
    let (shifts, last_shifts) = shift.as_chunks::<LANES>();
    let (whole, partial) = row.split_at_mut(shifts.len());
    let last = partial.first_mut().map_or(&mut [][..], |line| {
        *line = [0.0; LANES];
        line
    });
    let last = last.iter_mut().zip(last_shifts);
    match coordinates {
        Coordinates::InOrder(values) => {
            let (lines, last_values) = values.as_chunks();
            for ((out, line), shift) in whole.iter_mut().zip(lines).zip(shifts) {
                *out = (Vector::load(simd, line) - Vector::load(simd, shift)).to_line();
            }
            last.zip(last_values).for_each(|((out, shift), value)| *out = value - shift);
        }
        Coordinates::Scattered(point, variables) => {
            let (lines, last_variables) = variables.as_chunks::<LANES>();
            for ((out, variables), shift) in whole.iter_mut().zip(lines).zip(shifts) {
                let line = variables.map(|variable| point[variable]);
                *out = (Vector::load(simd, &line) - Vector::load(simd, shift)).to_line();
            }
            last.zip(last_variables).for_each(|((out, shift), &i)| *out = point[i] - shift);
        }
    }
}

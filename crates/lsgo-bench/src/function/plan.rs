//! How the blocks of a function map to kernels and terms.
//!
//! Each piece of a block is a term. Most terms output one weighted value, and these are simply
//! added. The pieces of a long Ackley, Griewank or maximum block are *pooled*: they output their
//! raw sums, which are merged before the block's value is formed. A full evaluation fills the same
//! outputs with the same kernels, so it has the same bits as a partial one.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;

use crate::Block;
use crate::kernel::{self, Coordinates, Kernel, Scratch, Sums};
use crate::simd::Level;

/// The points that a full evaluation takes at once, so that even a lone block fills a tile.
const POINTS_AT_ONCE: usize = 5;

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
    static OUTPUTS: RefCell<Vec<f64>> = RefCell::default();
}

/// Blocks that share a kernel.
struct Family {
    kernel: Kernel,
    blocks: Vec<usize>,
}

/// Where a block is computed, and where its outputs go.
#[derive(Clone, Default)]
struct Placement {
    family: usize,
    is_pooled: bool,
    is_contiguous: bool,
    slots: Range<usize>,
}

pub(super) struct Plan {
    blocks: Vec<Block>,
    placements: Vec<Placement>,
    families: Vec<Family>,
    /// The block and the piece of each term.
    terms: Vec<(usize, usize)>,
    pooled_blocks: Vec<usize>,
    /// The outputs that are simply added come first.
    added_slots: usize,
    slots: usize,
}

impl Plan {
    pub(super) fn new(blocks: Vec<Block>) -> Self {
        let (families, mut placements) = find_families(&blocks);
        let (pooled_blocks, added_blocks): (Vec<_>, Vec<_>) =
            (0..blocks.len()).partition(|&block| placements[block].is_pooled);
        let (mut terms, mut slots) = (Vec::new(), 0);
        for &block in added_blocks.iter().chain(&pooled_blocks) {
            let placement = &mut placements[block];
            let pieces = families[placement.family].kernel.pieces();
            terms.extend((0..pieces).map(|piece| (block, piece)));
            placement.slots = slots..slots + pieces * (1 + usize::from(placement.is_pooled));
            slots = placement.slots.end;
        }
        let added_slots = added_blocks.last().map_or(0, |&block| placements[block].slots.end);
        Self { blocks, placements, families, terms, pooled_blocks, added_slots, slots }
    }

    pub(super) fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    pub(super) fn term_count(&self) -> usize {
        self.terms.len()
    }

    pub(super) fn term_variables(&self, term: usize) -> &[usize] {
        let (block, piece) = self.terms[term];
        &self.blocks[block].variables[self.kernel_of(block).reads(&(piece..piece + 1))]
    }

    pub(super) fn term_width(&self, term: usize) -> usize {
        1 + usize::from(self.placements[self.terms[term].0].is_pooled)
    }

    /// The value without the bias, from the outputs of all terms.
    pub(super) fn combine(&self, outputs: &[f64]) -> f64 {
        let added = total(&outputs[..self.added_slots]);
        self.pooled_blocks.iter().fold(added, |sum, &block| sum + self.block_value(block, outputs))
    }

    /// Calls `visit` with each block and its value at `point`.
    pub(super) fn visit_blocks(
        &self,
        level: Level,
        point: &[f64],
        mut visit: impl FnMut(&Block, f64),
    ) {
        OUTPUTS.with_borrow_mut(|outputs| {
            outputs.resize(POINTS_AT_ONCE * self.slots, 0.0);
            for family in &self.families {
                self.evaluate_family(level, family, (point, point.len()), outputs);
            }
            for (index, block) in self.blocks.iter().enumerate() {
                visit(block, self.block_value(index, outputs));
            }
        });
    }

    #[inline]
    fn block_value(&self, block: usize, outputs: &[f64]) -> f64 {
        let outputs = &outputs[self.placements[block].slots.clone()];
        if !self.placements[block].is_pooled {
            return total(outputs);
        }
        let ((pieces, _), base) = (outputs.as_chunks(), self.blocks[block].base);
        let merge = |sums, &piece| kernel::merge(base, sums, piece);
        self.value_of(block, pieces[1..].iter().fold(pieces[0], merge))
    }

    /// Writes the value without the bias of each of `points`, which lie end to end.
    pub(super) fn evaluate_points(&self, level: Level, points: &[f64], values: &mut [f64]) {
        let Some(dimension) = points.len().checked_div(values.len()) else { return };
        let tiles =
            points.chunks(POINTS_AT_ONCE * dimension).zip(values.chunks_mut(POINTS_AT_ONCE));
        OUTPUTS.with_borrow_mut(|outputs| {
            outputs.resize(POINTS_AT_ONCE * self.slots, 0.0);
            for (points, values) in tiles {
                for family in &self.families {
                    self.evaluate_family(level, family, (points, dimension), outputs);
                }
                for (point, value) in values.iter_mut().enumerate() {
                    *value = self.combine(&outputs[point * self.slots..]);
                }
            }
        });
    }

    /// Writes the outputs of `term` for each row of `inputs`, which lie end to end.
    pub(super) fn evaluate_term(
        &self,
        level: Level,
        term: usize,
        inputs: &[f64],
        outputs: &mut [f64],
    ) {
        let (block, piece) = self.terms[term];
        let (kernel, pieces) = (self.kernel_of(block), piece..piece + 1);
        let shift = &self.blocks[block].shift[kernel.reads(&pieces)];
        let at_once = kernel.rows_at_once(&pieces);
        let outputs = outputs.chunks_mut(at_once * self.term_width(term));
        SCRATCH.with_borrow_mut(|scratch| {
            for (inputs, outputs) in inputs.chunks(at_once * shift.len()).zip(outputs) {
                let rows =
                    inputs.chunks_exact(shift.len()).map(|row| (Coordinates::InOrder(row), shift));
                self.write_outputs(block, kernel.evaluate(level, &pieces, rows, scratch), outputs);
            }
        });
    }

    /// Writes the outputs of a family's blocks at `points`, each point's `self.slots` apart.
    fn evaluate_family(
        &self,
        level: Level,
        Family { kernel, blocks }: &Family,
        (points, dimension): (&[f64], usize),
        outputs: &mut [f64],
    ) {
        let (pieces, rows) = (0..kernel.pieces(), points.len() / dimension * blocks.len());
        let at_once = kernel.rows_at_once(&pieces);
        let locate = |row: usize| (row / blocks.len(), blocks[row % blocks.len()]);
        SCRATCH.with_borrow_mut(|scratch| {
            for first in (0..rows).step_by(at_once) {
                let rows = (first..rows.min(first + at_once)).map(locate);
                let inputs =
                    rows.clone().map(|(at, block)| self.row(block, &points[at * dimension..]));
                let sums = kernel.evaluate(level, &pieces, inputs, scratch);
                for ((point, block), sums) in rows.zip(sums.chunks_exact(pieces.len())) {
                    let slots = self.placements[block].slots.clone();
                    self.write_outputs(block, sums, &mut outputs[point * self.slots..][slots]);
                }
            }
        });
    }

    fn kernel_of(&self, block: usize) -> &Kernel {
        &self.families[self.placements[block].family].kernel
    }

    #[inline]
    fn value_of(&self, block: usize, sums: Sums) -> f64 {
        let block = &self.blocks[block];
        block.weight * kernel::finish(block.base, sums, block.variables.len())
    }

    #[inline]
    fn write_outputs(&self, block: usize, pieces: &[Sums], outputs: &mut [f64]) {
        if self.placements[block].is_pooled {
            outputs.copy_from_slice(pieces.as_flattened());
        } else {
            outputs
                .iter_mut()
                .zip(pieces)
                .for_each(|(out, &sums)| *out = self.value_of(block, sums));
        }
    }

    #[inline]
    fn row<'a>(&'a self, block: usize, point: &'a [f64]) -> (Coordinates<'a>, &'a [f64]) {
        let Block { variables, shift, .. } = &self.blocks[block];
        if self.placements[block].is_contiguous {
            (Coordinates::InOrder(&point[variables[0]..][..variables.len()]), shift)
        } else {
            (Coordinates::Scattered(point, variables), shift)
        }
    }
}

fn find_families(blocks: &[Block]) -> (Vec<Family>, Vec<Placement>) {
    let mut families: Vec<Family> = Vec::new();
    let mut known = HashMap::new();
    let mut place = |(index, block): (usize, &Block)| {
        let rotation = block.rotation.as_ref().map(|rotation| rotation.identity());
        let key = (block.base, block.transform, block.variables.len(), rotation);
        let family = *known.entry(key).or_insert_with(|| {
            families.push(Family { kernel: Kernel::new(block), blocks: Vec::new() });
            families.len() - 1
        });
        families[family].blocks.push(index);
        Placement {
            family,
            is_pooled: families[family].kernel.pieces() > 1 && !kernel::is_additive(block.base),
            is_contiguous: block.variables.windows(2).all(|pair| pair[0] + 1 == pair[1]),
            slots: 0..0,
        }
    };
    let placements = blocks.iter().enumerate().map(&mut place).collect();
    (families, placements)
}

/// Adds in four interleaved chains, which is quicker than one.
#[inline]
fn total(values: &[f64]) -> f64 {
    let (quartets, rest) = values.as_chunks::<4>();
    let add = |sums: [f64; 4], quartet: &[f64; 4]| std::array::from_fn(|i| sums[i] + quartet[i]);
    let [a, b, c, d] = quartets.iter().fold([0.0; 4], add);
    rest.iter().fold((a + c) + (b + d), |sum, value| sum + value)
}

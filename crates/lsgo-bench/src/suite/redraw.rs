//! Functions like the official ones: with other random numbers, or another number of variables.

use std::collections::{BTreeMap, BTreeSet};

use lsgo_core::{InputError, Rng};

use super::design::{Design, Groups, Numbers, ShiftLaw};
use crate::Rotation;

/// The same structure in `dimension` variables, the groups keeping their share of them.
pub(super) fn scale(design: &Design, dimension: usize) -> Design {
    let ratio = dimension as f64 / design.dimension as f64;
    let groups = design.groups.as_ref().map(|groups| scale_groups(groups, ratio, dimension));
    Design { dimension, groups, ..design.clone() }
}

/// More variables repeat the pattern of blocks and weights. Fewer shrink every block, down to two
/// new variables each, and drop the blocks that find no room.
fn scale_groups(groups: &Groups, ratio: f64, dimension: usize) -> Groups {
    let scaled = |count: usize, factor: f64| (count as f64 * factor).round() as usize;
    let shrinkage = ratio.min(1.0);
    let span = scaled(groups.span(), ratio).max(2).min(dimension);
    let overlap = scaled(groups.overlap, shrinkage).max(groups.overlap.min(1));
    let (mut sizes, mut weights) = (Vec::new(), Vec::new());
    let (mut end, mut unshrunk_end) = (0, 0);
    for (&size, &weight) in groups.sizes.iter().zip(&groups.weights).cycle() {
        let is_first = sizes.is_empty();
        let start = if is_first { 0 } else { end - overlap };
        unshrunk_end += if is_first { size } else { size - groups.overlap };
        end = scaled(unshrunk_end, shrinkage).max(end + 2);
        if end + 2 > span {
            end = span;
        }
        sizes.push(end - start);
        weights.push(weight);
        if end == span {
            break;
        }
    }
    Groups { sizes, weights, overlap, ..groups.clone() }
}

/// New shifts, permutation and rotations, distributed like the official ones.
pub(super) fn draw(design: &Design, rng: &mut Rng) -> Result<Numbers, InputError> {
    let conflicting = design.groups.as_ref().filter(|groups| groups.is_conflicting);
    let entries = conflicting.map_or(design.dimension, |groups| groups.sizes.iter().sum());
    let entry = |_| match design.shift_law {
        ShiftLaw::Uniform { low, width } => low + width * rng.uniform(),
        ShiftLaw::Normal => design.normal_shift(|| rng.normal(0.0, 1.0)),
    };
    let shift = (0..entries).map(entry).collect();
    let (mut permutation, mut rotations) = (Vec::new(), BTreeMap::new());
    if let Some(groups) = &design.groups {
        permutation.extend(0..design.dimension);
        rng.shuffle(&mut permutation);
        for &size in groups.sizes.iter().filter(|_| groups.is_rotated).collect::<BTreeSet<_>>() {
            rotations.insert(size, Rotation::random(size, rng)?);
        }
    }
    Ok(Numbers { shift, permutation, rotations })
}

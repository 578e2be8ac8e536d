//! What follows from the blocks of a function: which variables interact, and where the optimum is.

use lsgo_core::{Bounds, Partition, PartitionError};

use crate::{Base, Block, Transform};

/// The connected components of the blocks that are not separable, in the order of their blocks.
pub(super) fn structure(dimension: usize, blocks: &[Block]) -> Result<Partition, PartitionError> {
    let coupled = || blocks.iter().filter(|block| !block.is_separable());
    let pairs =
        coupled().flat_map(|block| block.variables.windows(2).map(|pair| (pair[0], pair[1])));
    let components = Partition::from_links(dimension, pairs)?;
    let mut first_block = vec![usize::MAX; dimension];
    for (index, block) in coupled().enumerate() {
        block.variables.iter().for_each(|&i| first_block[i] = first_block[i].min(index));
    }
    let mut groups = components.groups().to_vec();
    groups.sort_by_cached_key(|group| group.iter().map(|&variable| first_block[variable]).min());
    groups.extend(components.separable().iter().map(|&variable| vec![variable]));
    Partition::new(dimension, groups)
}

/// The point at which all blocks vanish, unless they disagree or it lies outside the box.
pub(super) fn optimum(bounds: &Bounds, blocks: &[Block]) -> Option<Vec<f64>> {
    let mut wanted = vec![None; bounds.dimension()];
    for block in blocks {
        let offset = match (block.base, &block.rotation, block.transform) {
            (Base::Rosenbrock, Some(_), _) | (Base::Rosenbrock, _, Transform::IllConditioned) => {
                return None;
            }
            (Base::Rosenbrock, ..) => 1.0,
            _ => 0.0,
        };
        for (&variable, shift) in block.variables.iter().zip(&block.shift) {
            if *wanted[variable].get_or_insert(shift + offset) != shift + offset {
                return None;
            }
        }
    }
    let point: Vec<f64> = wanted.iter().zip(bounds.center()).map(|(x, c)| x.unwrap_or(c)).collect();
    bounds.contains(&point).then_some(point)
}

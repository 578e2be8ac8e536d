//! From a partition to the groups that are optimized.

use lsgo_core::{Bounds, Partition};

use super::Cooperative;

/// The most separable variables in one group.
pub(super) fn pack_size(settings: &Cooperative) -> usize {
    if settings.grouping.traits().is_sized { 1 } else { settings.packing }
}

/// The groups without fixed variables, and the position of the first pack of separable ones.
/// Undecided variables might interact, so they stay together.
pub(super) fn pack(
    settings: &Cooperative,
    partition: &Partition,
    bounds: &Bounds,
) -> (Vec<Vec<usize>>, usize) {
    let free = |variables: &[usize]| -> Vec<usize> {
        variables.iter().copied().filter(|&variable| bounds.is_free(variable)).collect()
    };
    let interacting = partition.groups().iter().map(Vec::as_slice).chain([partition.undecided()]);
    let mut groups: Vec<_> = interacting.map(free).filter(|group| !group.is_empty()).collect();
    let first_pack = groups.len();
    let separable = free(partition.separable());
    groups.extend(separable.chunks(pack_size(settings)).map(<[usize]>::to_vec));
    (groups, first_pack)
}

//! How close a partition is to the truth.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use lsgo_core::{InputError, Partition};

/// The measure of the differential grouping paper.
///
/// Found and true groups are matched one to one, greedily from the largest overlap. Separable
/// variables that were put in a group cost nothing, unless all variables are separable: the
/// measure is then the share that was left alone.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Accuracy {
    /// The variables that were placed correctly.
    pub captured: usize,
    /// The variables that should have been, and were not.
    pub misplaced: usize,
}

impl Accuracy {
    /// Compares a `found` partition with the `truth`.
    pub fn new(found: &Partition, truth: &Partition) -> Result<Self, InputError> {
        InputError::require_length("the partition", truth.dimension(), found.dimension())?;
        let (captured, wanted) = match truth.groups() {
            [] => (found.separable().len(), truth.dimension()),
            groups => (matched_overlap(found, truth), groups.iter().map(Vec::len).sum()),
        };
        Ok(Self { captured, misplaced: wanted - captured })
    }

    /// The captured share, from 0 to 1.
    pub fn share(self) -> f64 {
        match self.misplaced {
            0 => 1.0,
            misplaced => self.captured as f64 / (self.captured + misplaced) as f64,
        }
    }
}

fn matched_overlap(found: &Partition, truth: &Partition) -> usize {
    let mut true_group = vec![None; truth.dimension()];
    for (index, group) in truth.groups().iter().enumerate() {
        group.iter().for_each(|&variable| true_group[variable] = Some(index));
    }
    let mut overlaps = BTreeMap::<_, usize>::new();
    for (index, group) in found.groups().iter().enumerate() {
        for owner in group.iter().filter_map(|&variable| true_group[variable]) {
            *overlaps.entry((index, owner)).or_default() += 1;
        }
    }
    let mut overlaps: Vec<_> = overlaps.into_iter().collect();
    overlaps.sort_by_key(|&(_, overlap)| Reverse(overlap));
    let mut found_is_taken = vec![false; found.groups().len()];
    let mut true_is_taken = vec![false; truth.groups().len()];
    let mut captured = 0;
    for ((index, owner), overlap) in overlaps {
        if !found_is_taken[index] && !true_is_taken[owner] {
            (found_is_taken[index], true_is_taken[owner]) = (true, true);
            captured += overlap;
        }
    }
    captured
}

#[cfg(test)]
mod tests {
    use super::*;

    fn accuracy(found: &[&[usize]], truth: &[&[usize]]) -> (usize, usize) {
        let partition = |groups: &[&[usize]]| Partition::new(8, groups.iter().map(|g| g.to_vec()));
        let accuracy = Accuracy::new(&partition(found).unwrap(), &partition(truth).unwrap());
        accuracy.map(|accuracy| (accuracy.captured, accuracy.misplaced)).unwrap()
    }

    #[test]
    fn a_found_group_is_matched_with_one_true_group_only() {
        let truth: &[&[usize]] = &[&[0, 1, 2], &[3, 4], &[5], &[6], &[7]];
        assert_eq!(accuracy(&[&[0, 1, 2, 3, 4, 5, 6, 7]], truth), (3, 2));
        assert_eq!(accuracy(&[&[0, 1, 5, 6, 7], &[2, 3, 4]], truth), (4, 1));
    }

    #[test]
    fn a_separable_problem_counts_the_variables_left_alone() {
        let truth: &[&[usize]] = &[&[0], &[1], &[2], &[3], &[4], &[5], &[6], &[7]];
        assert_eq!(accuracy(&[&[0, 1, 2], &[3], &[4], &[5], &[6], &[7]], truth), (5, 3));
    }
}

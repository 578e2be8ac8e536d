//! A division of the variables into groups.

use crate::{Components, PartitionError};

/// Every variable exactly once: in a group of interacting variables, separable, or undecided.
///
/// Groups keep the order in which they were given; each list of variables is in increasing order.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Partition {
    dimension: usize,
    groups: Vec<Vec<usize>>,
    separable: Vec<usize>,
    undecided: Vec<usize>,
}

impl Partition {
    /// The partition of `dimension` variables into `groups`. A variable that is alone in its
    /// group is separable.
    ///
    /// ```
    /// let partition = lsgo_core::Partition::new(5, [vec![4, 0], vec![2], vec![1, 3]])?;
    /// assert_eq!(partition.groups(), [[0, 4], [1, 3]]);
    /// assert_eq!(partition.separable(), [2]);
    /// # Ok::<(), lsgo_core::PartitionError>(())
    /// ```
    pub fn new(
        dimension: usize,
        groups: impl IntoIterator<Item = Vec<usize>>,
    ) -> Result<Self, PartitionError> {
        let partition = Self::incomplete(dimension, groups)?;
        match partition.undecided[..] {
            [] => Ok(partition),
            [variable, ..] => {
                let count = partition.undecided.len();
                Err(PartitionError::Missing { variable, count, dimension })
            }
        }
    }

    /// Like [`new`](Self::new), but a variable that is in no group is undecided.
    pub fn incomplete(
        dimension: usize,
        groups: impl IntoIterator<Item = Vec<usize>>,
    ) -> Result<Self, PartitionError> {
        PartitionError::require_size(dimension)?;
        let mut owners = vec![None; dimension];
        let mut interacting = Vec::new();
        let mut separable = Vec::new();
        for (group, mut variables) in groups.into_iter().enumerate() {
            for &variable in &variables {
                let out_of_range = PartitionError::OutOfRange { variable, group, dimension };
                if let Some(first) = owners.get_mut(variable).ok_or(out_of_range)?.replace(group) {
                    return Err(PartitionError::Repeated { variable, first, second: group });
                }
            }
            if variables.len() > 1 {
                variables.sort_unstable();
                interacting.push(variables);
            } else {
                separable.extend(variables);
            }
        }
        separable.sort_unstable();
        let undecided = (0..dimension).filter(|&variable| owners[variable].is_none()).collect();
        Ok(Self { dimension, groups: interacting, separable, undecided })
    }

    /// The connected components of the graph whose edges are `links`, by their first variable.
    pub fn from_links(
        dimension: usize,
        links: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self, PartitionError> {
        let mut components = Components::new(dimension)?;
        for (group, (a, b)) in links.into_iter().enumerate() {
            if a.max(b) >= dimension {
                return Err(PartitionError::OutOfRange { variable: a.max(b), group, dimension });
            }
            components.join(a, b);
        }
        Self::new(dimension, components.groups())
    }

    /// The number of variables.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The groups of two or more interacting variables.
    pub fn groups(&self) -> &[Vec<usize>] {
        &self.groups
    }

    /// The variables that interact with no other.
    pub fn separable(&self) -> &[usize] {
        &self.separable
    }

    /// The variables that a grouping could not place, because the run stopped first or their
    /// probes were not finite.
    pub fn undecided(&self) -> &[usize] {
        &self.undecided
    }
}

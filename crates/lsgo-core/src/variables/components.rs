//! Groups that grow as links between variables are found.

use crate::PartitionError;

/// The connected components of a graph on the variables, to which links are added one by one.
#[derive(Debug, Clone)]
pub struct Components {
    /// Each variable points to a lower one of its component, or to itself.
    parents: Vec<usize>,
}

impl Components {
    /// Each of `dimension` variables alone.
    pub fn new(dimension: usize) -> Result<Self, PartitionError> {
        PartitionError::require_size(dimension)?;
        Ok(Self { parents: (0..dimension).collect() })
    }

    /// The lowest variable in the component of `variable`.
    ///
    /// # Panics
    /// If there is no such variable.
    pub fn first_of(&mut self, mut variable: usize) -> usize {
        while self.parents[variable] != variable {
            self.parents[variable] = self.parents[self.parents[variable]];
            variable = self.parents[variable];
        }
        variable
    }

    /// Links two variables.
    ///
    /// # Panics
    /// If there is no such variable.
    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.first_of(a), self.first_of(b));
        self.parents[a.max(b)] = a.min(b);
    }

    /// Every component, those of one variable too, in the order of their first variables.
    pub fn groups(mut self) -> impl Iterator<Item = Vec<usize>> {
        let mut groups = vec![Vec::new(); self.parents.len()];
        (0..groups.len()).for_each(|variable| groups[self.first_of(variable)].push(variable));
        groups.into_iter().filter(|group| !group.is_empty())
    }
}

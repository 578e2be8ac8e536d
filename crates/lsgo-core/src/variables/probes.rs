//! Batches of points that each differ from one base point in their own few variables.

/// Points given as changes to a base point: the batch of a grouping method or a gradient.
#[derive(Debug, Clone, Default)]
pub struct Probes {
    variables: Vec<usize>,
    values: Vec<f64>,
    ends: Vec<usize>,
}

impl Probes {
    /// An empty batch.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the base point with each `(variable, value)` of `changes` applied.
    pub fn push(&mut self, changes: impl IntoIterator<Item = (usize, f64)>) {
        for (variable, value) in changes {
            self.variables.push(variable);
            self.values.push(value);
        }
        self.ends.push(self.values.len());
    }

    /// Removes all probes and keeps their memory.
    pub fn clear(&mut self) {
        self.variables.clear();
        self.values.clear();
        self.ends.clear();
    }

    /// The number of probes.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there are no probes.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The variables that one probe changes, and their values.
    pub(crate) fn get(&self, probe: usize) -> (&[usize], &[f64]) {
        let start = probe.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        (&self.variables[start..self.ends[probe]], &self.values[start..self.ends[probe]])
    }

    /// The changes of all probes together.
    pub(crate) fn all(&self) -> (&[usize], &[f64]) {
        (&self.variables, &self.values)
    }
}

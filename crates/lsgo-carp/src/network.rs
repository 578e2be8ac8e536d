//! A road network that has been checked.

use std::collections::HashMap;

/// A street between two vertices, which may be the same.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Street {
    /// The indices of its vertices.
    pub ends: [usize; 2],
    /// The cost of driving it, with or without service.
    pub cost: f64,
    /// What serving it takes of the capacity.
    pub demand: f64,
    /// Whether it must be served.
    pub is_task: bool,
}

/// Streets, a depot and a capacity, for which a plan exists. See [`Draft`](crate::Draft).
#[derive(Debug, Clone, PartialEq)]
pub struct Network {
    pub(crate) vertices: Vec<String>,
    pub(crate) indices: HashMap<String, usize>,
    pub(crate) streets: Vec<Street>,
    /// One for each street. Most may be empty.
    pub(crate) names: Vec<String>,
    pub(crate) tasks: Vec<usize>,
    pub(crate) depot: usize,
    pub(crate) capacity: f64,
}

impl Network {
    /// The name of each vertex, in the order in which the streets mention them.
    pub fn vertices(&self) -> &[String] {
        &self.vertices
    }

    /// The index of the vertex with exactly this `name`.
    pub fn vertex(&self, name: &str) -> Option<usize> {
        self.indices.get(name).copied()
    }

    /// The streets, in the order in which they were given.
    pub fn streets(&self) -> &[Street] {
        &self.streets
    }

    /// The name that its file gives to the `street` with this index, if any.
    pub fn street_name(&self, street: usize) -> Option<&str> {
        self.names.get(street).map(String::as_str).filter(|name| !name.is_empty())
    }

    /// The index of each street that must be served. A task is known by its position here.
    pub fn tasks(&self) -> &[usize] {
        &self.tasks
    }

    /// The index of the depot's vertex.
    pub fn depot(&self) -> usize {
        self.depot
    }

    /// The most that one route may serve.
    pub fn capacity(&self) -> f64 {
        self.capacity
    }

    pub(crate) fn task(&self, task: usize) -> &Street {
        &self.streets[self.tasks[task]]
    }

    pub(crate) fn describe(&self, street: &Street) -> String {
        describe(street.ends.map(|end| &self.vertices[end][..]))
    }
}

pub(crate) fn describe([from, to]: [&str; 2]) -> String {
    format!("from {} to {}", from.escape_debug(), to.escape_debug())
}

/// A sum without the dust that binary fractions leave. Whole numbers stay as they are.
pub(crate) fn tidy(sum: f64) -> f64 {
    if sum.fract() == 0.0 { sum + 0.0 } else { format!("{sum:.11e}").parse().unwrap_or(sum) }
}

//! Which number of an answer depends on which variable.

/// The sparsity of a problem's answers, as far as a run has seen it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pattern {
    /// For each residual or term, or else for the value alone: the variables that it depends on, in
    /// increasing order.
    pub objective: Vec<Vec<usize>>,
    /// The same for each constraint value.
    pub constraints: Vec<Vec<usize>>,
    /// The evaluations that one Jacobian costs. Variables that share no row move together.
    pub colors: usize,
}

impl Pattern {
    /// The pattern of these rows.
    #[doc(hidden)]
    pub fn new(objective: Vec<Vec<usize>>, constraints: Vec<Vec<usize>>, colors: usize) -> Self {
        Self { objective, constraints, colors }
    }

    /// The dependences of all rows, added up.
    pub fn nonzeros(&self) -> usize {
        self.objective.iter().chain(&self.constraints).map(Vec::len).sum()
    }
}

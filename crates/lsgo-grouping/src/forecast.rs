//! What can be said of a grouping before any evaluation, to know the memory that a run needs.

use lsgo_core::Partition;
use lsgo_core::memory::Need;

/// What a grouping will hold, and what it will answer.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Forecast<'a> {
    /// What it holds until it has answered.
    pub probing: Need,
    /// What it holds during the search.
    pub kept: Need,
    /// Whether it may spend the budget without an answer, so that no search begins.
    pub may_not_answer: bool,
    /// Its groups.
    pub groups: ExpectedGroups<'a>,
}

/// What is known of the groups.
#[derive(Debug, Clone, Default)]
pub enum ExpectedGroups<'a> {
    /// Only evaluations can tell.
    #[default]
    Unknown,
    /// Their sizes, in order. If they vary between cycles, these are the smallest.
    Sized(Vec<Alike>),
    /// All of them.
    Known(&'a Partition),
}

/// Groups of one size in a row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Alike {
    /// The variables in each.
    pub size: usize,
    /// How many there are.
    pub count: usize,
}

impl<'a> Forecast<'a> {
    pub(crate) fn of(groups: ExpectedGroups<'a>) -> Self {
        Self { groups, ..Self::default() }
    }

    /// So many `variables` in groups of `size`, and one group of the rest.
    pub(crate) fn chunks(variables: usize, size: usize) -> Self {
        let whole = Alike { size, count: variables / size };
        let rest = Alike { size: variables % size, count: 1 };
        Self::sized([whole, rest])
    }

    pub(crate) fn sized(groups: [Alike; 2]) -> Self {
        let exist = |alike: &Alike| alike.size > 0 && alike.count > 0;
        Self::of(ExpectedGroups::Sized(groups.into_iter().filter(exist).collect()))
    }
}

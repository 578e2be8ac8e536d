//! What a reader wants of a table.

/// A column that a [`Table`](crate::Table) looks for. Its name is in lower case; the heading may have any
/// letter case, and a unit in brackets.
#[derive(Debug, Clone)]
pub struct Column {
    pub(super) name: &'static str,
    pub(super) is_numeric: bool,
    pub(super) is_required: bool,
    pub(super) may_be_empty: bool,
}

impl Column {
    /// A column of names or other text.
    pub const fn text(name: &'static str) -> Self {
        Self { name, is_numeric: false, is_required: true, may_be_empty: false }
    }

    /// A column of finite numbers.
    pub const fn number(name: &'static str) -> Self {
        Self { is_numeric: true, ..Self::text(name) }
    }

    /// The table must have the column, but its cells may be empty.
    #[must_use]
    pub const fn may_be_empty(self) -> Self {
        Self { may_be_empty: true, ..self }
    }

    /// The table may lack the column, and its cells may be empty.
    #[must_use]
    pub const fn optional(self) -> Self {
        Self { is_required: false, may_be_empty: true, ..self }
    }
}

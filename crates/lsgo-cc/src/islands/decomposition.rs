//! The grouping of an island, as a setting.

use lsgo_core::{InputError, SettingValue};
use lsgo_grouping::{Fixed, Grouping};

use crate::catalog::GROUPINGS;

#[derive(Debug, Clone)]
pub(super) struct Decomposition {
    pub(super) grouping: Box<dyn Grouping>,
    name: String,
}

impl Decomposition {
    pub(super) fn new(grouping: Box<dyn Grouping>) -> Self {
        Self { grouping, name: "custom".to_owned() }
    }
}

/// A size of consecutive groups, or a grouping of the catalog.
impl SettingValue for Decomposition {
    type Limit = ();

    fn parse(name: &str, text: &str) -> Result<Self, InputError> {
        let grouping = match text.starts_with(char::is_alphabetic) {
            true => GROUPINGS.get(text)?,
            false => Fixed::default().with_size(usize::parse(name, text)?)?.into(),
        };
        Ok(Self { grouping, name: text.to_lowercase() })
    }

    fn show(&self) -> String {
        self.name.clone()
    }
}

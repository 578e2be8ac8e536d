//! An algorithm from the names of its parts.

use lsgo_core::{InputError, Partition};
use lsgo_grouping::{Given, Grouping};

use super::named::Named;
use super::revision::of_composition;
use super::{
    DEFAULT_GROUPING, DEFAULT_OPTIMIZER, DEFAULT_SCHEDULER, GROUPINGS, OPTIMIZERS, SCHEDULERS,
};
use crate::auto::fingerprint;
use crate::{Algorithm, Auto, Cooperative, Islands};

/// Parts by name, each with settings if any. Those that are not named are the default ones.
///
/// ```
/// let composition = lsgo_cc::catalog::Composition::default().grouping("random:size=20")?.optimizer("JADE")?;
/// let (name, algorithm) = composition.build()?;
/// assert_eq!(name, "random:size=20+cbcc2+jade");
/// # Ok::<(), lsgo_cc::InputError>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Composition {
    groupings: Vec<(String, Box<dyn Grouping>)>,
    has_islands: bool,
    known: Option<Partition>,
    scheduler: Option<String>,
    optimizer: Option<String>,
}

impl Composition {
    /// Sets the grouping, in place of any islands.
    pub fn grouping(self, name: &str) -> Result<Self, InputError> {
        Ok(self.with_only(name, GROUPINGS.get(name)?))
    }

    /// Sets groups that the user knows, in place of a grouping. Unless a scheduler or an optimizer
    /// is named, [`Auto`] works on them.
    pub fn groups(self, partition: Partition) -> Self {
        Self {
            known: Some(partition.clone()),
            ..self.with_only("given", Given::new(partition).into())
        }
    }

    fn with_only(self, name: &str, grouping: Box<dyn Grouping>) -> Self {
        Self {
            groupings: vec![(name.to_owned(), grouping)],
            has_islands: false,
            known: None,
            ..self
        }
    }

    /// Adds an island with this grouping.
    pub fn island(mut self, grouping: &str) -> Result<Self, InputError> {
        self.groupings.push((grouping.to_owned(), GROUPINGS.get(grouping)?));
        Ok(Self { has_islands: true, ..self })
    }

    /// Sets the scheduler.
    pub fn scheduler(self, name: &str) -> Result<Self, InputError> {
        SCHEDULERS.get(name).map(|_| Self { scheduler: Some(name.to_owned()), ..self })
    }

    /// Sets the optimizer.
    pub fn optimizer(self, name: &str) -> Result<Self, InputError> {
        OPTIMIZERS.get(name).map(|_| Self { optimizer: Some(name.to_owned()), ..self })
    }

    /// The algorithm, after a name that lists its parts.
    pub fn build(self) -> Result<(String, Box<dyn Algorithm>), InputError> {
        if let (Some(known), false, None, None) =
            (&self.known, self.has_islands, &self.scheduler, &self.optimizer)
        {
            return Ok(("auto".to_owned(), Auto::default().with_groups(known.clone()).into()));
        }
        let scheduler = self.scheduler.as_deref().unwrap_or(DEFAULT_SCHEDULER);
        let optimizer = self.optimizer.as_deref().unwrap_or(DEFAULT_OPTIMIZER);
        let (names, groupings): (Vec<_>, Vec<_>) = self.groupings.into_iter().unzip();
        let mut groupings = groupings.into_iter();
        let first = groupings.next().map_or_else(|| GROUPINGS.get(DEFAULT_GROUPING), Ok)?;
        let first = Cooperative::new(first, SCHEDULERS.get(scheduler)?, OPTIMIZERS.get(optimizer)?);
        let (grouping, algorithm) = if self.has_islands {
            (
                format!("islands({})", names.join(";")),
                groupings.fold(Islands::new(first), Islands::and).into(),
            )
        } else {
            (names.first().map_or(DEFAULT_GROUPING, String::as_str).to_owned(), first.into())
        };
        let name = format!("{grouping}+{scheduler}+{optimizer}").to_lowercase();
        let identity = name.clone() + &self.known.as_ref().map(fingerprint).unwrap_or_default();
        let revision = of_composition(&grouping, scheduler, optimizer);
        Ok((name, Named::wrap(&identity, revision, algorithm)))
    }
}

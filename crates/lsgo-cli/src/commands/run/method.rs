//! The arguments that choose an algorithm, by name or by its parts.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use lsgo_cc::Algorithm;
use lsgo_cc::catalog::{self, ALGORITHMS, Composition};

use crate::commands::normalized;
use crate::input;

#[derive(clap::Args)]
#[command(
    next_help_heading = "Algorithm (see `lsgo list`; a name may end in :key=value,key=value)"
)]
pub(super) struct MethodArgs {
    /// An algorithm by name
    #[arg(long, value_name = "NAME", default_value = catalog::DEFAULT_ALGORITHM)]
    #[arg(conflicts_with_all = ["grouping", "groups", "islands", "scheduler", "optimizer"])]
    algorithm: String,

    /// Compose an algorithm with this grouping
    #[arg(long, value_name = "NAME")]
    grouping: Option<String>,

    /// Your own groups, for auto or a composition: a line of indices for each, or the JSON of `lsgo group`
    #[arg(long, value_name = "FILE", conflicts_with = "grouping")]
    groups: Option<PathBuf>,

    /// Compose competing islands: give this once for each island's grouping, such as fixed:size=5
    #[arg(long = "island", value_name = "NAME", conflicts_with_all = ["grouping", "groups"])]
    islands: Vec<String>,

    /// Compose one with this scheduler
    #[arg(long, value_name = "NAME")]
    scheduler: Option<String>,

    /// Compose one with this optimizer
    #[arg(long, value_name = "NAME")]
    optimizer: Option<String>,

    /// Change a setting of the algorithm or of one of its parts, such as phase=20
    #[arg(long = "set", value_name = "KEY=VALUE")]
    settings: Vec<String>,
}

impl MethodArgs {
    /// The algorithm, after the name that results show.
    pub(super) fn build(&self, dimension: usize) -> Result<(String, Box<dyn Algorithm>)> {
        let parts = [&self.grouping, &self.scheduler, &self.optimizer];
        let (mut name, mut algorithm) = if self.groups.is_some()
            || !self.islands.is_empty()
            || parts.iter().any(|part| part.is_some())
        {
            self.compose(dimension)?
        } else {
            (self.algorithm.clone(), ALGORITHMS.get(&self.algorithm)?)
        };
        if !self.settings.is_empty() {
            let settings = self.settings.join(",");
            ensure!(
                !algorithm.settings().is_empty(),
                "{name} has no settings; choose another algorithm with --algorithm"
            );
            algorithm.set_all(&settings)?;
            name = format!("{name}{}{settings}", if name.contains(':') { ',' } else { ':' });
        }
        Ok((normalized(&name), algorithm))
    }

    fn compose(&self, dimension: usize) -> Result<(String, Box<dyn Algorithm>)> {
        let mut composition = Composition::default();
        if let Some(path) = &self.groups {
            composition = composition.groups(input::read_partition(path, dimension)?);
        }
        let composition =
            self.grouping.as_deref().into_iter().try_fold(composition, Composition::grouping)?;
        let composition =
            self.islands.iter().map(String::as_str).try_fold(composition, Composition::island)?;
        let composition =
            self.scheduler.as_deref().into_iter().try_fold(composition, Composition::scheduler)?;
        let composition =
            self.optimizer.as_deref().into_iter().try_fold(composition, Composition::optimizer)?;
        Ok(composition.build()?)
    }
}

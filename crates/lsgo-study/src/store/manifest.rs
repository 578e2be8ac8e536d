//! What a folder's runs have in common, and which runs it should hold.

use std::collections::BTreeMap;
use std::fmt::Debug;

use serde::{Deserialize, Serialize};

use super::Record;
use super::files::file_name;

/// A problem of a study.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ProblemInfo {
    /// Its name in the study, such as `cec2010:f4` or, when scaled and redrawn, `cec2010:f4:d200:i3`.
    pub label: String,
    /// The number of variables.
    pub dimension: usize,
    /// Whether it is the official instance of a suite's function.
    pub official: bool,
    /// A checksum of its box, and of a shift that the user gave.
    pub fingerprint: u32,
    /// The budget of a run.
    pub budget: u64,
    /// Where a run's best value is recorded, in increasing order. The last is the budget.
    pub milestones: Vec<u64>,
}

/// An algorithm of a study.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AlgorithmInfo {
    /// Its name in the study.
    pub label: String,
    /// Its name in the catalog, or the names of its parts; empty for a user's own.
    pub name: String,
    /// All its settings.
    pub settings: BTreeMap<String, String>,
    /// Its [revision](lsgo_cc::Algorithm::revision). Runs of different ones are never mixed.
    #[serde(default = "first_revision")]
    pub revision: u32,
    /// Whether the folder had another revision first, whose runs have the usual place.
    #[serde(default)]
    pub(crate) is_added: bool,
}

/// What all runs of format 1 have.
fn first_revision() -> u32 {
    1
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Setup {
    pub(crate) seed: u64,
    pub(crate) accounting: String,
    /// Unless each problem has its suite's.
    pub(crate) budget: Option<u64>,
}

/// So many runs of each algorithm on each problem, by their labels.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Plan {
    pub(crate) problems: Vec<String>,
    pub(crate) algorithms: Vec<String>,
    pub(crate) runs: usize,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Manifest {
    pub(crate) setup: Setup,
    pub(crate) problems: Vec<ProblemInfo>,
    /// One for each revision of a label.
    pub(crate) algorithms: Vec<AlgorithmInfo>,
    pub(crate) plans: Vec<Plan>,
}

fn require_same<T: PartialEq + Debug>(
    what: impl std::fmt::Display,
    there: T,
    here: T,
) -> Result<(), String> {
    if there == here { Ok(()) } else { Err(format!("{what} is {there:?} there and {here:?} here")) }
}

impl Setup {
    fn agrees_with(&self, wanted: &Self) -> Result<(), String> {
        require_same("the seed", self.seed, wanted.seed)?;
        require_same("the accounting", &self.accounting, &wanted.accounting)?;
        self.budget
            .zip(wanted.budget)
            .map_or(Ok(()), |(there, here)| require_same("the budget", there, here))
    }
}

impl ProblemInfo {
    fn agrees_with(&self, wanted: &Self) -> Result<(), String> {
        let label = &self.label;
        require_same(format_args!("the dimension of {label}"), self.dimension, wanted.dimension)?;
        require_same(format_args!("the budget of {label}"), self.budget, wanted.budget)?;
        require_same(
            format_args!("the list of milestones of {label}"),
            &self.milestones,
            &wanted.milestones,
        )?;
        require_same(
            format_args!("the checksum of the box and the shift of {label}"),
            self.fingerprint,
            wanted.fingerprint,
        )
    }
}

impl AlgorithmInfo {
    /// Two revisions may differ in their settings, but not share a place.
    fn agrees_with(&self, wanted: &Self) -> Result<(), String> {
        let label = &self.label;
        require_same(format_args!("the algorithm '{label}'"), &self.name, &wanted.name)?;
        if self.revision != wanted.revision && (self.is_added || wanted.is_added) {
            return Ok(());
        }
        require_same(format_args!("the revision of '{label}'"), self.revision, wanted.revision)?;
        require_same(format_args!("the folder of '{label}'"), self.folder(), wanted.folder())?;
        self.has_settings_of(wanted)
    }

    /// The name of the folder that holds its runs on a problem.
    pub(super) fn folder(&self) -> String {
        let name = file_name(&self.label);
        if self.is_added { format!("{name}@{}", self.revision) } else { name }
    }

    /// A setting that only one of the two knows was added by a later version.
    pub(super) fn has_settings_of(&self, wanted: &Self) -> Result<(), String> {
        let label = &self.label;
        self.settings.iter().try_for_each(|(key, there)| {
            require_same(
                format_args!("{key} of '{label}'"),
                there,
                wanted.settings.get(key).unwrap_or(there),
            )
        })
    }
}

impl Plan {
    fn covers(&self, other: &Self) -> bool {
        let includes = |all: &[String], some: &[String]| {
            all == some || some.iter().all(|label| all.contains(label))
        };
        self.runs >= other.runs
            && includes(&self.problems, &other.problems)
            && includes(&self.algorithms, &other.algorithms)
    }
}

impl Manifest {
    pub(crate) fn of_run(record: &Record) -> Self {
        let (problems, algorithms) = (vec![record.problem.clone()], vec![record.algorithm.clone()]);
        Self { setup: record.setup.clone(), problems, algorithms, plans: Vec::new() }
    }

    /// Names the first setting in which `wanted` differs.
    pub(crate) fn agrees_with(&self, wanted: &Self) -> Result<(), String> {
        self.setup.agrees_with(&wanted.setup)?;
        for problem in &wanted.problems {
            self.problems
                .iter()
                .filter(|known| known.label == problem.label)
                .try_for_each(|known| known.agrees_with(problem))?;
        }
        for algorithm in &wanted.algorithms {
            self.revisions(&algorithm.label).try_for_each(|known| known.agrees_with(algorithm))?;
        }
        Ok(())
    }

    /// Takes in what is new in `wanted`, unless the two disagree.
    pub(crate) fn merge(&mut self, wanted: &Self) -> Result<(), String> {
        self.agrees_with(wanted)?;
        for problem in &wanted.problems {
            if self.problems.iter().all(|known| known.label != problem.label) {
                self.problems.push(problem.clone());
            }
        }
        for algorithm in &wanted.algorithms {
            if self.revisions(&algorithm.label).all(|known| known.revision != algorithm.revision) {
                self.algorithms.push(algorithm.clone());
            }
        }
        for plan in &wanted.plans {
            if !self.plans.iter().any(|known| known.covers(plan)) {
                self.plans.retain(|known| !plan.covers(known));
                self.plans.push(plan.clone());
            }
        }
        Ok(())
    }
}

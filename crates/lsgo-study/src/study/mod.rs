//! What a study consists of.

mod file;
mod job;
mod memory;
mod runner;
mod shard;
mod values;

use std::collections::HashSet;
use std::fmt;

use lsgo_bench::{Instance, Suite};
use lsgo_cc::Algorithm;
use lsgo_cc::catalog::ALGORITHMS;
use lsgo_core::{Accounting, InputError, Problem};

pub use self::runner::{Event, RunOptions, Tally};
pub use self::shard::Shard;
use crate::store::{Manifest, Plan, Setup};
use crate::{AlgorithmInfo, Error, ProblemInfo};

const MAX_PROBLEMS: usize = 10_000;
const MAX_ALGORITHMS: usize = 1000;
const MAX_RUNS: usize = 100_000;
const MAX_JOBS: usize = 1_000_000;
const MAX_MILESTONES: usize = 1000;
const MAX_LABEL: usize = 200;

/// Some runs of each of some algorithms on each of some problems.
///
/// A run's seed depends on the study's seed, the labels of its problem and its algorithm, and its
/// number, and on nothing else.
#[derive(Debug)]
#[must_use]
pub struct Study {
    problems: Vec<(String, Source)>,
    algorithms: Vec<(AlgorithmInfo, Box<dyn Algorithm>)>,
    runs: usize,
    budget: Option<u64>,
    seed: u64,
    accounting: Accounting,
    milestones: Option<Vec<u64>>,
    shift: Option<Vec<f64>>,
}

enum Source {
    /// Built anew for each run, so that only the running ones take memory.
    BuiltIn(Instance),
    Own(Box<dyn Problem + Send>),
}

impl Source {
    fn start(&self) -> Result<Option<Vec<f64>>, Error> {
        match self {
            Self::BuiltIn(instance) => Ok(instance.start()?),
            Self::Own(_) => Ok(None),
        }
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BuiltIn(instance) => instance.fmt(f),
            Self::Own(_) => f.write_str("Own"),
        }
    }
}

impl Default for Study {
    /// No problems and no algorithms yet; 25 runs, seed 1, strict accounting and the suites' budgets.
    fn default() -> Self {
        Self {
            problems: Vec::new(),
            algorithms: Vec::new(),
            runs: 25,
            budget: None,
            seed: 1,
            accounting: Accounting::Strict,
            milestones: None,
            shift: None,
        }
    }
}

impl Study {
    /// Adds a function of a suite.
    pub fn instance(mut self, instance: Instance) -> Self {
        let id = instance.id();
        let dimension =
            (instance.dimension() != id.dimension()).then(|| format!(":d{}", instance.dimension()));
        let draw = (instance.draw() != 0).then(|| format!(":i{}", instance.draw()));
        let distortion = instance.distortion();
        let distortion = (!distortion.is_none()).then(|| format!(":{distortion}"));
        let details: String = [dimension, draw, distortion].into_iter().flatten().collect();
        let label = format!("{id}{details}");
        self.problems.push((label, Source::BuiltIn(instance)));
        self
    }

    /// Adds a problem of the user's own. The study then needs a [`budget`](Self::budget). Give a
    /// changed objective a new `label`: the folder cannot tell the two apart.
    pub fn own_problem(
        mut self,
        label: impl Into<String>,
        problem: impl Problem + Send + 'static,
    ) -> Self {
        self.problems.push((label.into(), Source::Own(Box::new(problem))));
        self
    }

    /// Adds an algorithm of the catalog, with settings if any: `decc-g:size=50`.
    pub fn algorithm(self, specification: &str) -> Result<Self, InputError> {
        let label = specification.trim().to_lowercase();
        let name = label.split(':').next().unwrap_or_default().trim().to_owned();
        Ok(self.named_algorithm(label, name, ALGORITHMS.get(specification)?))
    }

    /// Adds an algorithm of the user's own. Give changed code a new `label` or a higher
    /// [revision](Algorithm::revision): by itself, the folder can tell only changed settings.
    pub fn own_algorithm(
        self,
        label: impl Into<String>,
        algorithm: impl Into<Box<dyn Algorithm>>,
    ) -> Self {
        self.named_algorithm(label.into(), String::new(), algorithm.into())
    }

    fn named_algorithm(
        mut self,
        label: String,
        name: String,
        mut algorithm: Box<dyn Algorithm>,
    ) -> Self {
        let settings = algorithm
            .settings()
            .iter()
            .map(|s| (s.name().to_owned(), s.value().to_owned()))
            .collect();
        let revision = algorithm.revision();
        let info = AlgorithmInfo { label, name, settings, revision, is_added: false };
        self.algorithms.push((info, algorithm));
        self
    }

    /// The runs of each algorithm on each problem.
    pub fn runs(self, runs: usize) -> Self {
        Self { runs, ..self }
    }

    /// The budget of every run, in place of its suite's.
    pub fn budget(self, budget: u64) -> Self {
        Self { budget: Some(budget), ..self }
    }

    /// The seed from which those of the runs are derived.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Which calls count against the budget.
    pub fn accounting(self, accounting: Accounting) -> Self {
        Self { accounting, ..self }
    }

    /// Where the best value is recorded besides at the budget, in place of 4 % and 20 % of it.
    pub fn milestones(self, milestones: impl IntoIterator<Item = u64>) -> Self {
        Self { milestones: Some(milestones.into_iter().collect()), ..self }
    }

    /// Supplies the organizers' shift for CEC'2008 f2.
    pub fn shift(self, shift: impl Into<Vec<f64>>) -> Self {
        Self { shift: Some(shift.into()), ..self }
    }

    fn with_problem<T>(
        &self,
        source: &Source,
        work: impl FnOnce(&dyn Problem) -> T,
    ) -> Result<T, Error> {
        Ok(match source {
            Source::BuiltIn(instance) => work(&*self.shifted(instance).problem()?),
            Source::Own(problem) => work(&**problem),
        })
    }

    fn shift_of(&self, instance: &Instance) -> Option<&[f64]> {
        let id = instance.id();
        self.shift
            .as_deref()
            .filter(|_| (id.suite(), id.number(), instance.draw()) == (Suite::Cec2008, 2, 0))
    }

    fn shifted(&self, instance: &Instance) -> Instance {
        self.shift_of(instance).into_iter().fold(instance.clone(), Instance::with_shift)
    }

    fn check(&self) -> Result<(), InputError> {
        let (problems, algorithms) = (self.problems.len(), self.algorithms.len());
        let jobs = (problems * algorithms).saturating_mul(self.runs);
        for (name, count, limit) in [
            ("the number of problems", problems, MAX_PROBLEMS),
            ("the number of algorithms", algorithms, MAX_ALGORITHMS),
            ("the number of runs", self.runs, MAX_RUNS),
            ("problems times algorithms times runs", jobs, MAX_JOBS),
            (
                "the number of milestones",
                self.milestones.as_ref().map_or(1, |list| list.len().max(1)),
                MAX_MILESTONES,
            ),
        ] {
            InputError::require(
                (1..=limit).contains(&count),
                name,
                format_args!("1 to {limit}"),
                count,
            )?;
        }
        check_labels(self.problems.iter().map(|(label, _)| label))?;
        check_labels(self.algorithms.iter().map(|(info, _)| &info.label))?;
        self.algorithms.iter().try_for_each(|(_, algorithm)| algorithm.check())
    }

    fn describe(&self, (label, source): &(String, Source)) -> Result<ProblemInfo, Error> {
        let instance = match source {
            Source::BuiltIn(instance) => Some(instance),
            Source::Own(_) => None,
        };
        if instance.is_some_and(|instance| instance.id().suite() == Suite::Constrained) {
            let needs = "a suite other than `constrained`, since its statistics do not tell \
                         feasible results from infeasible ones";
            return Err(InputError::Incompatible { part: "a study", needs }.into());
        }
        let needs = InputError::Incompatible {
            part: "a study with a problem of your own",
            needs: "a budget",
        };
        let budget = self.budget.or(instance.map(Instance::budget)).ok_or(needs)?;
        InputError::require(budget > 0, "the budget", "at least 1", budget)?;
        let mut milestones =
            self.milestones.clone().unwrap_or_else(|| vec![budget / 25, budget / 5]);
        milestones.retain(|milestone| (1..budget).contains(milestone));
        milestones.push(budget);
        milestones.sort_unstable();
        milestones.dedup();
        let official = instance.is_some_and(|instance| self.shifted(instance).is_official());
        let shift = instance.and_then(|instance| self.shift_of(instance)).filter(|_| !official);
        self.with_problem(source, |problem| {
            let (bounds, mut hasher) = (problem.bounds(), crc32fast::Hasher::new());
            let numbers =
                bounds.lower().iter().chain(bounds.upper()).chain(shift.unwrap_or_default());
            numbers.for_each(|number| hasher.update(&number.to_le_bytes()));
            let (label, dimension, fingerprint) =
                (label.clone(), bounds.dimension(), hasher.finalize());
            ProblemInfo { label, dimension, official, fingerprint, budget, milestones }
        })
    }

    /// Checks everything that can be checked without a run.
    fn manifest(&self) -> Result<Manifest, Error> {
        self.check()?;
        let problems: Vec<_> =
            self.problems.iter().map(|problem| self.describe(problem)).collect::<Result<_, _>>()?;
        let algorithms: Vec<_> = self.algorithms.iter().map(|(info, _)| info.clone()).collect();
        let plan = Plan {
            problems: problems.iter().map(|info| info.label.clone()).collect(),
            algorithms: algorithms.iter().map(|info| info.label.clone()).collect(),
            runs: self.runs,
        };
        let setup =
            Setup { seed: self.seed, accounting: self.accounting.to_string(), budget: self.budget };
        Ok(Manifest { setup, problems, algorithms, plans: vec![plan] })
    }
}

fn check_labels<'a>(mut labels: impl Iterator<Item = &'a String>) -> Result<(), InputError> {
    let mut seen = HashSet::new();
    labels.try_for_each(|label| {
        check_label(label)?;
        InputError::require(
            seen.insert(label),
            "a label",
            "used once",
            format_args!("'{label}' twice"),
        )
    })
}

fn check_label(label: &str) -> Result<(), InputError> {
    let is_valid = !label.trim().is_empty()
        && label.chars().count() <= MAX_LABEL
        && !label.contains(char::is_control);
    let expected = format_args!("one line of 1 to {MAX_LABEL} characters");
    InputError::require(
        is_valid,
        "a label",
        expected,
        format_args!("'{}'", label.chars().take(MAX_LABEL).collect::<String>().escape_debug()),
    )
}

//! What is stored of one run.

use lsgo_core::{Checkpoint, Effort, Findings, Outcome, Partition};
use lsgo_grouping::Accuracy;
use serde::{Deserialize, Serialize};

use super::{AlgorithmInfo, ProblemInfo, Setup, reals};

/// One run of a study.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    /// The version of `lsgo` that made it.
    pub version: String,
    pub(crate) setup: Setup,
    /// The problem.
    pub problem: ProblemInfo,
    /// The algorithm.
    pub algorithm: AlgorithmInfo,
    /// The run's number, from 0.
    pub run: usize,
    /// The seed that repeats this run alone.
    pub seed: u64,
    /// Why the run broke off, if it did. The other fields then hold the work until there.
    pub failure: Option<String>,
    /// The lowest value.
    #[serde(with = "reals")]
    pub best_value: f64,
    /// Its distance above the problem's minimum, if that is known.
    #[serde(with = "reals")]
    pub error: Option<f64>,
    /// The calls charged to the budget.
    pub evaluations: u64,
    /// All calls.
    pub objective_calls: u64,
    /// Why the run ended.
    pub stop_reason: String,
    /// The wall-clock time.
    pub seconds: f64,
    /// What to know before trusting the result.
    pub notes: Vec<String>,
    /// The milestones that were reached.
    pub milestones: Curve,
    /// The course of the run.
    pub history: Curve,
    /// The last groups, if the algorithm has any.
    pub grouping: Option<GroupingSummary>,
    /// The work on each group.
    pub efforts: Efforts,
    /// The best point.
    pub best_point: Vec<f64>,
}

/// The best point's measures at increasing numbers of evaluations.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Curve {
    /// The evaluations.
    pub evaluations: Vec<u64>,
    /// The error where the minimum is known, and otherwise the value; +∞ in place of NaN.
    #[serde(with = "reals")]
    pub scores: Vec<f64>,
    /// The separable part of the value; empty if the problem cannot tell.
    #[serde(with = "reals")]
    pub separable: Vec<f64>,
    /// The non-separable part, likewise.
    #[serde(with = "reals")]
    pub nonseparable: Vec<f64>,
}

/// A partition in numbers.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct GroupingSummary {
    /// The groups of two or more variables.
    pub groups: usize,
    /// The variables that were left alone.
    pub separable: usize,
    /// The evaluations that the grouping was charged.
    pub evaluations: u64,
    /// The variables that were placed correctly, if the truth is known: see [`Accuracy`].
    pub captured: Option<usize>,
    /// The variables that were not.
    pub misplaced: Option<usize>,
}

/// The [`Effort`]s of a run: each list has one entry for each group.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Efforts {
    /// The number of variables.
    pub sizes: Vec<usize>,
    /// How many of them truly interact with some other; empty if the truth is unknown.
    pub interacting: Vec<usize>,
    /// The phases.
    pub phases: Vec<u64>,
    /// The evaluations.
    pub evaluations: Vec<u64>,
}

fn score(value: f64, error: Option<f64>) -> f64 {
    Some(error.unwrap_or(value)).filter(|score| !score.is_nan()).unwrap_or(f64::INFINITY)
}

impl Curve {
    /// The curve through `checkpoints`.
    pub fn new(checkpoints: &[Checkpoint]) -> Self {
        let parts: Vec<_> =
            checkpoints.iter().map(|at| at.parts).collect::<Option<_>>().unwrap_or_default();
        Self {
            evaluations: checkpoints.iter().map(|at| at.evaluations).collect(),
            scores: checkpoints.iter().map(|at| score(at.best_value, at.error)).collect(),
            separable: parts.iter().map(|parts| parts.separable).collect(),
            nonseparable: parts.iter().map(|parts| parts.nonseparable).collect(),
        }
    }

    /// The position of the last entry at or before so many `evaluations`.
    pub fn position_at(&self, evaluations: u64) -> Option<usize> {
        self.evaluations.partition_point(|&at| at <= evaluations).checked_sub(1)
    }

    fn is_consistent(&self) -> bool {
        let length = self.evaluations.len();
        self.scores.len() == length
            && self.separable.len() == self.nonseparable.len()
            && [0, length].contains(&self.separable.len())
    }
}

impl GroupingSummary {
    fn new(findings: &Findings, truth: Option<&Partition>) -> Option<Self> {
        let partition = findings.partition.as_ref()?;
        let accuracy = truth.and_then(|truth| Accuracy::new(partition, truth).ok());
        Some(Self {
            groups: partition.groups().len(),
            separable: partition.separable().len(),
            evaluations: findings.grouping_evaluations,
            captured: accuracy.map(|accuracy| accuracy.captured),
            misplaced: accuracy.map(|accuracy| accuracy.misplaced),
        })
    }
}

impl Efforts {
    fn new(efforts: &[Effort], truth: Option<&Partition>) -> Self {
        let interacting = |truth: &Partition| {
            let interacts = |variable: &&usize| truth.separable().binary_search(variable).is_err();
            efforts.iter().map(|effort| effort.variables.iter().filter(interacts).count()).collect()
        };
        Self {
            sizes: efforts.iter().map(|effort| effort.variables.len()).collect(),
            interacting: truth.map(interacting).unwrap_or_default(),
            phases: efforts.iter().map(|effort| effort.phases).collect(),
            evaluations: efforts.iter().map(|effort| effort.evaluations).collect(),
        }
    }
}

impl Record {
    /// A run that has not yet evaluated anything.
    pub(crate) fn new(
        setup: Setup,
        problem: ProblemInfo,
        algorithm: AlgorithmInfo,
        run: usize,
        seed: u64,
    ) -> Self {
        Self {
            version: env!("CARGO_PKG_VERSION").to_owned(),
            setup,
            problem,
            algorithm,
            run,
            seed,
            failure: None,
            best_value: f64::NAN,
            error: None,
            evaluations: 0,
            objective_calls: 0,
            stop_reason: lsgo_core::StopReason::Failed.to_string(),
            seconds: 0.0,
            notes: Vec::new(),
            milestones: Curve::default(),
            history: Curve::default(),
            grouping: None,
            efforts: Efforts::default(),
            best_point: Vec::new(),
        }
    }

    pub(crate) fn with_outcome(self, outcome: Outcome, truth: Option<&Partition>) -> Self {
        Self {
            best_value: outcome.best_value,
            error: outcome.error,
            evaluations: outcome.evaluations,
            objective_calls: outcome.objective_calls,
            stop_reason: outcome.stop_reason.to_string(),
            seconds: outcome.elapsed.as_secs_f64(),
            notes: outcome.notes.iter().map(ToString::to_string).collect(),
            milestones: Curve::new(&outcome.milestones),
            history: Curve::new(&outcome.history),
            grouping: GroupingSummary::new(&outcome.findings, truth),
            efforts: Efforts::new(&outcome.findings.efforts, truth),
            best_point: outcome.best_point,
            ..self
        }
    }

    /// What statistics are of: the error where the minimum is known, and otherwise the value; +∞
    /// in place of NaN.
    pub fn score(&self) -> f64 {
        score(self.best_value, self.error)
    }

    /// The score at one of the problem's milestones. A run that ended earlier keeps its last.
    pub fn score_at(&self, milestone: u64) -> f64 {
        let position =
            self.milestones.position_at(milestone).filter(|_| milestone < self.evaluations);
        position.and_then(|at| self.milestones.scores.get(at).copied()).unwrap_or(self.score())
    }

    pub(super) fn is_consistent(&self) -> bool {
        self.history.is_consistent() && self.milestones.is_consistent()
    }
}

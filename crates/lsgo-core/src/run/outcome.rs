//! What a run reports, under way and at its end.

use std::fmt;
use std::time::Duration;

use crate::{Batches, Estimate, Findings, Parts, StopReason};

/// What an algorithm is busy with.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Finding which variables interact.
    Grouping,
    /// Evaluating the first population, before any step of the search.
    Initializing,
    /// Searching.
    Optimizing,
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Grouping => "grouping",
            Self::Initializing => "initializing",
            Self::Optimizing => "optimizing",
        })
    }
}

/// The state of a run under way.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The evaluations charged so far.
    pub evaluations: u64,
    /// The best value so far.
    pub best_value: f64,
    /// Its point.
    pub best_point: &'a [f64],
    /// Its [violation](crate::Constraints::violation): 0 if it is feasible.
    pub violation: f64,
    /// What the algorithm is busy with.
    pub stage: Stage,
    /// The sizes of the batches so far.
    pub batches: &'a Batches,
}

/// The best value after a number of evaluations.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Checkpoint {
    /// The evaluations charged.
    pub evaluations: u64,
    /// The best value among them. Under constraints it may get worse until one is feasible.
    pub best_value: f64,
    /// Its distance above the problem's minimum, if that is known.
    pub error: Option<f64>,
    /// What it is made of, if the problem can tell.
    pub parts: Option<Parts>,
}

/// The evaluator's warning about a run, whatever its algorithm. It displays as a sentence.
///
/// What an algorithm says of its own decisions is no warning, but a [remark](Findings::remarks).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Note {
    /// The run ended before the grouping did.
    GroupingCutShort,
    /// The run ended before the first step of the search.
    PopulationCutShort,
    /// The objective returned NaN this many times.
    NanValues(u64),
    /// The objective returned nothing but NaN and +∞.
    NoFiniteValue,
    /// Every call returned this value.
    OneValue(f64),
    /// No point met the constraints. The best has this violation.
    NoFeasiblePoint(f64),
    /// The replay of a journal diverged, so the run started afresh after so many evaluations.
    Diverged(u64),
    /// The journal's file system has no locks, so a file beside it has kept other runs out.
    JournalWithoutLocks,
    /// A budget of this size, which the user had not given, ended the run before its time limit.
    DefaultBudget(u64),
    /// The given gradient differs from differences of the values by this share of its size.
    WrongGradient(f64),
    /// Some of the residuals, terms, derivatives or constraint values of a call were NaN.
    #[non_exhaustive]
    NanEntries {
        /// What the first such entry was: `residual`, `term`, `derivative`, `inequality` or `equality`.
        kind: &'static str,
        /// Its position among those of its kind, from 0.
        index: usize,
        /// The calls that had such an entry.
        calls: u64,
    },
    /// Every point that was tried broke an inequality, and got no value.
    AlwaysBarred,
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::GroupingCutShort => f.write_str(
                "the grouping was cut short or used up the run, so nothing was optimized; \
                 the result is the best point that it probed",
            ),
            Self::PopulationCutShort => f.write_str(
                "the evaluation of the initial population was cut short or used up the run, \
                 so nothing was optimized; the result is the best point seen",
            ),
            Self::NanValues(count) => {
                write!(f, "the objective returned NaN in {count} of its calls; they ranked last")
            }
            Self::NanEntries { kind, index, calls } => write!(
                f,
                "part of the answer was NaN in {calls} of the calls; the first was {kind} {index}, \
                 counting from 0"
            ),
            Self::AlwaysBarred => f.write_str(
                "every point that was tried broke an inequality, and got no value; if inequalities \
                 protect the objective, check that they can all hold, and start where they do",
            ),
            Self::NoFiniteValue => f.write_str("the objective never returned a finite value"),
            Self::OneValue(value) => write!(
                f,
                "every call returned the same value, {value:e}; the objective may be failing, \
                 ignoring its point, or flat in all the places that were tried"
            ),
            Self::NoFeasiblePoint(violation) => write!(
                f,
                "no feasible point was found; the result is the point that came closest, \
                 with a violation of {violation:.3e}"
            ),
            Self::Diverged(evaluations) => write!(
                f,
                "the replay diverged from the journal, so the search started afresh from the \
                 journal's best point after {evaluations} evaluations"
            ),
            Self::JournalWithoutLocks => f.write_str(
                "the journal's file system has no locks, so other runs were kept out by a file \
                 beside it, whose name ends in .in-use",
            ),
            Self::DefaultBudget(budget) => write!(
                f,
                "the default budget of {budget} evaluations ended the run before its time limit; \
                 to use all the time, set the budget to inf"
            ),
            Self::WrongGradient(share) => write!(
                f,
                "the gradient seems to be wrong: along a random direction it differs from \
                 differences of the values by {share:.1e} of its size"
            ),
        }
    }
}

/// The result of a run, however it ended.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The first point with the best value; under constraints, among those with the least violation.
    /// It is empty only if no call returned a value. With an [`estimate`](Self::estimate), it is the
    /// point that the algorithm believes best.
    pub best_point: Vec<f64>,
    /// Its value. It is NaN only if no call returned anything else.
    pub best_value: f64,
    /// Under random noise, where `best_value` is the luckiest draw: the mean of fresh calls there.
    pub estimate: Option<Estimate>,
    /// Its constraint values.
    pub constraints: Vec<f64>,
    /// Its residuals, terms or gradient, if the problem's [form](crate::Form) has any. Under
    /// random noise, they are those of one call there.
    pub vector: Vec<f64>,
    /// Its [violation](crate::Constraints::violation): 0 if it is feasible.
    pub violation: f64,
    /// Its distance above the problem's minimum, if that is known.
    pub error: Option<f64>,
    /// The calls charged to the budget.
    pub evaluations: u64,
    /// All calls. Under strict accounting it equals `evaluations`.
    pub objective_calls: u64,
    /// The calls that the journal answered in place of the objective.
    pub replayed: u64,
    /// The seed that repeats this run.
    pub seed: u64,
    /// Why the run ended.
    pub stop_reason: StopReason,
    /// The wall-clock time of the run.
    pub elapsed: Duration,
    /// The milestones that were reached, in order.
    pub milestones: Vec<Checkpoint>,
    /// The best value at about 32 places for each factor of ten in evaluations, and at the end.
    pub history: Vec<Checkpoint>,
    /// What to know before trusting the result.
    pub notes: Vec<Note>,
    /// The groups that the algorithm found, and its work on them.
    pub findings: Findings,
    /// The sizes of the batches.
    pub batches: Batches,
}

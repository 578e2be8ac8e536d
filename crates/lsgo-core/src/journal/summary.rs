//! A look into a journal, whose run may be under way.

use std::fs::File;
use std::path::Path;

use super::contents::Contents;
use super::error::{JournalError, JournalFault};
use super::lock::is_locked;
use super::storage::require_regular_file;
use crate::Form;

/// What a journal says of its run.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct JournalSummary {
    /// The point with the best value so far, which under noise is the luckiest draw. It is empty if
    /// no call has returned a value.
    pub best_point: Vec<f64>,
    /// Its value, or NaN.
    pub best_value: f64,
    /// Its constraint values.
    pub constraints: Vec<f64>,
    /// What the objective answers with.
    pub form: Form,
    /// The best point's residuals, terms or gradient, if the form has any.
    pub vector: Vec<f64>,
    /// Its [violation](crate::Constraints::violation): 0 if it is feasible.
    pub violation: f64,
    /// The recorded calls that were charged to the budget.
    pub evaluations: u64,
    /// The latest budget, which may be [`NO_BUDGET`](crate::Options::NO_BUDGET).
    pub budget: u64,
    /// The run's seed.
    pub seed: u64,
    /// Whether a run has the journal open.
    pub is_running: bool,
    /// Each [setting](super::Journal::setting) after its name.
    pub settings: Vec<(String, String)>,
    /// Each [label](super::Journal::label) after its name, in the order in which they were given.
    pub labels: Vec<(String, String)>,
}

impl JournalSummary {
    /// Reads the journal at `path`, without disturbing its run.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, JournalError> {
        let path = path.as_ref();
        Self::try_read(path).map_err(|fault| JournalError { path: path.to_owned(), fault })
    }

    fn try_read(path: &Path) -> Result<Self, JournalFault> {
        require_regular_file(path)?;
        let file = File::open(path)?;
        let contents = Contents::read(&file, None)?;
        let budget = contents.budget();
        let rank = contents.rank();
        let Contents { header, latest, .. } = contents;
        let layout = header.goal.layout;
        let best = latest.answer_and_point(layout);
        let answer = best.map(|(answer, _)| answer);
        Ok(Self {
            best_point: best.map_or(Vec::new(), |(_, point)| point.to_vec()),
            best_value: answer.map_or(f64::NAN, |answer| layout.value(answer)),
            constraints: answer
                .map_or(Vec::new(), |answer| layout.constraint_values(answer).to_vec()),
            form: layout.form(),
            vector: answer.map_or(Vec::new(), |answer| layout.vector(answer).to_vec()),
            violation: header.goal.violation(rank),
            evaluations: latest.evaluations,
            budget,
            seed: header.seed,
            is_running: is_locked(&file, path),
            settings: header.settings,
            labels: header.labels,
        })
    }
}

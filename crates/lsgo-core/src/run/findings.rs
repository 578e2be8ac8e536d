//! What an algorithm learned about a problem, and where it spent the budget.

use crate::{Partition, Pattern, Turn};

/// The most turns that are kept: 4 MB.
const MAX_TURNS: usize = 50_000;

/// What an algorithm has to tell besides its best point. Parts that do not apply stay empty.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Findings {
    /// The grouping's answer; the latest, if it regroups.
    pub partition: Option<Partition>,
    /// Which residual, term or constraint depends on which variable, if `auto` has looked.
    pub pattern: Option<Pattern>,
    /// Whether a descent that models the constraints, residuals or terms, or follows a gradient, has
    /// converged at a feasible point. The rest of the run only looked for better basins.
    pub has_converged: bool,
    /// The evaluations that the grouping was charged.
    pub grouping_evaluations: u64,
    /// The work on each group that was optimized. Where groups change, a position in their order
    /// keeps its counts; `auto` lists only the groups that it has at the end.
    pub efforts: Vec<Effort>,
    /// The work of each method, for an algorithm that chooses among several.
    pub activities: Vec<Activity>,
    /// Sentences on what the algorithm decided. Warnings about the run are [notes](crate::Note).
    pub remarks: Vec<String>,
    /// The deviation of the objective's noise near the result, rounding included, if it was measured
    /// and is more than the round-off of 16 digits.
    pub noise: Option<f64>,
    /// The calls that were taken for failures: NaN, infinity, or a number that stands for them.
    pub failures: u64,
    /// The turns of an algorithm that chooses among methods, in order. Of more than 50,000, the
    /// earliest and the latest are kept.
    pub turns: Vec<Turn>,
}

impl Findings {
    /// Adds a `turn` to the trace, or to the last one if it only goes on with that.
    #[doc(hidden)]
    pub fn add_turn(&mut self, turn: Turn) {
        if self.turns.last_mut().is_some_and(|last| last.absorb(&turn)) {
            return;
        }
        if self.turns.len() == MAX_TURNS {
            self.turns.drain(MAX_TURNS / 2..3 * MAX_TURNS / 4);
        }
        self.turns.push(turn);
    }

    /// Adds `evaluations` and a `gain` to the activity of this `method` and `purpose`, or to a new one.
    pub fn add_work(&mut self, method: &str, purpose: &str, evaluations: u64, gain: f64) {
        let is_same = |known: &&mut Activity| known.method == method && known.purpose == purpose;
        if let Some(known) = self.activities.iter_mut().find(is_same) {
            known.evaluations += evaluations;
            known.gain += gain;
        } else {
            let method = method.to_owned();
            let purpose = purpose.to_owned();
            self.activities.push(Activity { method, purpose, evaluations, gain });
        }
    }
}

/// The work of one method for one purpose.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Activity {
    /// The method's name, which is that in the catalog if it has an entry.
    pub method: String,
    /// What it was used for, such as `descent` or `restarts`.
    pub purpose: String,
    /// The evaluations that it was charged.
    pub evaluations: u64,
    /// How far it lowered the context's value.
    pub gain: f64,
}

/// The work on one group.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Effort {
    /// The group's variables; the latest, if groups change.
    pub variables: Vec<usize>,
    /// Whether the group is a pack of separable variables.
    pub is_separable: bool,
    /// The phases that it was given, the last of which may have been cut short.
    pub phases: u64,
    /// The evaluations charged in them.
    pub evaluations: u64,
    /// How far they lowered the context's value.
    pub gain: f64,
}

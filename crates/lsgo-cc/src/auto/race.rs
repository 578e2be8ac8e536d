//! Whether the landscape is one for descents or for an evolution strategy.

use super::trial::{Kind, Trial};

/// A strategy has passed the descents if it gains so many times what they promised.
const CLEAR_LEAD: f64 = 10.0;

/// One that has closed its gap to this share without passing is only following them down.
const FOLLOWING: f64 = 0.03;

/// It has so many evaluations per variable to pass them, or one part in so many of the budget.
const PATIENCE: u64 = 45;
const BUDGET_SHARE: u64 = 12;

/// How the restart under way stands against the descents.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Race {
    /// The first one of the run is still far above them, and may well pass them.
    Open,
    /// It has passed them.
    Won,
    /// It has ended, or has had its chance.
    Over,
}

impl Race {
    /// After a phase of the `trial`. The descents were `expected` to gain so much at its cost.
    pub(super) fn after(self, trial: &Trial, expected: f64, budget: u64) -> Self {
        let report = &trial.report;
        let patience = (PATIENCE * trial.variables.len() as u64).max(budget / BUDGET_SHARE);
        let has_chance = report.gain > 0.0 || report.gap >= FOLLOWING * trial.widest_gap;
        match self {
            _ if report.kind != Kind::Hop && report.gain > CLEAR_LEAD * expected => Self::Won,
            Self::Won if report.gain > 0.0 => Self::Won,
            Self::Open if has_chance && report.cost < patience => Self::Open,
            _ => Self::Over,
        }
    }
}

//! When to learn the structure, and how much to spend on it.

use lsgo_core::{Context, Evaluator, Partition, Rng, Stage, Stop};
use lsgo_grouping::Structure;

/// Looking again costs about so many evaluations per variable.
const COST: u64 = 4;

/// It is worth looking again when the value, and with it the round-off, has shrunk so many times.
const FALL: f64 = 1e3;

/// It also looks again each time the evaluations have grown so many times, because interactions may
/// differ from place to place.
const GROWTH: u64 = 8;

pub(super) struct Survey {
    pub(super) structure: Structure,
    pub(super) partition: Option<Partition>,
    /// The user's groups, which are never questioned.
    pub(super) known: Option<Partition>,
    relative_noise: f64,
    /// What one look costs, and what all further ones may.
    cost: u64,
    allowance: u64,
    /// The value and the evaluations at the last look.
    last: Option<(f64, u64)>,
    /// The looks in a row that changed nothing.
    confirmations: usize,
}

impl Survey {
    pub(super) fn new(relative_noise: f64, variables: u64, allowance: u64) -> Self {
        Self {
            structure: Structure::default(),
            partition: None,
            known: None,
            relative_noise,
            cost: COST * variables,
            allowance,
            last: None,
            confirmations: 0,
        }
    }

    /// Allows so many more `evaluations`, and looks again at once.
    pub(super) fn grant(&mut self, evaluations: u64) {
        (self.allowance, self.last) = (self.allowance + evaluations, None);
    }

    pub(super) fn is_settled(&self) -> bool {
        self.partition.as_ref().is_some_and(|partition| partition.undecided().is_empty())
    }

    pub(super) fn is_due(&self, value: f64, evaluations: u64) -> bool {
        self.last.is_none_or(|(last_value, last_evaluations)| {
            value.abs() * FALL < last_value.abs() || evaluations / GROWTH > last_evaluations
        })
    }

    /// Learns again if that is affordable, and tells whether the groups have changed.
    pub(super) fn look(
        &mut self,
        context: &Context,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<bool, Stop> {
        let (before, cost) = (evaluator.evaluations(), self.cost);
        let is_periodic = self.last.is_some_and(|(_, last)| before / GROWTH > last);
        let is_needed = !self.is_settled() || self.confirmations < 2 || is_periodic;
        let mut result = Ok(());
        if is_needed && self.allowance >= cost {
            evaluator.enter(if self.last.is_none() { Stage::Grouping } else { Stage::Optimizing });
            let noise = self.relative_noise * context.value().abs();
            result = self.structure.refine(context, noise, self.allowance, evaluator, rng);
            evaluator.enter(Stage::Optimizing);
        }
        let spent = evaluator.evaluations() - before;
        self.allowance = self.allowance.saturating_sub(spent);
        self.last = Some((context.value(), evaluator.evaluations().max(cost)));
        let partition =
            Some(self.known.clone().map_or_else(|| self.structure.partition(evaluator), Ok)?);
        let has_changed = partition != self.partition;
        self.confirmations = if has_changed { 0 } else { self.confirmations + 1 };
        evaluator.findings().grouping_evaluations += spent;
        if spent > 0 || partition.as_ref().is_some_and(|found| found.undecided().is_empty()) {
            evaluator.findings().partition.clone_from(&partition);
        }
        self.partition = partition;
        result.map(|()| has_changed)
    }
}

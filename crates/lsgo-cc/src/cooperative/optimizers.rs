//! The optimizers of a cooperative run, and the members that they work on.

use lsgo_core::memory::Need;
use lsgo_core::{Context, Evaluator, Optimizer, Population, Rng, Stop};

use super::Cooperative;

/// Restarts do not grow a population past these.
const MAX_GROWN_MEMBERS: usize = 10_000;
const MAX_GROWN_ENTRIES: usize = 5_000_000;

pub(super) enum Optimizers {
    PerGroup(Vec<Box<dyn Optimizer>>),
    Shared { optimizer: Box<dyn Optimizer>, whole: Population },
}

impl Optimizers {
    pub(super) fn new(
        settings: &Cooperative,
        groups: &[Vec<usize>],
        members: Option<&Population>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Self, Stop> {
        if let Some(size) = settings.members().filter(|_| settings.is_shared()) {
            let mut whole = members.cloned().unwrap_or_else(|| Population::new(size));
            if members.is_none() {
                evaluator.reserve_memory(Need::matrix(size, evaluator.bounds().dimension()))?;
                whole.draw_points(evaluator, rng)?;
            }
            return Ok(Self::Shared { optimizer: settings.optimizer.clone(), whole });
        }
        let mut optimizers = vec![settings.optimizer.clone(); groups.len()];
        for (optimizer, variables) in optimizers.iter_mut().zip(groups) {
            let Some(population) = optimizer.population() else { continue };
            match (settings.extra_members.of(variables.len()), members) {
                (0, Some(members)) => population.borrow_columns(members, variables),
                (extra, _) => {
                    *population = Population::new(population.size().saturating_add(extra))
                }
            }
        }
        Ok(Self::PerGroup(optimizers))
    }

    pub(super) fn shared(&mut self) -> Option<&mut Population> {
        match self {
            Self::PerGroup(_) => None,
            Self::Shared { whole, .. } => Some(whole),
        }
    }

    /// Runs `phase` with the optimizer of `group`, which holds the members for its `variables`.
    pub(super) fn work_on(
        &mut self,
        group: usize,
        variables: &[usize],
        phase: impl FnOnce(&mut dyn Optimizer) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        match self {
            Self::PerGroup(optimizers) => phase(&mut *optimizers[group]),
            Self::Shared { optimizer, whole } => {
                if let Some(population) = optimizer.population() {
                    population.borrow_columns(whole, variables);
                }
                phase(&mut **optimizer)?;
                if let Some(population) = optimizer.population() {
                    population.return_columns(whole, variables);
                }
                Ok(())
            }
        }
    }

    /// Hands each of the `groups` its part of a point that was found elsewhere.
    pub(super) fn receive(&mut self, groups: &[Vec<usize>], gift: &Context, rng: &mut Rng) {
        match self {
            Self::PerGroup(optimizers) => {
                let mut member = Vec::new();
                for (optimizer, variables) in optimizers.iter_mut().zip(groups) {
                    member.clear();
                    member.extend(variables.iter().map(|&variable| gift.point()[variable]));
                    optimizer.receive(&member, gift.value(), rng);
                }
            }
            Self::Shared { whole, .. } => whole.replace(whole.best(), gift.point(), gift.value()),
        }
    }

    /// An optimizer that shows its population keeps what it has learned; any other starts afresh.
    pub(super) fn restart(
        &mut self,
        settings: &Cooperative,
        growth: usize,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let limit = MAX_GROWN_MEMBERS.min(MAX_GROWN_ENTRIES / evaluator.bounds().dimension());
        let renew = |population: &mut Population| {
            let size = population.size();
            *population = Population::new(size.saturating_mul(growth).min(limit).max(size));
        };
        match self {
            Self::PerGroup(optimizers) => {
                for optimizer in optimizers {
                    match optimizer.population() {
                        Some(population) => renew(population),
                        None => *optimizer = settings.optimizer.clone(),
                    }
                }
                Ok(())
            }
            Self::Shared { whole, .. } => {
                renew(whole);
                whole.draw_points(evaluator, rng)
            }
        }
    }
}

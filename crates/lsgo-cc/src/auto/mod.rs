//! The default algorithm, which finds out for itself what a problem needs.

mod account;
mod arm;
mod explorer;
mod group;
mod opening;
mod portfolio;
mod race;
mod restarts;
mod scale;
mod survey;
mod tiles;
mod trial;

use lsgo_core::{Bounds, Configurable, Evaluator, InputError, Partition, Rng, Stop};
use lsgo_grouping::{Grouping, Structure};

use self::opening::Opening;
use self::portfolio::Portfolio;
use crate::Algorithm;

/// With fewer evaluations per variable than this, learning the structure costs more than it saves.
const LEAST_BUDGET: u64 = 60;

/// All learning together takes about one part in so many of the budget, at most.
const LEARNING_SHARE: u64 = 10;

/// The evaluations per variable, and the share of the budget, after which [`AutoGrouping`] stops
/// waiting for hidden groups.
const GROUPING_PATIENCE: u64 = 1500;
const GROUPING_SHARE: u64 = 3;

/// One algorithm for every problem, with nothing to set.
///
/// It learns which variables interact, and learns again as the value falls. On each group several
/// local searches compete by their gain per evaluation, while restarts look for better basins. The
/// budget goes where it has lately paid most. `docs/auto.md` explains the parts.
#[derive(Debug, Clone, Default)]
pub struct Auto {
    groups: Option<Partition>,
    is_local: bool,
}

impl Auto {
    /// Works on `groups` that the user knows, and spends nothing on finding them.
    #[must_use]
    pub fn with_groups(self, groups: Partition) -> Self {
        Self { groups: Some(groups), ..self }
    }
}

impl Configurable for Auto {}

impl Algorithm for Auto {
    fn revision(&self) -> u32 {
        crate::catalog::ALGORITHMS.revision("auto").expect("it is in the catalog")
    }

    fn run(&self, evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<(), Stop> {
        let known = self.groups.as_ref().map(|groups| free_part(groups, evaluator.bounds()));
        let known = known.transpose().map_err(|error| evaluator.refuse(error))?;
        evaluator.findings().partition.clone_from(&known);
        let Some(opening) = Opening::play(u64::MAX, evaluator, rng)? else { return Ok(()) };
        if opening.is_noisy {
            return opening.search_through_noise(evaluator, rng);
        }
        let (variables, mut budget) = (free_variables(evaluator), evaluator.budget());
        let allowance = |budget| match known {
            None if budget / variables >= LEAST_BUDGET => budget / LEARNING_SHARE,
            _ => 0,
        };
        if known.is_none() && !self.is_local && allowance(budget) == 0 {
            let remark = "the budget is too short for learning which variables interact";
            evaluator.findings().remarks.push(remark.to_owned());
        }
        let mut portfolio = Portfolio::new(opening, variables, allowance(budget));
        portfolio.survey.known.clone_from(&known);
        if self.is_local {
            portfolio.only_refine();
        }
        while !(self.is_local && portfolio.is_at_rest()) {
            portfolio.take_turn(evaluator, rng)?;
            let spent = std::mem::replace(&mut budget, evaluator.budget());
            if allowance(budget) > allowance(spent) {
                evaluator.findings().remarks.clear();
                portfolio.survey.grant(allowance(budget) - allowance(spent));
            }
        }
        Ok(())
    }

    fn refiner(&self) -> Option<Box<dyn Algorithm>> {
        Some(Self { is_local: true, ..self.clone() }.into())
    }

    fn name(&self) -> String {
        "auto".to_owned() + &self.groups.as_ref().map(fingerprint).unwrap_or_default()
    }
}

/// A few words that tell known `groups` from others.
pub(crate) fn fingerprint(groups: &Partition) -> String {
    let text = format!("{:?}{:?}", groups.groups(), groups.undecided());
    format!(" on groups {:016x}", Rng::derive_seed(0, &text))
}

/// The `groups` with their fixed variables taken out, as separable ones.
fn free_part(groups: &Partition, bounds: &Bounds) -> Result<Partition, InputError> {
    InputError::require_length("the partition", bounds.dimension(), groups.dimension())?;
    let free = |set: &[usize]| {
        set.iter().copied().filter(|&variable| bounds.is_free(variable)).collect::<Vec<_>>()
    };
    let sets: Vec<_> =
        groups.groups().iter().map(|group| free(group)).chain([free(groups.undecided())]).collect();
    let links = sets.iter().flat_map(|set| set.windows(2)).map(|pair| (pair[0], pair[1]));
    Ok(Partition::from_links(bounds.dimension(), links)?)
}

/// The grouping of [`Auto`]. Where light groups hide behind heavy ones, it optimizes until they
/// show, for at most 1500 evaluations per variable and a third of the budget.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct AutoGrouping;

impl Configurable for AutoGrouping {}

impl Grouping for AutoGrouping {
    fn partition(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Partition, Stop> {
        let variables = free_variables(evaluator);
        let patience = (GROUPING_PATIENCE * variables).min(evaluator.budget() / GROUPING_SHARE);
        let (findings, deadline) =
            (evaluator.findings().clone(), evaluator.evaluations() + patience);
        let Some(opening) = Opening::play(deadline, evaluator, rng)? else {
            return Structure::default().partition(evaluator);
        };
        let mut portfolio = Portfolio::new(opening, variables, patience);
        // Lowering the value is only a means to see more.
        portfolio.stay_near();
        while portfolio.take_turn(evaluator, rng).is_ok()
            && !portfolio.survey.is_settled()
            && evaluator.evaluations() < deadline
        {}
        *evaluator.findings() = findings;
        portfolio.survey.structure.partition(evaluator)
    }
}

fn free_variables(evaluator: &Evaluator<'_>) -> u64 {
    evaluator.bounds().free_variables().len().max(1) as u64
}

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

use lsgo_core::{Configurable, Evaluator, Partition, Rng, Stop};
use lsgo_grouping::{Grouping, Structure};

use self::opening::Opening;
use self::portfolio::Portfolio;
use self::race::Race;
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
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Auto;

impl Configurable for Auto {}

impl Algorithm for Auto {
    fn run(&self, evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<(), Stop> {
        let Some(opening) = Opening::play(u64::MAX, evaluator, rng)? else { return Ok(()) };
        if opening.is_noisy {
            return opening.search_through_noise(evaluator, rng);
        }
        let (variables, budget) = (free_variables(evaluator), evaluator.budget());
        let allowance =
            if budget / variables >= LEAST_BUDGET { budget / LEARNING_SHARE } else { 0 };
        if allowance == 0 {
            let remark = "the budget is too short for learning which variables interact";
            evaluator.findings().remarks.push(remark.to_owned());
        }
        let mut portfolio = Portfolio::new(opening, variables, allowance);
        loop {
            portfolio.take_turn(evaluator, rng)?;
        }
    }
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
        (portfolio.restarts.least_share, portfolio.restarts.race) = (0.0, Race::Over);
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

//! Sharing the budget: between descents and restarts, and among the descents.

use std::collections::HashMap;

use lsgo_core::{Context, Evaluator, InputError, Rng, Stop, gain};

use super::account;
use super::arm::Arm;
use super::group::Group;
use super::opening::Opening;
use super::race::Race;
use super::restarts::Restarts;
use super::scale::{negligible, phase_length};
use super::survey::Survey;

/// The least share of the evaluations that descents get, and the share of those that goes round.
const LEAST_DESCENT: f64 = 0.1;
const ROUND_ROBIN: f64 = 0.03;

/// The share of restarts on a separable problem, in case it is so only near the context.
const WHILE_SCANNING: f64 = 0.25;

/// Descents that would not gain this share of the value in the rest of the run are creeping.
const CREEPING: f64 = 1e-2;

/// Descents that have left no more than this share of their gain need not race a strategy.
const CONVINCING: f64 = 0.03;

/// Where variables interact, moves along the axes count for this share of their gain. They are
/// quick at first, but lead into kinks.
const HANDICAP: f64 = 0.25;

/// The first evaluations per variable and the last share of the budget, which descents have alone.
const HEAD_START: f64 = 12.0;
const ENDGAME: f64 = 0.02;

/// The share of the highest promise that every arm gets when the round-off has fallen.
const REVIVAL: f64 = 1e-2;

/// More undecided variables than this are not restarted together, once groups have begun to show.
const MAX_UNDECIDED: usize = 2000;

/// So few variables on a budget of less than so many evaluations for each stay together, unless all
/// are separable. Small groups would spend that on first tries, and leave parallel workers idle.
const FEW_VARIABLES: u64 = 100;
const SHORT_BUDGET: u64 = 100;

/// A group's position, and an arm's in it.
type Place = (usize, usize);

pub(super) struct Portfolio {
    pub(super) survey: Survey,
    restarts: Restarts,
    context: Context,
    first_value: f64,
    /// Whether it only refines the starting point, and so needs no global scans.
    is_local: bool,
    variables: u64,
    groups: Vec<Group>,
    /// The evaluations that restarts, and the arms that have waited longest, are owed.
    restart_credit: f64,
    round_credit: f64,
}

impl Portfolio {
    /// For so many free `variables`, whose structure may cost about `allowance` evaluations.
    pub(super) fn new(opening: Opening, variables: u64, allowance: u64) -> Self {
        Self {
            survey: Survey::new(opening.relative_noise, variables, allowance),
            restarts: Restarts::new(),
            variables,
            is_local: false,
            first_value: opening.context.value(),
            context: opening.context,
            groups: Vec::new(),
            restart_credit: 0.0,
            round_credit: 0.0,
        }
    }

    /// Leaves the budget to the descents for as long as they gain.
    pub(super) fn stay_near(&mut self) {
        (self.restarts.least_share, self.restarts.race) = (0.0, Race::Over);
    }

    /// Stays near, and leaves out the global scans too.
    pub(super) fn only_refine(&mut self) {
        self.stay_near();
        self.is_local = true;
    }

    /// Whether every descent has had its turn, and none promises more than round-off.
    pub(super) fn is_at_rest(&self) -> bool {
        !self.groups.is_empty()
            && self.arms().all(|(_, arm)| {
                arm.promise() * self.variables as f64 <= negligible(self.context.value())
            })
    }

    /// Learns the structure if that is due, and otherwise runs one phase.
    pub(super) fn take_turn(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        if self.survey.is_due(self.context.value(), evaluator.evaluations()) {
            return self.look(evaluator, rng);
        }
        let higher = |best: (Place, f64), (place, arm): (Place, &Arm)| {
            if arm.promise() > best.1 { (place, arm.promise()) } else { best }
        };
        let (before, (leader, promise)) =
            (evaluator.evaluations(), self.arms().fold(((0, 0), 0.0), higher));
        let share = self.restart_share(promise, evaluator);
        let is_restart = self.restart_credit > 0.0 && share > 0.0;
        let is_round = self.round_credit > 0.0;
        if is_restart {
            let allowance = (share.max(0.5) * (evaluator.budget() - before) as f64) as u64;
            self.restarts.take_turn(
                allowance,
                &mut self.groups,
                &mut self.context,
                evaluator,
                rng,
            )?;
        } else {
            let longest_waiting = (is_round || promise == 0.0)
                .then(|| self.arms().min_by_key(|(_, arm)| arm.last_turn))
                .flatten();
            self.descend(longest_waiting.map_or(leader, |(place, _)| place), evaluator, rng)?;
        }
        let spent = (evaluator.evaluations() - before) as f64;
        self.restart_credit += (share - f64::from(is_restart)) * spent;
        self.round_credit +=
            if is_restart { 0.0 } else { (ROUND_ROBIN - f64::from(is_round)) * spent };
        Ok(())
    }

    fn look(&mut self, evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<(), Stop> {
        if self.survey.look(&self.context, evaluator, rng)? {
            self.regroup(evaluator).map_err(|error| evaluator.refuse(error))?;
            account::open_efforts(evaluator.findings(), &self.groups);
        }
        let promises =
            self.arms().map(|(_, arm)| arm.promise()).filter(|promise| promise.is_finite());
        let rate = REVIVAL * promises.fold(0.0, f64::max);
        self.groups.iter_mut().flat_map(|group| &mut group.arms).for_each(|arm| arm.revive(rate));
        Ok(())
    }

    /// Builds the groups of the survey's partition. Those that were there keep all they have learned.
    fn regroup(&mut self, evaluator: &Evaluator<'_>) -> Result<(), InputError> {
        let bounds = evaluator.bounds();
        let Some(partition) = &self.survey.partition else { return Ok(()) };
        let mut old: HashMap<_, _> = self
            .groups
            .drain(..)
            .map(|group| ((group.variables.clone(), group.is_separable), group))
            .collect();
        let mut owners = vec![0; partition.dimension()];
        for (index, group) in partition.groups().iter().enumerate() {
            group.iter().for_each(|&variable| owners[variable] = index);
        }
        let mut blocks = vec![Vec::new(); partition.groups().len() + 2];
        self.survey
            .structure
            .blocks()
            .iter()
            .for_each(|block| blocks[owners[block[0]]].push(&block[..]));
        let separable = match self.survey.known {
            Some(_) => {
                partition.separable().iter().copied().filter(|&j| bounds.is_free(j)).collect()
            }
            None => self.survey.structure.separable().to_vec(),
        };
        let others = [(partition.undecided().to_vec(), false), (separable, true)];
        let sets = partition.groups().iter().map(|group| (group.clone(), false)).chain(others);
        let mut sets: Vec<_> = sets.zip(blocks).filter(|(key, _)| !key.0.is_empty()).collect();
        if self.variables <= FEW_VARIABLES
            && evaluator.budget() < SHORT_BUDGET * self.variables
            && sets.len() > 1
        {
            sets = vec![((bounds.free_variables(), false), Vec::new())];
        }
        for (key, blocks) in sets {
            let group = old
                .remove(&key)
                .map_or_else(|| Group::new(key.0, key.1, &blocks, self.is_local), Ok);
            self.groups.push(group?);
        }
        let is_revealing =
            !partition.groups().is_empty() && partition.undecided().len() > MAX_UNDECIDED;
        if is_revealing {
            self.groups[partition.groups().len()].explorer.close();
        }
        Ok(())
    }

    fn arms(&self) -> impl Iterator<Item = (Place, &Arm)> {
        self.groups.iter().enumerate().flat_map(|(index, group)| {
            (0..).map(move |position| (index, position)).zip(&group.arms)
        })
    }

    /// The share of the evaluations that restarts deserve, while descents have this `promise`.
    fn restart_share(&self, promise: f64, evaluator: &Evaluator<'_>) -> f64 {
        let (spent, budget) = (evaluator.evaluations() as f64, evaluator.budget() as f64);
        let (value, variables) = (self.context.value(), self.variables as f64);
        let prospect = promise * (budget - spent).min(1e3 * variables);
        let is_racing = match self.restarts.race {
            Race::Open => value.abs() > CONVINCING * (self.first_value - value),
            Race::Won => true,
            Race::Over => false,
        };
        if prospect <= 1e3 * negligible(value) {
            // Along independent axes the scans are a global search already.
            let is_separable = self.groups.iter().all(|group| group.is_separable);
            if is_separable { WHILE_SCANNING } else { 1.0 - LEAST_DESCENT }
        } else if spent < HEAD_START * variables || spent > (1.0 - ENDGAME) * budget {
            0.0
        } else if is_racing || self.restarts.rate(value) > promise {
            1.0 - LEAST_DESCENT
        } else if prospect < CREEPING * value.abs() {
            (3.0 * self.restarts.least_share).min(1.0 - LEAST_DESCENT)
        } else {
            self.restarts.least_share
        }
    }

    fn descend(
        &mut self,
        (index, position): Place,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let (value, before, group) =
            (self.context.value(), evaluator.evaluations(), &mut self.groups[index]);
        let (arm, tile) = (&mut group.arms[position], group.tiles.get(position));
        let variables = tile.map_or(&group.variables, |tile| &tile.variables);
        let origin =
            (tile.is_none() && !group.tiles.is_empty()).then(|| self.context.point().to_vec());
        let length = phase_length(variables.len(), evaluator);
        let result = arm.pull(length, &mut evaluator.subspace(variables, &mut self.context)?, rng);
        let (gain, spent) = (gain(value, self.context.value()), evaluator.evaluations() - before);
        let purpose = if tile.is_some() { "descent on tiles" } else { "descent" };
        account::enter(evaluator.findings(), index, (arm.method.name(), purpose), spent, gain);
        let rate = if gain > negligible(value) { gain / spent as f64 } else { 0.0 };
        arm.record(
            if arm.method.follows_axes() && !group.is_separable { HANDICAP * rate } else { rate },
            before + 1,
        );
        group.explorer.note_descent(gain);
        if gain > 0.0 {
            group.stir(Some(position), rate);
            if let Some(origin) = origin {
                let (point, bounds) = (self.context.point(), evaluator.bounds());
                group.follow(
                    |j| (point[j] - origin[j]) / (bounds.upper()[j] - bounds.lower()[j]),
                    rate,
                );
            }
        }
        result
    }
}

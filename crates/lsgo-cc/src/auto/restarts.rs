//! The search for better basins: restarts on the groups where they promise most.

use lsgo_core::{Context, Evaluator, Rng, Stop, gain};
use lsgo_optim::scan_principal_axes;

use super::account;
use super::group::Group;
use super::race::Race;
use super::scale::{negligible, plausible};
use super::trial::{Kind, Plan, Report, Trial};

/// The share of the evaluations that restarts get while descents pay more: at first, and the range
/// within which it follows their successes.
const FIRST_SHARE: f64 = 0.1;
const SHARES: [f64; 2] = [0.04, 0.5];

/// A restart under way gives way only to a group that promises so many times as much.
const PERSISTENCE: f64 = 4.0;

/// The most evaluations per variable of a restart on tiles. Their neighbors keep moving the minimum,
/// so it might never come to rest.
const TILE_PATIENCE: u64 = 400;

/// A sweep along the principal axes costs about so many evaluations per variable. Another follows
/// if it has gained this share of the group's values.
const SWEEP_COST: u64 = 100;
const WORTH_SWEEPING: f64 = 1e-2;

pub(super) struct Restarts {
    /// The gain and the cost of the latest ones.
    gain: f64,
    cost: f64,
    pub(super) least_share: f64,
    pub(super) race: Race,
}

/// The least gain at a `value` that says something about other basins.
fn telling(value: f64) -> f64 {
    50.0 * negligible(value)
}

impl Restarts {
    pub(super) fn new() -> Self {
        Self { gain: 0.0, cost: 1.0, least_share: FIRST_SHARE, race: Race::Open }
    }

    /// The gain per evaluation that they have had lately.
    pub(super) fn rate(&self, value: f64) -> f64 {
        plausible(self.gain, value) / self.cost
    }

    /// One phase of a restart under way, or of a new one that should end within `allowance`.
    pub(super) fn take_turn(
        &mut self,
        allowance: u64,
        groups: &mut [Group],
        context: &mut Context,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let (value, before) = (context.value(), evaluator.evaluations());
        let index = most_promising(groups, value);
        let group = &mut groups[index];
        let book = |name, report: &mut Report, context: &Context, evaluator: &mut Evaluator<'_>| {
            let (gain, spent) = (gain(value, context.value()), evaluator.evaluations() - before);
            account::enter(evaluator.findings(), index, (name, "restarts"), spent, gain);
            (report.gain, report.cost) = (report.gain + gain, report.cost + spent);
        };
        let plan = group.explorer.plan(allowance, self.race == Race::Open);
        let mut trial = match group.explorer.trial.take() {
            Some(trial) => trial,
            None if plan.kind == Kind::Principal => {
                let mut report = Report::new(Kind::Principal);
                let result = sweep(group, context, evaluator, rng);
                book("principal-axes", &mut report, context, evaluator);
                self.conclude(groups, index, &report, context.value());
                return result;
            }
            None => launch(plan, group, context, evaluator, rng)?,
        };
        let is_whole = trial.variables.len() == group.variables.len();
        let result = trial.advance(is_whole, context, evaluator, rng);
        book(trial.name, &mut trial.report, context, evaluator);
        if context.value() < value {
            group.stir(None, 0.0);
        }
        let (report, value) = (trial.report, context.value());
        let expected = group.expected(report.cost).max(telling(value));
        self.race = self.race.after(&trial, expected, evaluator.budget());
        let is_overdue = !is_whole && report.cost > TILE_PATIENCE * trial.variables.len() as u64;
        let least_outlook = group.explorer.least_outlook(&report).max(telling(value));
        if !is_overdue && !trial.has_ended(least_outlook) {
            group.explorer.trial = Some(trial);
        } else if self.conclude(groups, index, &report, value)
            && is_whole
            && report.kind != Kind::Hop
        {
            groups[index].settle(trial.name, trial.search);
        }
        result
    }

    /// Tells whether the restart on the group at `index` has moved the context.
    fn conclude(
        &mut self,
        groups: &mut [Group],
        index: usize,
        report: &Report,
        value: f64,
    ) -> bool {
        let group = &mut groups[index];
        // What the descents would have gained anyway says nothing about other basins.
        let expected = group.expected(report.cost).max(telling(value));
        let is_success = group.explorer.conclude(report, expected, value);
        let has_moved = report.gain > telling(value);
        if has_moved {
            group.wake(report.gain / report.cost as f64);
        }
        self.race = Race::Over;
        if is_success {
            let rate = group.explorer.relative_rate(report);
            groups.iter_mut().for_each(|other| other.explorer.hear_of(report.kind, rate));
            (self.gain, self.cost) =
                (0.5 * self.gain + report.gain, 0.5 * self.cost + report.cost as f64);
            self.least_share = (2.0 * self.least_share).min(SHARES[1]);
        } else {
            (self.gain, self.cost) = (0.8 * self.gain, self.cost + report.cost as f64);
            self.least_share = (0.6 * self.least_share).max(self.least_share.min(SHARES[0]));
        }
        has_moved
    }
}

fn most_promising(groups: &[Group], value: f64) -> usize {
    let promise = |index: &usize| {
        let explorer = &groups[*index].explorer;
        explorer.promise(value) * if explorer.trial.is_some() { PERSISTENCE } else { 1.0 }
    };
    (0..groups.len()).max_by(|a, b| promise(a).total_cmp(&promise(b))).unwrap_or(0)
}

fn launch(
    plan: Plan,
    group: &Group,
    context: &mut Context,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
) -> Result<Trial, Stop> {
    // The whole group costs so much more than two tiles that it is taken that much more rarely.
    let share = |tiles: &[usize]| tiles.len() as f64 / group.variables.len() as f64;
    let tiles = (plan.kind != Kind::Wide).then(|| group.pick_tiles(rng)).flatten();
    let tiles = tiles.filter(|tiles| !rng.chance(share(tiles) * share(tiles)));
    let mut space = evaluator.subspace(tiles.as_ref().unwrap_or(&group.variables), context)?;
    Trial::launch(plan, &space, rng).map_err(|error| space.refuse(error))
}

fn sweep(
    group: &Group,
    context: &mut Context,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
) -> Result<(), Stop> {
    let least_gain = (WORTH_SWEEPING * group.explorer.scale(context.value()))
        .max(group.expected(SWEEP_COST * group.variables.len() as u64))
        .max(1e3 * negligible(context.value()));
    scan_principal_axes(&group.variables, least_gain, context, evaluator, rng)
}

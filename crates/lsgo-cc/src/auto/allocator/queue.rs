//! The order of restarts. Next is the arm with the highest priority:
//!
//! ```text
//! weight of the method × stake of the site / (cost × (1 + effort in vain)²)
//! ```
//!
//! The effort is what the arm has spent, in guessed costs. Most of it is forgiven after a success.

use super::attempt::Attempt;
use super::terms::{Arm, Profile, Report, Role, rearranged};

/// What a method's weight is multiplied by after a success, and after a failure of the guessed cost,
/// and the range of weights.
const REWARD: f64 = 2.5;
const PENALTY: f64 = 0.8;
const WEIGHTS: [f64; 2] = [0.03, 30.0];

/// A failure counts for at least and at most so many of the guessed cost.
const EFFORTS: [f64; 2] = [0.2, 5.0];

/// The share of an arm's effort that still counts after a success.
const UNFORGIVEN: f64 = 0.2;

/// A method that has not yet ended anywhere has at least this share of the highest weight, so that
/// small successes of one do not keep the others from being tried.
const NEWCOMER: f64 = 0.3;

/// The sites of one problem are often alike, so a method that has succeeded weighs so many times
/// more where it is untried.
const UNTRIED: f64 = 10.0;

/// A site's stake goes with these powers of its size, of its effect, and of one more than its failures
/// in a row. They were fitted on redrawn Rastrigin functions. The effect counts little, because a
/// heavy site may well be solved.
const SIZE_POWER: f64 = 0.8;
const EFFECT_POWER: f64 = 0.2;
const FAILURE_POWER: f64 = -0.5;

/// The stake falls in proportion where the effect is less than so many times the resolution.
const CLEAR_EFFECT: f64 = 30.0;

/// An effect counts for at least this share of the largest.
const LEAST_EFFECT: f64 = 1e-15;

/// Until a restart has shown it, a site's basins are taken to differ by this share of its effect.
const FIRST_BASIN_GAP: f64 = 1e-3;

/// A gain below this share of what basins differ by only polishes, and is no success.
const POLISH: f64 = 1e-2;

/// With many sites, the order is found for one arm per so many sites at once.
const SITES_PER_ENTRY: usize = 64;

/// The record of one arm.
#[derive(Debug, Clone)]
struct Ticket {
    spent: u64,
    guess: u64,
    /// The cost of the last restart, if there was one.
    last_cost: Option<u64>,
    attempt: Option<Attempt>,
}

impl Ticket {
    /// The evaluations that it gets before the queue is asked again.
    fn grant(&self) -> u64 {
        self.attempt.map(|attempt| attempt.cost / 2).or(self.last_cost).unwrap_or(0).max(self.guess)
    }

    fn priority(&self) -> f64 {
        let effort = self.spent as f64 / self.guess as f64;
        (self.grant() as f64 * (1.0 + effort).powi(2)).recip()
    }
}

/// The record of one site.
#[derive(Debug, Clone)]
struct Account {
    size: f64,
    effect: f64,
    is_separable: bool,
    /// What its basins differ by.
    basin_gap: f64,
    failures: u32,
    /// None for a descent, and for a method that does not suit the site.
    tickets: Vec<Option<Ticket>>,
}

impl Account {
    fn new(profile: &Profile, roles: &[Role]) -> Self {
        let ticket = |(&role, &guess): (&Role, &u64)| {
            (role != Role::Descent).then_some(Ticket {
                spent: 0,
                guess,
                last_cost: None,
                attempt: None,
            })
        };
        Self {
            size: profile.size as f64,
            effect: profile.effect,
            is_separable: profile.is_separable,
            basin_gap: FIRST_BASIN_GAP * profile.effect,
            failures: 0,
            tickets: roles.iter().zip(&profile.costs).map(ticket).collect(),
        }
    }

    fn stake(&self, largest_effect: f64, resolution: f64) -> f64 {
        let visibility = (self.effect / (CLEAR_EFFECT * resolution)).clamp(LEAST_EFFECT, 1.0);
        let effect = (self.effect / largest_effect).max(LEAST_EFFECT);
        self.size.powf(SIZE_POWER)
            * if self.effect > 0.0 { visibility } else { 1.0 }
            * effect.powf(EFFECT_POWER)
            * f64::from(1 + self.failures).powf(FAILURE_POWER)
    }
}

/// The record of one method.
#[derive(Debug, Clone, Copy)]
struct Reputation {
    /// On sites whose variables interact, and on separable ones.
    weights: [f64; 2],
    has_ended: bool,
    has_succeeded: bool,
}

#[derive(Debug)]
pub(super) struct Queue {
    roles: Vec<Role>,
    reputations: Vec<Reputation>,
    accounts: Vec<Account>,
    /// The next arms with what is left of their grants, the first one last.
    waiting: Vec<(Arm, u64)>,
}

impl Queue {
    pub(super) fn new(roles: &[Role]) -> Self {
        let reputation = |role: &Role| {
            let weights = match *role {
                Role::Descent => [0.0; 2],
                Role::Restart { where_coupled, where_separable } => {
                    [where_coupled, where_separable]
                }
            };
            Reputation { weights, has_ended: false, has_succeeded: false }
        };
        Self {
            roles: roles.to_vec(),
            reputations: roles.iter().map(reputation).collect(),
            accounts: Vec::new(),
            waiting: Vec::new(),
        }
    }

    /// Methods that did not suit a site are asked again, since the noise may have changed.
    pub(super) fn rearrange(&mut self, profiles: &[Profile]) {
        let old = std::mem::take(&mut self.accounts);
        self.accounts = rearranged(old, profiles, |profile| Account::new(profile, &self.roles));
        for (account, profile) in self.accounts.iter_mut().zip(profiles) {
            account.effect = profile.effect;
            let fresh = Account::new(profile, &self.roles).tickets;
            for (ticket, fresh) in account.tickets.iter_mut().zip(fresh) {
                *ticket = ticket.take().or(fresh);
            }
        }
        self.waiting.clear();
    }

    pub(super) fn basin_gap(&self, site: usize) -> f64 {
        self.accounts[site].basin_gap
    }

    fn ticket(&mut self, arm: Arm) -> &mut Option<Ticket> {
        &mut self.accounts[arm.site].tickets[arm.method]
    }

    /// The next arm, and whether it has yet to [`begin`](Self::begin) a restart.
    pub(super) fn next(&mut self, resolution: f64) -> Option<(Arm, bool)> {
        if self.waiting.is_empty() {
            self.line_up(resolution);
        }
        let (arm, _) = *self.waiting.last()?;
        Some((arm, self.ticket(arm).as_ref()?.attempt.is_none()))
    }

    fn line_up(&mut self, resolution: f64) {
        let largest_effect = self.accounts.iter().map(|account| account.effect).fold(0.0, f64::max);
        let mut entries = Vec::new();
        for (site, account) in self.accounts.iter().enumerate() {
            let stake = account.stake(largest_effect, resolution);
            for (method, ticket) in account.tickets.iter().enumerate() {
                let Some(ticket) = ticket else { continue };
                let priority = self.weight(method, account, ticket) * stake * ticket.priority();
                entries.push((priority, Arm { site, method }, ticket.grant()));
            }
        }
        entries.sort_by(|a, b| b.0.total_cmp(&a.0));
        entries.truncate(self.accounts.len().div_ceil(SITES_PER_ENTRY));
        self.waiting.extend(entries.iter().rev().map(|&(_, arm, grant)| (arm, grant)));
    }

    fn weight(&self, method: usize, account: &Account, ticket: &Ticket) -> f64 {
        let reputation = self.reputations[method];
        let earned = reputation.weights[usize::from(account.is_separable)];
        if reputation.has_succeeded && ticket.last_cost.is_none() {
            UNTRIED * earned
        } else if reputation.has_ended || account.is_separable {
            earned
        } else {
            let weights = self.reputations.iter().map(|other| other.weights[0]);
            earned.max(NEWCOMER * weights.fold(0.0, f64::max))
        }
    }

    pub(super) fn begin(&mut self, arm: Arm, attempt: Attempt) {
        self.ticket(arm).iter_mut().for_each(|ticket| ticket.attempt = Some(attempt));
    }

    pub(super) fn retire(&mut self, arm: Arm) {
        *self.ticket(arm) = None;
        self.waiting.retain(|&(waiting, _)| waiting != arm);
    }

    /// Books a turn, and returns the restart that it belongs to, if one is under way.
    pub(super) fn advance(&mut self, arm: Arm, report: &Report) -> Option<Attempt> {
        if let Some((_, left)) = self.waiting.last_mut().filter(|(first, _)| *first == arm) {
            *left = left.saturating_sub(report.cost.max(1));
        }
        self.waiting.pop_if(|(_, left)| *left == 0);
        let ticket = self.ticket(arm).as_mut()?;
        let attempt = ticket.attempt.as_mut()?;
        ticket.spent += report.cost;
        attempt.add(report);
        Some(*attempt)
    }

    /// Learns from a restart that has ended with this `report`, and tells whether it was a success.
    /// One that `is_promising` raises its method's weight even if it was none.
    pub(super) fn conclude(&mut self, arm: Arm, report: &Report, is_promising: bool) -> bool {
        self.waiting.pop_if(|(first, _)| *first == arm);
        let account = &mut self.accounts[arm.site];
        let Some(ticket) = &mut account.tickets[arm.method] else { return false };
        let attempt = ticket.attempt.take().unwrap_or_default();
        ticket.last_cost = Some(attempt.cost);

        let is_success = attempt.has_paid(report) && attempt.gain > POLISH * account.basin_gap;
        let mut factor = REWARD;
        if is_success {
            ticket.spent = (UNFORGIVEN * ticket.spent as f64) as u64;
            account.failures = 0;
            account.basin_gap = attempt.gain;
        } else {
            if is_promising {
                ticket.spent -= ((1.0 - UNFORGIVEN) * attempt.cost as f64) as u64;
            } else {
                let effort = attempt.cost as f64 / ticket.guess as f64;
                factor = PENALTY.powf(effort.clamp(EFFORTS[0], EFFORTS[1]));
            }
            account.failures += 1;
            let is_news = |&gap: &f64| gap < account.basin_gap || account.basin_gap == 0.0;
            account.basin_gap =
                attempt.other_basin(report).filter(is_news).unwrap_or(account.basin_gap);
        }
        let reputation = &mut self.reputations[arm.method];
        let weight = &mut reputation.weights[usize::from(account.is_separable)];
        *weight = (*weight * factor).clamp(WEIGHTS[0], WEIGHTS[1]);
        reputation.has_ended = true;
        reputation.has_succeeded |= is_success;
        is_success
    }
}

//! Who gets the next turn. It is decided by costs and by differences of values alone: neither a
//! value nor the budget is known here.
//!
//! An *arm* is one method on one site. Most turns go to the arm that is expected to gain most per
//! evaluation. A few go round the descents, and a share goes to a queue of restarts.

mod attempt;
mod hunt;
mod queue;
mod rates;
mod share;
mod terms;
#[cfg(test)]
mod tests;

use lsgo_core::Reason;

use self::attempt::Attempt;
use self::hunt::Hunt;
use self::queue::Queue;
use self::rates::Rates;
use self::share::RestartShare;
pub(super) use self::terms::{Arm, Choice, Profile, Report, Role};

/// The share of the descents' evaluations that goes round.
const ROUND_SHARE: f64 = 0.02;

/// Beside the first descent of a site, the others count for this share of their gain. Steps along
/// the axes are quick at first, but lead into kinks and spoil what L-BFGS has learned.
const HANDICAP: f64 = 0.01;

/// The share of a tile's rate that its neighbors can expect, however little they gained before.
const CONTAGION: f64 = 0.3;

/// The share of the highest rate that every descent gets when the noise has fallen.
const REVIVAL: f64 = 1e-2;

#[derive(Debug)]
pub(super) struct Allocator {
    profiles: Vec<Profile>,
    /// The methods that are descents.
    descents: Vec<usize>,
    rates: Rates,
    queue: Queue,
    share: RestartShare,
    hunt: Option<Hunt>,
    spent: u64,
    /// For so many evaluations the first descent is alone, unless it converges or there are groups.
    /// No restart begins in them, unless all descents are at rest.
    head_start: u64,
    has_any_converged: bool,
    /// The least gain that is more than noise.
    resolution: f64,
    is_noisy: bool,
    /// The evaluations that restarts, and the round, are owed.
    restart_credit: f64,
    round_credit: f64,
    next_in_round: usize,
}

impl Allocator {
    /// For methods of these `roles`.
    pub(super) fn new(roles: &[Role], head_start: u64) -> Self {
        Self {
            profiles: Vec::new(),
            descents: (0..roles.len()).filter(|&method| roles[method] == Role::Descent).collect(),
            rates: Rates::new(roles),
            queue: Queue::new(roles),
            share: RestartShare::default(),
            hunt: None,
            spent: 0,
            head_start,
            has_any_converged: false,
            resolution: 0.0,
            is_noisy: false,
            restart_credit: 0.0,
            round_credit: 0.0,
            next_in_round: 0,
        }
    }

    /// Takes new sites. Those that were there keep their records.
    pub(super) fn rearrange(&mut self, profiles: Vec<Profile>) {
        self.rates.rearrange(&profiles);
        self.queue.rearrange(&profiles);
        self.hunt = Hunt::among(&profiles, self.hunt.take());
        self.profiles = profiles;
    }

    /// What the best arm would gain in as many evaluations as the run has had.
    fn prospect(&self) -> f64 {
        self.rates.highest().map_or(0.0, |(_, rate)| rate * self.spent.max(1) as f64)
    }

    /// Whether that is no more than noise.
    pub(super) fn is_at_rest(&self) -> bool {
        self.prospect() <= self.resolution
    }

    /// The site of the arm that is expected to gain most.
    pub(super) fn leading_site(&self) -> usize {
        self.rates.highest().map_or(0, |(arm, _)| arm.site)
    }

    /// The hunt on a `site`, if it has one. Noise stops descents short, so that they seem to be in
    /// basins of their own.
    fn hunt_on(&self, site: usize) -> Option<&Hunt> {
        self.hunt.as_ref().filter(|hunt| hunt.site == site && !self.is_noisy)
    }

    fn descents_of(&self, site: usize) -> impl Iterator<Item = Arm> {
        let arms = self.descents.iter().map(move |&method| Arm { site, method });
        arms.filter(|&arm| self.rates.is_in_use(arm))
    }

    /// None if no method suits any site.
    pub(super) fn next(&mut self) -> Option<Choice> {
        let as_best = |arm| Choice { arm, reason: Reason::Best, is_launch: false };
        if let Some(arm) = self.head_starter() {
            self.round_credit = 0.0;
            return Some(as_best(arm));
        }
        let best = self.rates.highest().map(|(arm, _)| as_best(arm));
        if self.restart_credit > 0.0 {
            self.next_restart().or(best).or_else(|| self.next_of_round())
        } else if self.round_credit > 0.0 {
            self.next_of_round().or(best).or_else(|| self.next_restart())
        } else {
            best.or_else(|| self.next_of_round()).or_else(|| self.next_restart())
        }
    }

    /// The arm that has the run to itself, if one has.
    fn head_starter(&self) -> Option<Arm> {
        if self.spent >= self.head_start || self.has_any_converged || self.profiles.len() > 1 {
            return None;
        }
        let first = self.descents_of(0).next()?;
        (self.rates.expected(first) * self.spent as f64 > self.resolution).then_some(first)
    }

    fn next_restart(&mut self) -> Option<Choice> {
        let (arm, is_launch) = self.queue.next(self.resolution)?;
        if is_launch {
            let rates = self.descents_of(arm.site).map(|descent| self.rates.expected(descent));
            self.queue.begin(arm, Attempt::beside(rates.fold(0.0, f64::max)));
        }
        Some(Choice { arm, reason: Reason::Restart, is_launch })
    }

    fn next_of_round(&mut self) -> Option<Choice> {
        let arms = self.profiles.len() * self.descents.len();
        let arm = (0..arms).find_map(|_| {
            self.next_in_round = (self.next_in_round + 1) % arms;
            let site = self.next_in_round / self.descents.len();
            let method = self.descents[self.next_in_round % self.descents.len()];
            Some(Arm { site, method }).filter(|&arm| self.rates.is_in_use(arm))
        })?;
        Some(Choice { arm, reason: Reason::Round, is_launch: false })
    }

    /// Gives no more turns to an `arm` whose method does not suit its site.
    pub(super) fn retire(&mut self, arm: Arm) {
        if self.descents.contains(&arm.method) {
            self.rates.retire(arm);
        } else {
            self.rates.record(arm, 0.0, true);
            self.queue.retire(arm);
        }
    }

    /// Learns from how a `turn` went.
    pub(super) fn record(&mut self, turn: Choice, report: &Report) {
        self.charge(turn.reason, report.cost);
        self.resolution = report.resolution;
        self.is_noisy = report.is_noisy;
        self.has_any_converged |= report.has_converged;
        self.share.add_gain(report.visible_gain(), self.spent);
        if self.descents.contains(&turn.arm.method) {
            self.record_descent(turn.arm, report);
        } else {
            self.record_restart(turn.arm, report);
        }
    }

    fn restart_share(&self) -> f64 {
        if self.is_at_rest() {
            RestartShare::AT_REST
        } else if self.spent < self.head_start {
            0.0
        } else {
            let site = self.leading_site();
            let usual = self.share.beside(self.prospect(), self.queue.basin_gap(site));
            let hunting = |hunt: &Hunt| hunt.share(self.prospect(), self.share.recent_gain());
            self.hunt_on(site).map_or(0.0, hunting).max(usual)
        }
    }

    fn charge(&mut self, reason: Reason, cost: u64) {
        let is_restart = reason == Reason::Restart;
        self.restart_credit += (self.restart_share() - f64::from(is_restart)) * cost as f64;
        if is_restart {
            self.hunt.iter_mut().for_each(|hunt| hunt.charge(cost));
        } else {
            let was_owed = reason == Reason::Round && self.round_credit > 0.0;
            self.round_credit += (ROUND_SHARE - f64::from(was_owed)) * cost as f64;
        }
        self.spent += cost;
    }

    fn record_descent(&mut self, arm: Arm, report: &Report) {
        let factor = if self.descents_of(arm.site).next() != Some(arm) {
            HANDICAP
        } else if self.profiles[arm.site].is_tile {
            // Its neighbors keep changing what it has learned.
            1.0
        } else {
            report.worth
        };
        self.rates.record(arm, factor * report.rate(), report.has_converged);
        self.tell_rivals(arm, report.rate());
    }

    /// A restart that gains fast also competes for the turns of the best arm, even after its attempt.
    fn record_restart(&mut self, arm: Arm, report: &Report) {
        let rate = if report.has_converged { 0.0 } else { report.rate() };
        self.rates.record(arm, rate, report.has_converged);
        let Some(attempt) = self.queue.advance(arm, report) else {
            return self.tell_rivals(arm, report.rate());
        };
        let hunt = self.hunt_on(arm.site);
        if attempt.has_ended(report) || hunt.is_some_and(|hunt| hunt.has_settled(report)) {
            let is_promising = hunt.is_some() && attempt.has_met_rival(report);
            let is_success = self.queue.conclude(arm, report, is_promising);
            if let Some(hunt) = self.hunt.as_mut().filter(|_| is_promising) {
                hunt.meet_rival(report.gap() + attempt.gain, is_success);
            }
            self.share.follow(is_success);
            self.tell_rivals(arm, attempt.rate());
            self.wake(arm.site, attempt.rate());
        } else if report.standing.is_none() {
            // One with a point of its own would be overtaken by descents from that point.
            self.wake(arm.site, report.rate());
        }
    }

    /// Tells the descents that share variables with an `arm` that it has gained at this `rate`.
    fn tell_rivals(&mut self, arm: Arm, rate: f64) {
        if rate == 0.0 {
            return;
        }
        let profile = &self.profiles[arm.site];
        for site in profile.overlaps.iter().copied().chain([arm.site]) {
            let is_neighbor = site != arm.site && profile.is_tile && self.profiles[site].is_tile;
            for rival in self.descents.iter().map(|&method| Arm { site, method }) {
                if rival != arm {
                    self.rates.hear_of_rival(rival, rate);
                }
                if is_neighbor && rival.method == arm.method {
                    self.rates.raise(rival, CONTAGION * rate);
                }
            }
        }
    }

    /// Has the first descent of a `site` expect at least this `rate` of its next turn.
    pub(super) fn wake(&mut self, site: usize, rate: f64) {
        let first = self.descents_of(site).next();
        first.into_iter().for_each(|arm| self.rates.raise(arm, rate));
    }

    /// Has every descent try again soon, since it may see more now.
    pub(super) fn wake_all(&mut self) {
        let rate = REVIVAL * self.rates.highest_measured();
        for site in 0..self.profiles.len() {
            self.descents.iter().for_each(|&method| self.rates.raise(Arm { site, method }, rate));
        }
    }
}

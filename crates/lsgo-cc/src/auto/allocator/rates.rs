//! The gain per evaluation that each arm's next turn is expected to bring.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::terms::{Arm, Profile, Role, rearranged};

/// What an arm's own rate shrinks by after a turn that gained less. It compounds from miss to miss.
const DECAY: f64 = 0.3;

/// The share of its rate that an arm keeps when it has converged. It may only have met a ripple.
const AFTER_CONVERGENCE: f64 = 0.01;

/// The response before any is known, its least, and the most that it falls at once.
const FIRST_RESPONSE: f64 = 0.5;
const LEAST_RESPONSE: f64 = 1e-9;
const RESPONSE_FALL: f64 = 0.1;

#[derive(Debug, Clone, Copy)]
struct Rate {
    /// What it has had lately.
    own: f64,
    misses: i32,
    /// What it has been woken with, for its next turn only.
    hope: f64,
    /// The highest rate that another arm has had on its variables since its last turn.
    rival: f64,
    /// The share of that which it has had when it followed.
    response: f64,
    is_in_use: bool,
}

impl Rate {
    fn hoping(hope: f64) -> Self {
        Self { own: 0.0, misses: 0, hope, rival: 0.0, response: FIRST_RESPONSE, is_in_use: true }
    }

    fn expected(&self) -> f64 {
        if self.is_in_use { self.own.max(self.hope).max(self.rival * self.response) } else { 0.0 }
    }

    fn record(&mut self, rate: f64, has_converged: bool) {
        if self.rival > 0.0 && self.rival * self.response >= self.own.min(rate) {
            let response = (rate / self.rival).max(RESPONSE_FALL * self.response);
            self.response = response.clamp(LEAST_RESPONSE, 1.0);
        }
        self.rival = 0.0;
        self.hope = 0.0;
        self.misses = if rate < DECAY * self.own { self.misses + 1 } else { 0 };
        let mut memory = self.own * DECAY.powi(self.misses.max(1));
        if self.misses > 1 {
            // One miss may be chance, but two are a trend, however steep.
            memory = memory.min(self.own.sqrt() * rate.sqrt());
        }
        self.own = if has_converged { AFTER_CONVERGENCE * rate } else { rate.max(memory) };
    }
}

#[derive(Debug)]
pub(super) struct Rates {
    roles: Vec<Role>,
    by_site: Vec<Vec<Rate>>,
    /// The arms that expect a gain. Positive numbers are in the order of their bits.
    ranking: BTreeSet<(u64, Reverse<Arm>)>,
}

/// The descents of new sites are tried in the order of their effects. Tiles wait for their group.
fn first_rates(roles: &[Role], profile: &Profile) -> Vec<Rate> {
    let hope = |(method, &role): (usize, &Role)| match profile.effect {
        _ if role != Role::Descent || profile.is_tile => 0.0,
        0.0 => f64::INFINITY,
        effect => effect / (1 + method) as f64,
    };
    roles.iter().enumerate().map(hope).map(Rate::hoping).collect()
}

impl Rates {
    pub(super) fn new(roles: &[Role]) -> Self {
        Self { roles: roles.to_vec(), by_site: Vec::new(), ranking: BTreeSet::new() }
    }

    pub(super) fn rearrange(&mut self, profiles: &[Profile]) {
        let old = std::mem::take(&mut self.by_site);
        self.by_site = rearranged(old, profiles, |profile| first_rates(&self.roles, profile));
        self.ranking.clear();
        for site in 0..profiles.len() {
            (0..self.roles.len()).for_each(|method| self.change(Arm { site, method }, |_| {}));
        }
    }

    fn change(&mut self, arm: Arm, change: impl FnOnce(&mut Rate)) {
        let rate = &mut self.by_site[arm.site][arm.method];
        self.ranking.remove(&(rate.expected().to_bits(), Reverse(arm)));
        change(rate);
        if rate.expected() > 0.0 {
            self.ranking.insert((rate.expected().to_bits(), Reverse(arm)));
        }
    }

    /// The arm that expects most, the first among equals, and its rate.
    pub(super) fn highest(&self) -> Option<(Arm, f64)> {
        self.ranking.last().map(|&(bits, Reverse(arm))| (arm, f64::from_bits(bits)))
    }

    /// The highest rate that is finite.
    pub(super) fn highest_measured(&self) -> f64 {
        let mut rates = self.ranking.iter().rev().map(|&(bits, _)| f64::from_bits(bits));
        rates.find(|rate| rate.is_finite()).unwrap_or(0.0)
    }

    /// What an `arm` expects, or 0 if nothing is known of it.
    pub(super) fn expected(&self, arm: Arm) -> f64 {
        let rate = self.by_site[arm.site][arm.method].expected();
        if rate.is_finite() { rate } else { 0.0 }
    }

    pub(super) fn is_in_use(&self, arm: Arm) -> bool {
        self.by_site[arm.site][arm.method].is_in_use
    }

    pub(super) fn retire(&mut self, arm: Arm) {
        self.change(arm, |rate| rate.is_in_use = false);
    }

    /// After a turn that gained at `rate`.
    pub(super) fn record(&mut self, arm: Arm, rate: f64, has_converged: bool) {
        self.change(arm, |record| record.record(rate.min(f64::MAX), has_converged));
    }

    /// After another arm has gained at `rate` on its variables.
    pub(super) fn hear_of_rival(&mut self, arm: Arm, rate: f64) {
        self.change(arm, |record| record.rival = record.rival.max(rate));
    }

    /// Has it expect at least this `rate` of its next turn.
    pub(super) fn raise(&mut self, arm: Arm, rate: f64) {
        self.change(arm, |record| record.hope = record.hope.max(rate));
    }
}

//! Restarts on one group: which kind to try next, and what another one is worth.

use lsgo_optim::EvolutionStrategy;

use super::scale::plausible;
use super::trial::{Kind, MAX_FULL, Plan, Report, Trial};

/// The samples of a wide search stop growing at so many numbers in one generation.
const MAX_ENTRIES: usize = 1_000_000;

/// Each kind with its first weight.
const KINDS: [(Kind, f64); 4] =
    [(Kind::Wide, 1.0), (Kind::Hop, 0.7), (Kind::Near, 0.3), (Kind::Principal, 1.5)];

/// A wide search takes a whole group, so it waits longer where the others can take a few tiles.
const WIDE_ON_TILES: f64 = 0.15;

/// What a kind's weight is multiplied by after a success, and after a failure of middling cost.
const REWARD: f64 = 2.5;
const PENALTY: f64 = 0.7;

/// The least share of its weight that is at stake in a group before a wide search.
const UNEXPLORED: f64 = 0.3;

/// The evaluations per variable that a restart is taken to cost before any has run.
const USUAL_COST: u64 = 100;

/// How many times the samples of a wide search grow from one to the next, and the share of the
/// allowance that it may take.
const GROWTH: f64 = 4.0;
const FIT: f64 = 0.6;

#[derive(Debug, Clone, Copy)]
struct Record {
    kind: Kind,
    weight: f64,
    spent: u64,
    attempts: usize,
}

#[derive(Debug)]
pub(super) struct Explorer {
    /// The restart under way.
    pub(super) trial: Option<Trial>,
    variables: usize,
    is_separable: bool,
    /// What the descents gained before the first restart, which tells how much the group weighs.
    weight: f64,
    /// What a restart might gain. Before the first, the weight stands in for it.
    stake: f64,
    /// A kind that has paid on another group and is untried here, and the rate it should have.
    lead: Option<(Kind, f64)>,
    has_succeeded: bool,
    is_closed: bool,
    /// It falls while hops come back to the basin that they left.
    caution: f64,
    records: [Record; KINDS.len()],
    /// The samples and the cost of the last wide search.
    last_wide: Option<(usize, u64)>,
}

impl Explorer {
    pub(super) fn new(variables: usize, is_separable: bool, has_tiles: bool) -> Self {
        let records = KINDS.map(|(kind, weight)| {
            let share = if has_tiles && kind == Kind::Wide { WIDE_ON_TILES } else { 1.0 };
            Record { kind, weight: share * weight, spent: 0, attempts: 0 }
        });
        Self {
            trial: None,
            variables,
            is_separable,
            weight: 0.0,
            stake: 0.0,
            lead: None,
            has_succeeded: false,
            is_closed: false,
            caution: 1.0,
            records,
            last_wide: None,
        }
    }

    fn spent(&self) -> u64 {
        self.records.iter().map(|record| record.spent).sum()
    }

    pub(super) fn note_descent(&mut self, gain: f64) {
        if self.spent() == 0 && !self.is_separable {
            self.weight += gain;
            self.stake = self.weight;
        }
    }

    /// Leaves the group to the descents.
    pub(super) fn close(&mut self) {
        self.is_closed = true;
    }

    /// Returns shrink with what has been spent.
    pub(super) fn promise(&self, value: f64) -> f64 {
        if self.is_closed {
            return 0.0;
        }
        let under_way = self.trial.as_ref().map_or(0, |trial| trial.report.cost);
        let cost = self.spent() + under_way + USUAL_COST * self.variables as u64;
        // Only a wide search can tell how much lies beyond the near basins.
        let unexplored = if self.last_wide.is_none() { UNEXPLORED * self.weight } else { 0.0 };
        let lead = self.lead.filter(|_| self.trial.is_none()).map_or(0.0, |(_, rate)| rate);
        (plausible(self.stake.max(unexplored), value).max(1e-280) / cost as f64).max(lead)
    }

    /// The size of the values that the group contributes, while the context has this `value`.
    pub(super) fn scale(&self, value: f64) -> f64 {
        self.weight.min(value.abs())
    }

    /// The gain per evaluation of a restart here, for each unit of the group's weight.
    pub(super) fn relative_rate(&self, report: &Report) -> f64 {
        if self.weight > 0.0 { report.gain / report.cost as f64 / self.weight } else { 0.0 }
    }

    /// Takes note that a `kind` has paid elsewhere: the groups of one problem are often alike.
    pub(super) fn hear_of(&mut self, kind: Kind, relative_rate: f64) {
        let rate = relative_rate * self.weight;
        let is_untried =
            self.records.iter().any(|record| record.kind == kind && record.attempts == 0);
        if is_untried && rate > self.lead.map_or(0.0, |(_, rate)| rate) {
            self.lead = Some((kind, rate));
        }
    }

    /// The least outlook that keeps a wide search going while it has gained nothing. Below it, the
    /// search is most likely on its way down the basin that is known already.
    pub(super) fn least_outlook(&self, report: &Report) -> f64 {
        let is_idle = report.kind == Kind::Wide && report.gain == 0.0;
        if is_idle && self.has_succeeded { 1e-3 * self.stake } else { 0.0 }
    }

    /// The next restart, which should end within `allowance`. The first of a run is a wide one.
    pub(super) fn plan(&self, allowance: u64, is_first: bool) -> Plan {
        let (kind, attempt) = if is_first { (Kind::Wide, 0) } else { self.choose(allowance) };
        Plan {
            kind,
            attempt,
            samples: self.samples(allowance),
            allowance,
            is_separable: self.is_separable,
            caution: self.caution,
        }
    }

    /// The kind that has had least for its weight and fits the `allowance`, and its attempts so far.
    fn choose(&self, allowance: u64) -> (Kind, usize) {
        let n = self.variables as u64;
        let cost = |kind| USUAL_COST * n + if kind == Kind::Principal { n * n / 2 } else { 0 };
        let has_axes = !self.is_separable
            && (2..=MAX_FULL).contains(&self.variables)
            && 2 * cost(Kind::Principal) <= allowance;
        let load = |record: &Record| match self.lead {
            Some((kind, _)) if kind == record.kind => 0.0,
            _ => (record.spent + cost(record.kind)) as f64 / record.weight,
        };
        let fitting =
            self.records.iter().filter(|record| has_axes || record.kind != Kind::Principal);
        fitting
            .min_by(|a, b| load(a).total_cmp(&load(b)))
            .map_or((Kind::Wide, 0), |record| (record.kind, record.attempts))
    }

    /// For a wide search: several times the last samples, or as many as let it end in time.
    fn samples(&self, allowance: u64) -> usize {
        let usual = EvolutionStrategy::usual_population(self.variables);
        // The first cost is a guess of 10·(100 + n) generations.
        let (samples, cost) =
            self.last_wide.unwrap_or((usual, usual as u64 * 10 * (100 + self.variables as u64)));
        let growth = (FIT * allowance as f64 / cost as f64).min(GROWTH);
        ((samples as f64 * growth) as usize).min(MAX_ENTRIES / self.variables).max(usual)
    }

    /// Learns from a restart, and tells whether it was a success: a gain beyond what was `expected`
    /// without it, and not tiny beside the earlier ones.
    pub(super) fn conclude(&mut self, report: &Report, expected: f64, value: f64) -> bool {
        let is_first = self.spent() == 0;
        let is_success = report.gain > expected && (is_first || report.gain > 1e-3 * self.stake);
        for record in self.records.iter_mut().filter(|record| record.kind == report.kind) {
            record.spent += report.cost.max(1);
            record.attempts += 1;
            let effort = report.cost as f64 / (2 * USUAL_COST * self.variables as u64) as f64;
            let factor = if is_success { REWARD } else { PENALTY.powf(effort.clamp(0.1, 2.5)) };
            record.weight = (record.weight * factor).clamp(1e-2, 10.0);
        }
        (self.lead, self.has_succeeded) = (None, self.has_succeeded || is_success);
        if report.kind == Kind::Hop {
            let has_come_back = report.gain.max(report.gap) <= 1e-6 * self.scale(value);
            self.caution = (self.caution * if has_come_back { 0.4 } else { 2.0 }).clamp(0.05, 1.0);
        }
        if report.kind == Kind::Wide {
            self.last_wide = Some((report.samples, report.cost.max(1)));
        }
        self.stake = match (is_success, report.kind) {
            (true, _) if is_first => report.gain,
            (true, _) => report.gain.max(0.5 * self.stake),
            // Reaching the same value from afar suggests that there is only one basin.
            (false, Kind::Wide) => (0.7 * self.stake).min(report.gap.max(1e-3 * self.stake)),
            (false, _) => 0.9 * self.stake,
        };
        is_success
    }
}

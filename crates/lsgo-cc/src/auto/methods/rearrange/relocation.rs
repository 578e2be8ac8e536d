//! One item moves to a vacancy. Many throws race by successive halving,
//! each as a small evolution strategy on the variables of its item.

use lsgo_core::{Rng, index_of_min};
use lsgo_optim::{Batch, Site};

use super::items::Items;

/// The throws for each item at first, and the least that stay in the race.
const THROWS_PER_ITEM: usize = 8;
const FINALISTS: usize = 4;

/// The evaluations of a round for each item. The throws that are left share them.
const SAMPLES_PER_ITEM: usize = 2;

/// The rounds after each halving.
const ROUNDS: usize = 3;

/// The first step, as a share of the region, and its factor after a round without a gain.
const FIRST_STEP: f64 = 0.04;
const SHRINKAGE: f64 = 0.6;

type Changes = Vec<(usize, f64)>;

#[derive(Debug)]
struct Throw {
    changes: Changes,
    value: f64,
    step: f64,
}

#[derive(Debug)]
pub(super) struct Relocation {
    items: Items,
    throws: Vec<Throw>,
    samples: Vec<Changes>,
    rounds: usize,
}

impl Relocation {
    pub(super) fn new(items: Items) -> Self {
        Self { items, throws: Vec::new(), samples: Vec::new(), rounds: 0 }
    }

    pub(super) fn propose(&mut self, site: &Site<'_>, batch: &mut Batch, rng: &mut Rng) {
        let count = self.items.count;
        self.samples.clear();
        if self.throws.is_empty() {
            let items = (0..count).cycle().take(THROWS_PER_ITEM * count);
            self.samples.extend(items.map(|item| self.items.throw(item, site, rng)));
        }
        for throw in &self.throws {
            for _ in 0..(SAMPLES_PER_ITEM * count).div_ceil(self.throws.len()) {
                self.samples.push(throw.neighbor(site, rng));
            }
        }
        self.samples.iter().for_each(|changes| batch.push_probe(changes.iter().copied()));
    }

    /// Tells whether another batch is due. At the end, the winner moves if it is below the `goal`.
    pub(super) fn learn(&mut self, site: &mut Site<'_>, values: &[f64], goal: f64) -> bool {
        if self.throws.is_empty() {
            let first = |(changes, &value)| Throw { changes, value, step: FIRST_STEP };
            self.throws.extend(self.samples.drain(..).zip(values).map(first));
            self.keep_best(self.items.count);
            return true;
        }
        let each = values.len() / self.throws.len();
        let broods = self.samples.chunks_mut(each).zip(values.chunks(each));
        for (throw, (samples, values)) in self.throws.iter_mut().zip(broods) {
            let best = index_of_min(values);
            if values[best] < throw.value {
                throw.changes = std::mem::take(&mut samples[best]);
                throw.value = values[best];
            } else {
                throw.step *= SHRINKAGE;
            }
        }
        self.rounds += 1;
        if !self.rounds.is_multiple_of(ROUNDS) {
            return true;
        }
        self.keep_best(self.throws.len() / 2);
        if self.throws.len() >= FINALISTS {
            return true;
        }
        let winner = &self.throws[0];
        if winner.value < goal {
            site.move_incumbent(winner.changes.iter().copied(), winner.value);
        }
        false
    }

    fn keep_best(&mut self, count: usize) {
        self.throws.sort_by(|a, b| a.value.total_cmp(&b.value));
        self.throws.truncate(count);
    }
}

impl Throw {
    fn neighbor(&self, site: &Site<'_>, rng: &mut Rng) -> Changes {
        let step = |&(j, x): &(usize, f64)| {
            let (low, high) = site.region(j);
            (j, rng.normal(x, self.step * (high - low)).clamp(low, high))
        };
        self.changes.iter().map(step).collect()
    }
}

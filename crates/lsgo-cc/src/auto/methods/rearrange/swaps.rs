//! Many pairs of items trade places on trial, and those that gained do so together.

use lsgo_core::Rng;
use lsgo_optim::{Batch, Site};

use super::items::Items;

/// The pairs that are tried for each item.
const PAIRS_PER_ITEM: usize = 4;

#[derive(Debug)]
pub(super) struct Swaps {
    items: Items,
    pairs: Vec<[usize; 2]>,
    is_combining: bool,
}

impl Swaps {
    pub(super) fn new(items: Items, rng: &mut Rng) -> Self {
        let pairs = (0..PAIRS_PER_ITEM * items.count).map(|_| items.random_pair(rng)).collect();
        Self { items, pairs, is_combining: false }
    }

    /// Each swap alone, and then the best 1, 2, 4, … and all of those that gained.
    pub(super) fn propose(&self, site: &Site<'_>, batch: &mut Batch) {
        if !self.is_combining {
            return self
                .pairs
                .iter()
                .for_each(|&pair| batch.push_probe(self.items.swap(pair, site)));
        }
        let mut point: Vec<f64> = site.incumbent().collect();
        for (count, &pair) in (1usize..).zip(&self.pairs) {
            self.items.swap(pair, site).for_each(|(j, x)| point[j] = x);
            if count.is_power_of_two() || count == self.pairs.len() {
                batch.push_point(point.iter().copied());
            }
        }
    }

    /// Keeps the swaps whose `values` are below the `goal`, and tells whether another batch is due.
    pub(super) fn learn(&mut self, values: &[f64], goal: f64) -> bool {
        if self.is_combining {
            return false;
        }
        let mut gaining: Vec<_> =
            self.pairs.drain(..).zip(values).filter(|(_, v)| **v < goal).collect();
        gaining.sort_by(|a, b| a.1.total_cmp(b.1));
        let mut is_taken = vec![false; self.items.count];
        for (pair, _) in gaining {
            if pair.iter().all(|&item| !is_taken[item]) {
                pair.iter().for_each(|&item| is_taken[item] = true);
                self.pairs.push(pair);
            }
        }
        self.is_combining = true;
        !self.pairs.is_empty()
    }
}

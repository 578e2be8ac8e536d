//! Finding out whether the variables describe items that are alike, such as the parts of a layout.

use lsgo_core::Rng;
use lsgo_optim::{Batch, Site};

/// An item is a number, or a place in the plane or in space.
const WIDTHS: [usize; 3] = [1, 2, 3];

/// Fewer items than these have few arrangements, which hops find too.
const LEAST_ITEMS: usize = 8;

/// The pairs of items that test a guess, and how many of them must be alike.
const SAMPLES: usize = 12;
const LEAST_ALIKE: usize = 7;

/// Items are alike if swapping two changes the value by at most this share of what it does to move one
/// halfway to the other.
const ALIKE: f64 = 0.2;

/// One guess at which variables describe one item.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Items {
    pub(super) count: usize,
    width: usize,
    /// Whether the order is x₁, y₁, x₂, y₂, …, and not x₁, x₂, …, y₁, y₂, ….
    is_interleaved: bool,
}

impl Items {
    /// All guesses for `n` variables.
    pub(super) fn guesses(n: usize) -> Vec<Self> {
        let orders = WIDTHS.into_iter().flat_map(|width| [(width, true), (width, false)]);
        orders
            .map(|(width, is_interleaved)| Self { count: n / width, width, is_interleaved })
            .filter(|items| items.is_interleaved || items.width > 1)
            .filter(|items| items.count >= LEAST_ITEMS)
            .collect()
    }

    pub(super) fn variables(self, item: usize) -> impl Iterator<Item = usize> {
        let (first, stride) =
            if self.is_interleaved { (item * self.width, 1) } else { (item, self.count) };
        (0..self.width).map(move |axis| first + axis * stride)
    }

    pub(super) fn random_pair(self, rng: &mut Rng) -> [usize; 2] {
        let first = rng.below(self.count);
        [first, (first + 1 + rng.below(self.count - 1)) % self.count]
    }

    /// The changes that make a `pair` of items trade places, as far as their bounds allow.
    pub(super) fn swap(
        self,
        pair: [usize; 2],
        site: &Site<'_>,
    ) -> impl Iterator<Item = (usize, f64)> {
        let take = |j: usize, other: usize| {
            let (lower, upper) = site.bounds(j);
            (j, site.coordinate(other).clamp(lower, upper))
        };
        let axes = self.variables(pair[0]).zip(self.variables(pair[1]));
        axes.flat_map(move |(first, second)| [take(first, second), take(second, first)])
    }

    /// The changes that move the first of a `pair` halfway to the second.
    fn halfway(self, pair: [usize; 2], site: &Site<'_>) -> impl Iterator<Item = (usize, f64)> {
        self.swap(pair, site).step_by(2).map(|(j, x)| (j, x.midpoint(site.coordinate(j))))
    }

    /// The changes that put an `item` anywhere in the region.
    pub(super) fn throw(self, item: usize, site: &Site<'_>, rng: &mut Rng) -> Vec<(usize, f64)> {
        let draw = |j: usize| {
            let (lower, upper) = site.region(j);
            (j, (lower + rng.uniform() * (upper - lower)).min(upper))
        };
        self.variables(item).map(draw).collect()
    }
}

/// Adds the probes that test the `guesses`.
pub(super) fn propose_test(guesses: &[Items], site: &Site<'_>, batch: &mut Batch, rng: &mut Rng) {
    for items in guesses {
        for _ in 0..SAMPLES {
            let pair = items.random_pair(rng);
            batch.push_probe(items.swap(pair, site));
            batch.push_probe(items.halfway(pair, site));
        }
    }
}

/// The first guess under which enough pairs are alike, by the `values` of those probes.
pub(super) fn choose(guesses: &[Items], values: &[f64], incumbent: f64) -> Option<Items> {
    let is_alike = |[swapped, halfway]: &&[f64; 2]| {
        (swapped - incumbent).abs() < ALIKE * (halfway - incumbent).abs()
    };
    let tests = values.as_chunks().0.chunks(SAMPLES);
    let counts = tests.map(|pairs| pairs.iter().filter(is_alike).count());
    guesses.iter().zip(counts).find(|&(_, count)| count >= LEAST_ALIKE).map(|(&items, _)| items)
}

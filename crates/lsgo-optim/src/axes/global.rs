//! Global search along many axes at once.

use lsgo_core::{Optimizer, Rng, Stop, Subspace};

use super::combine::Moves;
use crate::parabola::{Sample, vertex};
use crate::search::{Batch, Search, Site, Solo, Status};

/// Every other sweep scans only this share of the range, around the incumbent.
const ZOOM: f64 = 0.125;

/// How many times the samples double, at every other sweep, before they start over.
const DOUBLINGS: usize = 5;

const GOLDEN_SECTION: f64 = 0.381_966;

/// A vertex is no news within this share of a bracket from its lowest sample.
const LEAST_NEWS: f64 = 1e-4;

/// A dip is taken if it is so many times the noise below the incumbent.
const VISIBLE: f64 = 3.0;

/// A global search in one dimension, for each variable: evenly spaced samples, and then parabolic
/// steps into the most promising dips. A generation does this for a batch of variables, and makes
/// their moves together. Later sweeps sample more finely.
#[derive(Debug, Clone)]
pub struct AxisScan {
    batch: usize,
    samples: usize,
    dips: usize,
    refinements: usize,
    queue: Vec<usize>,
    sweeps: usize,
    /// Each dip's variable, and three samples in order, of which the middle one is the lowest.
    brackets: Vec<(usize, [Sample; 3])>,
    /// The variables of this generation, and the places of their samples.
    variables: Vec<usize>,
    places: Vec<f64>,
    /// The batches of this generation so far.
    round: usize,
    moves: Moves,
    solo: Option<Box<Solo>>,
}

impl Default for AxisScan {
    /// 8 variables at a time, 16 samples at first, and 5 steps into each of 4 dips.
    fn default() -> Self {
        Self {
            batch: 8,
            samples: 16,
            dips: 4,
            refinements: 5,
            queue: Vec::new(),
            sweeps: 0,
            brackets: Vec::new(),
            variables: Vec::new(),
            places: Vec::new(),
            round: 0,
            moves: Moves::default(),
            solo: None,
        }
    }
}

lsgo_core::settings!(AxisScan {
    /// The variables in a generation.
    with_batch(batch: usize) in 1..=1000;
    /// The samples of a variable in the first sweep. Later ones have up to 32 times as many.
    with_samples(samples: usize) in 3..=1000;
    /// The dips of a variable that are looked into.
    with_dips(dips: usize) in 1..;
    /// The steps into each dip.
    with_refinements(refinements: usize) in 0..=100;
});

/// The vertex if it is news, and otherwise the golden section of the larger part.
fn next_place(bracket @ [(left, _), (middle, _), (right, _)]: [Sample; 3]) -> f64 {
    let is_news =
        |&x: &f64| left < x && x < right && (x - middle).abs() > LEAST_NEWS * (right - left);
    let far = if middle - left > right - middle { left } else { right };
    let section = (middle + GOLDEN_SECTION * (far - middle)).clamp(left, right);
    vertex(bracket).map(|vertex| vertex.0).filter(is_news).unwrap_or(section)
}

fn narrow([left, middle, right]: [Sample; 3], new: Sample) -> [Sample; 3] {
    match (new.1 < middle.1, new.0 < middle.0) {
        (true, true) => [left, new, middle],
        (true, false) => [middle, new, right],
        (false, true) => [new, middle, right],
        (false, false) => [left, middle, new],
    }
}

impl AxisScan {
    /// Goes on as if so many `pairs` of sweeps had been made, and so samples more finely.
    #[doc(hidden)]
    #[must_use]
    pub fn after(self, pairs: usize) -> Self {
        Self { sweeps: 2 * pairs, ..self }
    }

    pub(super) fn is_within_sweep(&self) -> bool {
        !self.queue.is_empty()
    }

    fn is_zooming(&self) -> bool {
        self.sweeps.is_multiple_of(2)
    }

    /// The samples of each variable. The first and the last lie at the ends of the range.
    fn count(&self) -> usize {
        self.samples << ((self.sweeps - 1) / 2 % (DOUBLINGS + 1))
    }

    fn propose_samples(&mut self, site: &Site<'_>, batch: &mut Batch, rng: &mut Rng) {
        self.queue.retain(|&j| j < site.dimension());
        if self.queue.is_empty() {
            self.queue.extend(0..site.dimension());
            rng.shuffle(&mut self.queue);
            self.sweeps += 1;
        }
        self.variables.clear();
        self.variables.extend(self.queue.drain(self.queue.len().saturating_sub(self.batch)..));
        self.places.clear();
        let count = self.count();
        for &j in &self.variables {
            let (mut lower, mut upper) = site.region(j);
            if self.is_zooming() {
                let reach = ZOOM * (upper - lower) / 2.0;
                lower = lower.max(site.coordinate(j) - reach);
                upper = upper.min(site.coordinate(j) + reach);
            }
            let offset = rng.uniform() - 1.0;
            for index in 0..count {
                let share = ((index as f64 + offset) / (count - 2) as f64).clamp(0.0, 1.0);
                let place = (lower + share * (upper - lower)).min(upper);
                self.places.push(place);
                batch.push_probe([(j, place)]);
            }
        }
    }

    fn find_dips(&mut self, values: &[f64]) {
        let count = self.count();
        self.brackets.clear();
        let scans = self.places.chunks(count).zip(values.chunks(count));
        for (&j, (places, values)) in self.variables.iter().zip(scans) {
            let around = |at: usize| {
                [at.saturating_sub(1), at, (at + 1).min(count - 1)]
                    .map(|at| (places[at], values[at]))
            };
            let is_dip = |[left, middle, right]: &[Sample; 3]| {
                middle.1 <= left.1.min(right.1) && middle.1 < left.1.max(right.1)
            };
            let first = self.brackets.len();
            self.brackets.extend((0..count).map(around).filter(is_dip).map(|bracket| (j, bracket)));
            self.brackets[first..].sort_unstable_by(|a, b| a.1[1].1.total_cmp(&b.1[1].1));
            self.brackets.truncate(first.saturating_add(self.dips));
        }
    }

    fn offer_deepest_dips(&mut self, site: &Site<'_>) {
        let least_gain = VISIBLE * site.noise(site.value());
        for dips in self.brackets.chunk_by(|a, b| a.0 == b.0) {
            let deepest = dips.iter().map(|dip| dip.1[1]).min_by(|a, b| a.1.total_cmp(&b.1));
            if let Some((place, value)) = deepest.filter(|dip| site.value() - dip.1 > least_gain) {
                self.moves.offer(dips[0].0, place, site.value() - value);
            }
        }
    }
}

/// It has converged after every pair of sweeps: one over the region, and one around the incumbent.
impl Search for AxisScan {
    fn ask(&mut self, site: &Site<'_>, batch: &mut Batch, rng: &mut Rng) {
        match self.round {
            0 => self.propose_samples(site, batch, rng),
            round if round <= self.refinements => {
                for &(j, bracket) in &self.brackets {
                    batch.push_probe([(j, next_place(bracket))]);
                }
            }
            _ => self.moves.propose(batch),
        }
    }

    fn tell(&mut self, site: &mut Site<'_>, values: &[f64], _: &mut Rng) -> Status {
        match self.round {
            0 => self.find_dips(values),
            round if round <= self.refinements => {
                for ((_, bracket), &value) in self.brackets.iter_mut().zip(values) {
                    *bracket = narrow(*bracket, (next_place(*bracket), value));
                }
            }
            _ if self.moves.needs_more(site, values) => return Status::Busy,
            _ => {
                self.round = 0;
                let has_ended = self.is_zooming() && !self.is_within_sweep();
                return if has_ended { Status::Converged } else { Status::Ready };
            }
        }
        if self.round == self.refinements {
            self.offer_deepest_dips(site);
        }
        self.round += 1;
        Status::Busy
    }
}

impl Optimizer for AxisScan {
    fn begin_phase(&mut self, space: &mut Subspace<'_>, _: &mut Rng) -> Result<(), Stop> {
        self.solo.take_if(|solo| !solo.enter(space));
        Ok(())
    }

    fn step(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        Solo::step(self, |search| &mut search.solo, space, rng)
    }
}

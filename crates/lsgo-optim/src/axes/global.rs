//! Global search along many axes at once.

use lsgo_core::{Optimizer, Probes, Rng, Stop, Subspace};

use super::combine::Moves;
use crate::descent::ensure_value;
use crate::parabola::{Sample, vertex};

/// Every other sweep scans only this share of the range, around the context.
const ZOOM: f64 = 0.125;

/// How many times the samples double, at every other sweep, before they start over.
const DOUBLINGS: usize = 5;

const GOLDEN_SECTION: f64 = 0.381_966;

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
    places: Vec<f64>,
    probes: Probes,
    values: Vec<f64>,
    moves: Moves,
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
            places: Vec::new(),
            probes: Probes::new(),
            values: Vec::new(),
            moves: Moves::default(),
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
    let is_news = |&x: &f64| left < x && x < right && (x - middle).abs() > 1e-4 * (right - left);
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
    pub(super) fn is_within_sweep(&self) -> bool {
        !self.queue.is_empty()
    }

    /// Returns the number of samples of each of the `variables`. The first and the last lie at the
    /// ends of the range.
    fn scan(
        &mut self,
        variables: &[usize],
        space: &mut Subspace<'_>,
        rng: &mut Rng,
    ) -> Result<usize, Stop> {
        let sweep = self.sweeps - 1;
        let count = self.samples << (sweep / 2 % (DOUBLINGS + 1));
        self.probes.clear();
        self.places.clear();
        for &j in variables {
            let (variable, mut lower, mut upper) =
                (space.variables()[j], space.bounds().lower()[j], space.bounds().upper()[j]);
            if sweep % 2 == 1 {
                let (x, reach) = (space.context().point()[variable], ZOOM * (upper - lower) / 2.0);
                (lower, upper) = (lower.max(x - reach), upper.min(x + reach));
            }
            let offset = rng.uniform() - 1.0;
            for index in 0..count {
                let share = ((index as f64 + offset) / (count - 2) as f64).clamp(0.0, 1.0);
                self.places.push((lower + share * (upper - lower)).min(upper));
                self.probes.push([(variable, self.places[self.places.len() - 1])]);
            }
        }
        space.evaluate_probes(None, &self.probes, &mut self.values).map(|()| count)
    }

    fn find_dips(&mut self, variables: &[usize], count: usize) {
        self.brackets.clear();
        for (&j, (places, values)) in
            variables.iter().zip(self.places.chunks(count).zip(self.values.chunks(count)))
        {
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

    fn refine(&mut self, space: &mut Subspace<'_>) -> Result<(), Stop> {
        self.probes.clear();
        self.brackets.iter().for_each(|&(j, bracket)| {
            self.probes.push([(space.variables()[j], next_place(bracket))])
        });
        space.evaluate_probes(None, &self.probes, &mut self.values)?;
        for ((_, bracket), &value) in self.brackets.iter_mut().zip(&self.values) {
            *bracket = narrow(*bracket, (next_place(*bracket), value));
        }
        Ok(())
    }
}

impl Optimizer for AxisScan {
    fn begin_phase(&mut self, space: &mut Subspace<'_>, _: &mut Rng) -> Result<(), Stop> {
        self.queue.retain(|&j| j < space.dimension());
        Ok(())
    }

    fn step(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        if !ensure_value(space, rng)? {
            return Ok(());
        }
        if self.queue.is_empty() {
            self.queue.extend(0..space.dimension());
            rng.shuffle(&mut self.queue);
            self.sweeps += 1;
        }
        let variables = self.queue.split_off(self.queue.len().saturating_sub(self.batch));
        let count = self.scan(&variables, space, rng)?;
        self.find_dips(&variables, count);
        (0..self.refinements).try_for_each(|_| self.refine(space))?;
        for dips in self.brackets.chunk_by(|a, b| a.0 == b.0) {
            let deepest = dips.iter().map(|dip| dip.1[1]).min_by(|a, b| a.1.total_cmp(&b.1));
            deepest.into_iter().for_each(|sample| self.moves.offer(dips[0].0, sample, space));
        }
        self.moves.make(space)
    }
}

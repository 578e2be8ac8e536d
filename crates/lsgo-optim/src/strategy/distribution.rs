//! One run of an evolution strategy: its generations, its step size, and its end.

use lsgo_core::precision::{least_step, round_off};
use lsgo_core::{Bounds, Population, Rng, vectorize};

use super::fold::{fold, fold_point, unfold};
use super::selection::Selection;
use super::shape::{Generation, Model, Shape};
use crate::search::{Batch, Search, Site, Standing, Status};
use crate::sums::dot;

/// No variable's deviation exceeds this share of its range.
const WIDEST: f64 = 0.4;

/// While the samples spread by less than so many times the noise, their ranks are luck, and the steps
/// of n variables grow by `GROWTH[0]` / (n + `GROWTH[1]`) in each generation.
const LEAST_SPREAD: f64 = 2.5;
const GROWTH: [f64; 2] = [2.0, 10.0];

/// Below this spread the mean is tossed about by the noise. Its average over k such generations
/// gives the latest this number over k more of the weight, and so forgets the early ones.
const TOSSED: f64 = 6.0;
const RECENCY: f64 = 4.0;

/// The generations in a row without a difference between the samples that end a search.
const MAX_FLAT: usize = 12;

/// One run of an [`EvolutionStrategy`](super::EvolutionStrategy), as a [`Search`].
#[derive(Debug, Clone)]
pub struct Distribution {
    /// The box that the samples are folded into.
    bounds: Bounds,
    /// Before folding.
    mean: Vec<f64>,
    shape: Shape,
    selection: Selection,
    path: Vec<f64>,
    generations: usize,
    normals: Population,
    steps: Population,
    ranking: Vec<usize>,
    means: [Vec<f64>; 2],
    progress: Progress,
    /// Under noise: the average of the recent means, and how many those are.
    average: (Vec<f64>, f64),
    has_converged: bool,
}

/// How the values of the generations develop.
#[derive(Debug, Clone, Copy)]
struct Progress {
    best: f64,
    /// Between the best and the median of a generation, smoothed.
    spread: f64,
    lowest_median: f64,
    since_lowest: usize,
    flat: usize,
    /// The context's value after the last generation.
    context: f64,
}

impl Distribution {
    /// Around a `point`, with the deviation of each variable in `scales`.
    pub(super) fn new(
        model: Model,
        selection: Selection,
        point: &[f64],
        scales: Vec<f64>,
        bounds: Bounds,
    ) -> Self {
        let n = point.len();
        let samples = selection.weights.len();
        let mut normals = Population::new(0);
        normals.reshape(samples, n);
        Self {
            mean: (0..n).map(|j| unfold(point[j], bounds.lower()[j], bounds.upper()[j])).collect(),
            bounds,
            shape: Shape::new(model, scales, &selection),
            selection,
            path: vec![0.0; n],
            generations: 0,
            steps: normals.clone(),
            normals,
            ranking: (0..samples).collect(),
            means: [vec![0.0; n], vec![0.0; n]],
            progress: Progress {
                best: f64::INFINITY,
                spread: f64::INFINITY,
                lowest_median: f64::INFINITY,
                since_lowest: 0,
                flat: 0,
                context: f64::INFINITY,
            },
            average: (Vec::new(), 0.0),
            has_converged: false,
        }
    }

    pub(super) fn samples(&self) -> usize {
        self.ranking.len()
    }

    pub(super) fn has_converged(&self) -> bool {
        self.has_converged
    }

    /// Goes on in a `context` of another value and within other `bounds`, if they are as many.
    pub(super) fn resume(&mut self, context: f64, bounds: &Bounds) -> bool {
        self.progress.follow(context);
        self.bounds.clone_from(bounds);
        self.mean.len() == bounds.dimension()
    }

    /// Draws a generation into `points`, row after row.
    pub(super) fn sample(&mut self, points: &mut [f64], rng: &mut Rng) {
        vectorize(
            #[inline(always)]
            || {
                let (lower, upper) = (self.bounds.lower(), self.bounds.upper());
                let normals = self.normals.members_mut().into_slice().expect("rows are contiguous");
                rng.noise().fill_normal(normals, 1.0);
                self.shape.correlate(&self.normals, &mut self.steps);
                for (sample, point) in points.chunks_mut(self.mean.len()).enumerate() {
                    let step = self.steps.member(sample);
                    let shape = self.mean.iter().zip(&self.shape.scales);
                    for ((x, step), (mean, scale)) in point.iter_mut().zip(step).zip(shape) {
                        *x = mean + scale * step;
                    }
                    fold_point(point, lower, upper);
                }
            },
        );
    }

    /// Learns from the `values` of that generation, after which the `context` has this value.
    pub(super) fn learn(&mut self, values: &[f64], context: f64) {
        self.ranking.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
        for (mean, samples) in self.means.iter_mut().zip([&self.normals, &self.steps]) {
            mean.fill(0.0);
            for (weight, &sample) in self.selection.positive().iter().zip(&self.ranking) {
                mean.iter_mut()
                    .zip(samples.member(sample))
                    .for_each(|(mean, x)| *mean += weight * x);
            }
        }
        let [mean_normal, mean_step] = &self.means;
        (0..self.mean.len()).for_each(|j| self.mean[j] += self.shape.scales[j] * mean_step[j]);

        let (n, mass) = (self.mean.len() as f64, self.selection.mass);
        let rate = (mass + 2.0) / (n + mass + 5.0);
        let damping = 1.0 + rate + 2.0 * (((mass - 1.0) / (n + 1.0)).sqrt() - 1.0).max(0.0);
        self.selection.extend_path(&mut self.path, rate, mean_normal);
        self.generations += 1;
        let squared_length =
            dot(&self.path, &self.path) / (1.0 - (1.0 - rate).powf(2.0 * self.generations as f64));
        let expected_length = n.sqrt() * (1.0 - 1.0 / (4.0 * n) + 1.0 / (21.0 * n * n));
        let factor =
            (rate / damping * (squared_length.sqrt() / expected_length - 1.0)).min(1.0).exp();
        let is_steady = squared_length < n * (2.0 + 4.0 / (n + 1.0));
        let Self { selection, ranking, normals, .. } = self;
        self.shape.learn(&Generation {
            selection,
            ranking,
            normals,
            mean_normal,
            mean_step,
            is_steady,
        });

        let (best, median) = (values[ranking[0]], values[ranking[ranking.len() / 2]]);
        self.progress.record(best, median, context);
        // On a plateau only longer steps can find a slope.
        let factor = if self.progress.flat > 0 { 1.4 * factor } else { factor };
        let mut can_move = false;
        for (j, scale) in self.shape.scales.iter_mut().enumerate() {
            let width = self.bounds.upper()[j] - self.bounds.lower()[j];
            let least = least_step(self.mean[j]) / 8.0;
            *scale = (*scale * factor).min(WIDEST * width).max(least / 4.0);
            can_move |= *scale > least;
        }
        let patience = 100 + 30 * self.mean.len() / self.ranking.len() + self.generations / 5;
        self.has_converged = !can_move
            || self.shape.is_degenerate()
            || self.progress.flat > MAX_FLAT
            || self.progress.since_lowest > patience;
    }
}

impl Progress {
    fn record(&mut self, best: f64, median: f64, context: f64) {
        let spread = if median == best { 0.0 } else { median - best };
        self.spread =
            if self.spread.is_finite() { 0.7 * self.spread + 0.3 * spread } else { spread };
        self.flat =
            if spread <= round_off(best) { self.flat + 2 } else { self.flat.saturating_sub(1) };
        self.since_lowest = if median < self.lowest_median { 0 } else { self.since_lowest + 1 };
        (self.best, self.lowest_median, self.context) =
            (best, self.lowest_median.min(median), context);
    }

    /// Others have moved the context's value by what is taken to be a constant.
    fn follow(&mut self, context: f64) {
        let shift = context - self.context;
        let is_precise = 100.0 * round_off(shift) <= self.spread;
        self.lowest_median = if is_precise && shift.is_finite() {
            self.lowest_median + shift
        } else {
            f64::INFINITY
        };
        self.context = context;
    }
}

impl Distribution {
    /// Keeps the samples' spread above the `noise`, and averages the means that it tosses about.
    fn weather(&mut self, noise: f64) {
        if self.progress.spread < LEAST_SPREAD * noise {
            let growth = 1.0 + GROWTH[0] / (self.mean.len() as f64 + GROWTH[1]);
            self.shape.scales.iter_mut().for_each(|scale| *scale *= growth);
        }
        let (average, count) = &mut self.average;
        *count = if self.progress.spread < TOSSED * noise && !average.is_empty() {
            *count + 1.0
        } else {
            0.0
        };
        let weight = RECENCY / (*count + RECENCY);
        average.resize(self.mean.len(), 0.0);
        for (j, average) in average.iter_mut().enumerate() {
            let mean = fold(self.mean[j], self.bounds.lower()[j], self.bounds.upper()[j]);
            *average += weight * (mean - *average);
        }
    }
}

impl Search for Distribution {
    fn ask(&mut self, site: &Site<'_>, batch: &mut Batch, rng: &mut Rng) {
        self.progress.follow(site.value());
        self.sample(batch.push_points(self.samples(), self.mean.len()), rng);
    }

    fn tell(&mut self, site: &mut Site<'_>, values: &[f64], _: &mut Rng) -> Status {
        self.learn(values, site.value());
        if site.is_noisy() {
            self.weather(site.noise(self.progress.best));
        }
        if self.has_converged { Status::Converged } else { Status::Ready }
    }

    /// On a sphere, the spread is about the distance to the minimum's value over a tenth of n.
    fn standing(&self) -> Option<Standing> {
        let outlook = (20.0 + 2.0 * self.mean.len() as f64) * self.progress.spread;
        Some(Standing::new(self.progress.best, outlook))
    }

    fn center(&self) -> Option<Vec<f64>> {
        let limits = self.bounds.lower().iter().zip(self.bounds.upper());
        let inside =
            self.average.0.iter().zip(limits).map(|(x, (&lower, &upper))| x.clamp(lower, upper));
        Some(inside.collect())
    }
}

//! The generations of an evolution strategy, its step size, and its restarts.

use lsgo_core::memory::Need;
use lsgo_core::precision::{least_step, round_off};
use lsgo_core::{InputError, Optimizer, Population, Rng, Stop, Subspace, vectorize};

use super::fold::{fold, unfold};
use super::selection::Selection;
use super::shape::{Generation, Model, Shape};
use crate::Descent;
use crate::descent::first_point;
use crate::sums::dot;

/// The most variables for a whole covariance matrix, of which several copies are kept.
const MAX_FULL: usize = 3000;

/// Restarts do not grow the samples of a generation past so many numbers.
const MAX_GROWN_ENTRIES: usize = 1_000_000;

/// No variable's deviation exceeds this share of its range.
const WIDEST: f64 = 0.4;

/// The generations in a row without a difference between the samples that end a search.
const MAX_FLAT: usize = 12;

/// CMA-ES and its kin, with cumulative step-size adaptation. Samples are folded into the box.
///
/// With [`Model::Full`] it is dd-CMA (Akimoto and Hansen, 2020), not plain CMA-ES: beside the
/// covariance matrix, it learns a scale for each variable at a faster rate.
///
/// It only ranks the samples of one generation, so it goes on undisturbed in a new context. Once it
/// has converged or stagnates, it restarts from a random point with more samples (IPOP).
#[derive(Debug, Clone)]
pub struct EvolutionStrategy {
    model: Model,
    population: usize,
    step: f64,
    growth: usize,
    learning_limit: f64,
    start: Option<(Vec<f64>, f64)>,
    state: Option<State>,
}

impl Default for EvolutionStrategy {
    /// dd-CMA with 4 + 3·ln n samples, which double at each restart, and σ = 0.3.
    fn default() -> Self {
        Self {
            model: Model::Full,
            population: 0,
            step: 0.3,
            growth: 2,
            learning_limit: 1.0,
            start: None,
            state: None,
        }
    }
}

lsgo_core::settings!(EvolutionStrategy {
    /// What is learned of the distribution's shape.
    with_model(model: Model) in ..;
    /// The samples in a generation, λ. It is at least 4, and 0 stands for 4 + 3·ln n.
    with_population(population: usize) in 0..;
    /// The first deviation σ, as a share of the box.
    with_step(step: f64) in 1e-15..=1.0;
    /// The factor on the samples at each restart.
    with_growth(growth: usize) in 1..;
    /// The most that the shape learns from one generation, c_μ. With many samples on a rugged
    /// function, a low limit keeps it from learning the ripples.
    with_learning_limit(learning_limit: f64) in 1e-6..=1.0;
});

#[derive(Debug, Clone)]
struct State {
    /// Before folding.
    mean: Vec<f64>,
    shape: Shape,
    selection: Selection,
    path: Vec<f64>,
    generations: usize,
    normals: Population,
    steps: Population,
    points: Population,
    ranking: Vec<usize>,
    means: [Vec<f64>; 2],
    progress: Progress,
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

impl EvolutionStrategy {
    /// The usual samples in a generation for so many `variables`.
    pub fn usual_population(variables: usize) -> usize {
        4 + (3.0 * (variables.max(1) as f64).ln()) as usize
    }

    fn first_samples(&self, variables: usize) -> usize {
        match self.population {
            0 => Self::usual_population(variables),
            samples => samples.max(4),
        }
    }

    fn check_size(&self, samples: usize, variables: usize) -> Result<(), InputError> {
        if self.model == Model::Full && variables > MAX_FULL {
            let needs = "groups of at most 3000 variables; model=diagonal and model=limited-memory take any";
            return Err(InputError::Incompatible { part: "a full covariance matrix", needs });
        }
        InputError::require_population(samples, variables)
    }

    fn launch(
        &mut self,
        (point, step): (Vec<f64>, f64),
        samples: usize,
        space: &mut Subspace<'_>,
    ) -> Result<(), Stop> {
        let n = space.dimension();
        self.check_size(samples, n)
            .and_then(|()| InputError::require_length("the first point", n, point.len()))
            .map_err(|error| space.refuse(error))?;
        let (lower, upper) = (space.bounds().lower(), space.bounds().upper());
        let selection = Selection::new(samples, self.learning_limit);
        let mut normals = Population::new(0);
        normals.reshape(samples, n);
        self.state = Some(State {
            mean: (0..n).map(|j| unfold(point[j], lower[j], upper[j])).collect(),
            shape: Shape::new(
                self.model,
                (0..n).map(|j| step * (upper[j] - lower[j])).collect(),
                &selection,
            ),
            selection,
            path: vec![0.0; n],
            generations: 0,
            steps: normals.clone(),
            points: normals.clone(),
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
            has_converged: false,
        });
        Ok(())
    }
}

impl State {
    #[inline(always)]
    fn sample(&mut self, space: &Subspace<'_>, rng: &mut Rng) {
        let (n, lower, upper) = (self.mean.len(), space.bounds().lower(), space.bounds().upper());
        rng.noise().fill_normal(
            self.normals.members_mut().into_slice().expect("rows are contiguous"),
            1.0,
        );
        self.shape.correlate(&self.normals, &mut self.steps);
        for sample in 0..self.steps.size() {
            let (point, step) = (self.points.member_mut(sample), self.steps.member(sample));
            for j in 0..n {
                point[j] = fold(self.mean[j] + self.shape.scales[j] * step[j], lower[j], upper[j]);
            }
        }
    }

    fn learn(&mut self, space: &Subspace<'_>) {
        let values = self.points.values();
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
        self.progress.record(best, median, space.context().value());
        // On a plateau only longer steps can find a slope.
        let factor = if self.progress.flat > 0 { 1.4 * factor } else { factor };
        let mut can_move = false;
        for (j, scale) in self.shape.scales.iter_mut().enumerate() {
            let (width, least) = (
                space.bounds().upper()[j] - space.bounds().lower()[j],
                least_step(self.mean[j]) / 8.0,
            );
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

impl Optimizer for EvolutionStrategy {
    fn begin_phase(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        if let Some(state) =
            self.state.as_mut().filter(|state| state.mean.len() == space.dimension())
        {
            state.progress.follow(space.context().value());
            return Ok(());
        }
        let start = self.start.take().unwrap_or_else(|| (first_point(space, rng), self.step));
        self.launch(start, self.first_samples(space.dimension()), space)
    }

    fn step(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        if let Some(samples) =
            self.state.as_ref().filter(|state| state.has_converged).map(|state| state.ranking.len())
        {
            let grown = samples
                .saturating_mul(self.growth)
                .min(MAX_GROWN_ENTRIES / space.dimension())
                .max(samples);
            self.launch((rng.points(1, space.bounds()).row(0).to_vec(), self.step), grown, space)?;
        }
        let Some(state) = &mut self.state else { return Ok(()) };
        vectorize(
            #[inline(always)]
            || state.sample(space, rng),
        );
        state.points.evaluate(space)?;
        state.learn(space);
        Ok(())
    }

    fn memory_need(&self, variables: usize, evaluations: u64) -> Result<Need, InputError> {
        /// The normal numbers, the steps and the points.
        const MATRICES: usize = 3;
        /// The mean, its path, the two means of the best samples, and the scales.
        const VECTORS: usize = 5;
        let samples = self.first_samples(variables);
        self.check_size(samples, variables)?;
        let generations = evaluations / samples as u64;
        let shape =
            Shape::memory_need(self.model, variables, samples, generations, self.learning_limit);
        let own = Need::matrix((MATRICES - 1) * samples + VECTORS, variables);
        Ok(Need::points(samples, variables) + own + shape)
    }
}

impl Descent for EvolutionStrategy {
    fn start_at(&mut self, point: &[f64], step: f64) {
        (self.start, self.state) = (Some((point.to_vec(), step)), None);
    }

    fn value(&self) -> f64 {
        self.state.as_ref().map_or(f64::INFINITY, |state| state.progress.best)
    }

    /// On a sphere, the spread is about the distance to the minimum's value over a tenth of n.
    fn outlook(&self) -> f64 {
        self.state.as_ref().map_or(f64::INFINITY, |state| {
            (20.0 + 2.0 * state.mean.len() as f64) * state.progress.spread
        })
    }

    fn has_converged(&self) -> bool {
        self.state.as_ref().is_some_and(|state| state.has_converged)
    }
}

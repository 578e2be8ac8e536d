//! An evolution strategy's settings, and its restarts.

use lsgo_core::memory::Need;
use lsgo_core::{Bounds, InputError, Optimizer, Population, Rng, Stop, Subspace};

use super::distribution::Distribution;
use super::selection::Selection;
use super::shape::{Model, Shape};
use crate::start::first_point;

/// The most variables for a whole covariance matrix, of which several copies are kept.
const MAX_FULL: usize = 3000;

/// Restarts do not grow the samples of a generation past so many numbers.
const MAX_GROWN_ENTRIES: usize = 1_000_000;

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
    distribution: Option<Distribution>,
    points: Population,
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
            distribution: None,
            points: Population::new(0),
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

    /// One run of so many `samples` in a generation, from a `point` within `bounds`. The `scales`
    /// are the first deviations of the variables.
    #[doc(hidden)]
    pub fn distribution(
        &self,
        samples: usize,
        point: &[f64],
        scales: Vec<f64>,
        bounds: Bounds,
    ) -> Result<Distribution, InputError> {
        self.check_size(samples, bounds.dimension())?;
        let selection = Selection::new(samples, self.learning_limit);
        Ok(Distribution::new(self.model, selection, point, scales, bounds))
    }

    fn launch(
        &mut self,
        point: &[f64],
        samples: usize,
        space: &mut Subspace<'_>,
    ) -> Result<(), Stop> {
        let bounds = space.bounds().clone();
        let limits = bounds.lower().iter().zip(bounds.upper());
        let scales = limits.map(|(lower, upper)| self.step * (upper - lower)).collect();
        let distribution = self.distribution(samples, point, scales, bounds);
        self.distribution = Some(distribution.map_err(|error| space.refuse(error))?);
        self.points.reshape(samples, point.len());
        Ok(())
    }
}

impl Optimizer for EvolutionStrategy {
    fn begin_phase(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        let resume = |run: &mut Distribution| run.resume(space.context().value(), space.bounds());
        if self.distribution.as_mut().is_some_and(resume) {
            return Ok(());
        }
        let samples = self.first_samples(space.dimension());
        self.launch(&first_point(space, rng), samples, space)
    }

    fn step(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        if let Some(ended) = self.distribution.as_ref().filter(|run| run.has_converged()) {
            let most = MAX_GROWN_ENTRIES / space.dimension();
            let grown = ended.samples().saturating_mul(self.growth).min(most).max(ended.samples());
            self.launch(&rng.points(1, space.bounds()).row(0).to_vec(), grown, space)?;
        }
        let Some(distribution) = &mut self.distribution else { return Ok(()) };
        let points = self.points.members_mut().into_slice().expect("rows are contiguous");
        distribution.sample(points, rng);
        self.points.evaluate(space)?;
        distribution.learn(self.points.values(), space.context().value());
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

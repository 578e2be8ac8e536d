//! The shape of a strategy's distribution: a scale for each variable, and how they are correlated.

use lsgo_core::Population;
use lsgo_core::memory::Need;

use super::covariance::Covariance;
use super::diagonal::Diagonal;
use super::limited_memory::Directions;
use super::selection::Selection;

lsgo_core::choices! {
    /// What an [`EvolutionStrategy`](super::EvolutionStrategy) learns of the shape of its distribution.
    pub enum Model("model") {
        /// The whole covariance matrix and a scale for each variable, as dd-CMA. It takes n² numbers.
        Full = "full",
        /// The scales alone: sep-CMA-ES, with dd-CMA's update.
        Diagonal = "diagonal",
        /// A few long directions, as LM-MA-ES.
        LimitedMemory = "limited-memory",
    }
}

/// The samples of one generation, once they have been ranked.
#[derive(Clone, Copy)]
pub(super) struct Generation<'a> {
    pub(super) selection: &'a Selection,
    /// The samples from the best to the worst.
    pub(super) ranking: &'a [usize],
    /// The samples before [`Shape::correlate`].
    pub(super) normals: &'a Population,
    /// The weighted means of the best, before and after it.
    pub(super) mean_normal: &'a [f64],
    pub(super) mean_step: &'a [f64],
    /// While the step size grows fast, the evolution paths pause.
    pub(super) is_steady: bool,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Shape {
    /// In the units of the variables.
    pub(super) scales: Vec<f64>,
    diagonal: Option<Diagonal>,
    covariance: Option<Covariance>,
    directions: Option<Directions>,
}

impl Shape {
    pub(super) fn new(model: Model, scales: Vec<f64>, selection: &Selection) -> Self {
        let n = scales.len();
        Self {
            scales,
            diagonal: (model != Model::LimitedMemory).then(|| Diagonal::new(n, selection)),
            covariance: (model == Model::Full && n > 1).then(|| Covariance::new(n, selection)),
            directions: (model == Model::LimitedMemory).then(|| Directions::new(n, selection)),
        }
    }

    /// What a shape holds after so many `generations`, besides its scales.
    pub(super) fn memory_need(
        model: Model,
        n: usize,
        samples: usize,
        generations: u64,
        learning_limit: f64,
    ) -> Need {
        let diagonal = Need::matrix(2, n);
        match model {
            Model::Full if n > 1 => {
                diagonal + Covariance::memory_need(n, samples, generations, learning_limit)
            }
            Model::Full | Model::Diagonal => diagonal,
            Model::LimitedMemory => Need::matrix(Directions::rates(n, samples).count(), n),
        }
    }

    pub(super) fn correlate(&self, normals: &Population, steps: &mut Population) {
        steps.match_shape(normals);
        match &self.covariance {
            Some(covariance) => covariance.correlate(normals, steps),
            None => steps.members_mut().assign(&normals.members()),
        }
        self.directions.iter().for_each(|directions| directions.correlate(steps));
    }

    pub(super) fn learn(&mut self, generation: &Generation<'_>) {
        let damping = self
            .covariance
            .as_ref()
            .map_or(1.0, |covariance| (covariance.axis_ratio() - 1.0).max(1.0));
        self.diagonal
            .iter_mut()
            .for_each(|diagonal| diagonal.learn(generation, damping, &mut self.scales));
        self.covariance
            .iter_mut()
            .for_each(|covariance| covariance.learn(generation, &mut self.scales));
        self.directions.iter_mut().for_each(|directions| directions.learn(generation));
    }

    pub(super) fn is_degenerate(&self) -> bool {
        self.covariance.as_ref().is_some_and(|covariance| covariance.axis_ratio() > 3e7)
    }
}

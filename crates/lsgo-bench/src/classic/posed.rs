//! A problem together with its start and its minimum.

use std::ops::RangeInclusive;

use lsgo_core::{Answers, Bounds, Constraints, FnProblem, ObjectiveError, Problem, Rng, Terms};

use super::{Built, between};

/// Another instance moves each variable of the start by at most this share of its range, and by at
/// most that share of the start's largest entry, so that the start keeps its character.
const SHARE_OF_RANGE: f64 = 0.01;
const SHARE_OF_START: f64 = 0.2;

pub(crate) struct Posed {
    function: Box<dyn Problem + Send>,
    start: Option<Vec<f64>>,
    minimum: Option<f64>,
}

impl Posed {
    pub(crate) fn new(
        start: impl Into<Option<Vec<f64>>>,
        function: impl Problem + Send + 'static,
    ) -> Self {
        Self { function: Box::new(function), start: start.into(), minimum: None }
    }

    /// A problem whose definition has `bounds`.
    pub(super) fn within(
        bounds: Bounds,
        start: Vec<f64>,
        objective: impl Fn(&[f64]) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self::new(start, FnProblem::new(bounds, objective))
    }

    /// A problem without bounds. Its box extends by `reach` to each side of the start, so the
    /// middle of the box tells nothing about the solution.
    pub(super) fn around(
        start: Vec<f64>,
        reach: f64,
        objective: impl Fn(&[f64]) -> f64 + Send + Sync + 'static,
    ) -> Built {
        let side = |offset: f64| start.iter().map(|x| x + offset).collect::<Vec<_>>();
        let bounds = Bounds::new(side(-reach), side(reach))?;
        Ok(Self::within(bounds, start, objective))
    }

    pub(super) fn with_minimum(self, minimum: f64) -> Self {
        Self { minimum: Some(minimum), ..self }
    }

    pub(crate) fn usual_start(self) -> Option<Vec<f64>> {
        self.start
    }

    /// A random point of the box near the usual start.
    pub(crate) fn perturbed_start(&self, rng: &mut Rng) -> Option<Vec<f64>> {
        let start = self.start.as_ref()?;
        let largest = start.iter().fold(0.0, |largest, x| x.abs().max(largest));
        let limit = if largest > 0.0 { SHARE_OF_START * largest } else { f64::INFINITY };
        let ranges = self.bounds().lower().iter().zip(self.bounds().upper());
        let perturbed = |(x, (&lower, &upper)): (&f64, (&f64, &f64))| {
            let reach = limit.min(SHARE_OF_RANGE * (upper - lower));
            (x + between(-reach, reach, rng)).clamp(lower, upper)
        };
        Some(start.iter().zip(ranges).map(perturbed).collect())
    }

    /// From the lowest to the highest bound, widened to whole hundredths.
    pub(crate) fn range(&self) -> RangeInclusive<f64> {
        let lowest = self.bounds().lower().iter().copied().fold(f64::INFINITY, f64::min);
        let highest = self.bounds().upper().iter().copied().fold(f64::NEG_INFINITY, f64::max);
        (100.0 * lowest).floor() / 100.0..=(100.0 * highest).ceil() / 100.0
    }
}

impl Problem for Posed {
    fn bounds(&self) -> &Bounds {
        self.function.bounds()
    }

    fn evaluate(&self, point: &[f64]) -> Result<f64, ObjectiveError> {
        self.function.evaluate(point)
    }

    fn constraints(&self) -> Constraints {
        self.function.constraints()
    }

    fn answer(&self, answers: &mut Answers<'_>) -> Result<(), ObjectiveError> {
        self.function.answer(answers)
    }

    fn terms(&self) -> Option<&dyn Terms> {
        self.function.terms()
    }

    fn minimum(&self) -> Option<f64> {
        self.minimum
    }
}

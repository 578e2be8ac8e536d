//! One descent from its start to its end.

use std::collections::VecDeque;

use lsgo_core::{Evaluator, Rng, Stop};
use lsgo_optim::vector::{Descent, Model, Sample, Step, descent};

use super::report;

/// The outlook is so many times the gains of so many iterations.
const OPTIMISM: f64 = 10.0;
const RECENT: usize = 4;

/// It creeps if its outlook is below this share of its value, or that share of its penalty.
const CREEPING: [f64; 2] = [1e-3, 0.2];

#[derive(Debug)]
pub(super) struct Course {
    pub(super) descent: Box<dyn Descent>,
    pub(super) iterations: usize,
    /// The gains of the latest iterations, and their evaluations.
    recent: VecDeque<(f64, u64)>,
    /// Whether it has stopped once, and gone on with central differences.
    is_careful: bool,
}

impl Course {
    pub(super) fn new(model: &Model, start: Sample) -> Self {
        Self {
            descent: descent(model, start),
            iterations: 0,
            recent: VecDeque::new(),
            is_careful: false,
        }
    }

    pub(super) fn sample(&self) -> &Sample {
        self.descent.sample()
    }

    /// A generous guess at how much lower it can get.
    pub(super) fn outlook(&self) -> f64 {
        if self.recent.len() < RECENT { f64::INFINITY } else { OPTIMISM * self.recent_gain() }
    }

    fn recent_gain(&self) -> f64 {
        self.recent.iter().map(|(gain, _)| gain).sum()
    }

    /// Its recent gain per evaluation.
    pub(super) fn rate(&self) -> f64 {
        self.recent_gain() / self.recent.iter().map(|(_, cost)| cost).sum::<u64>().max(1) as f64
    }

    /// Whether it has come to rest where the constraints fail.
    pub(super) fn is_stranded(&self) -> bool {
        self.outlook() < CREEPING[1] * self.descent.penalty()
    }

    /// Whether it only polishes, or is stranded.
    pub(super) fn is_creeping(&self) -> bool {
        let value =
            Some(self.sample().value.abs()).filter(|value| value.is_finite()).unwrap_or(0.0);
        self.outlook() < CREEPING[0] * value || self.is_stranded()
    }

    pub(super) fn iterate(
        &mut self,
        model: &mut Model,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Step, Stop> {
        model.set_careful(self.is_careful);
        model.space.follow(&self.descent.sample().x);
        let before = evaluator.evaluations();
        let step = self.descent.iterate(model, evaluator, rng)?;
        self.iterations += 1;
        if let Step::Gained(gain) = step {
            self.recent.truncate(RECENT - 1);
            self.recent.push_front((gain, evaluator.evaluations() - before));
        }
        Ok(step)
    }

    /// After it has stopped: measures the noise anew, and tells whether it can now see more.
    pub(super) fn take_more_care(
        &mut self,
        model: &mut Model,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<bool, Stop> {
        /// The fall of the noise that is worth going on for.
        const FALL: f64 = 4.0;
        let at = self.descent.sample();
        let before = model.value_noise(at);
        model.measure_noise(at, evaluator, rng)?;
        report::note_noise(at, model, evaluator);
        let was_careful = std::mem::replace(&mut self.is_careful, true);
        Ok(!was_careful || FALL * model.value_noise(at) < before)
    }
}

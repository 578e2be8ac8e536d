//! The way of a batch to the evaluator and back.

use lsgo_core::{Context, Evaluator, Probes, Stop};
use lsgo_optim::Batch;

use super::failures::Failures;
use super::lens::Lens;

pub(in crate::auto) struct Calls<'a, 'p> {
    pub(in crate::auto) evaluator: &'a mut Evaluator<'p>,
    pub(in crate::auto) lens: Lens,
    pub(in crate::auto) failures: Failures,
    screens: bool,
    probes: Probes,
    of_probes: Vec<f64>,
}

impl<'a, 'p> Calls<'a, 'p> {
    pub(super) fn new(evaluator: &'a mut Evaluator<'p>, screens: bool) -> Self {
        Self {
            evaluator,
            lens: Lens::default(),
            failures: Failures::default(),
            screens,
            probes: Probes::new(),
            of_probes: Vec::new(),
        }
    }

    /// Evaluates a `batch` of the site of some `variables`, and leaves the incumbent as it is.
    pub(super) fn unscreened(
        &mut self,
        variables: &[usize],
        incumbent: &mut Context,
        batch: &Batch,
        values: &mut Vec<f64>,
    ) -> Result<(), Stop> {
        values.clear();
        if batch.points().nrows() > 0 {
            // A subspace moves its context to any lower value, and there is none below this one.
            let value = incumbent.value();
            incumbent.set(&[], [], f64::NEG_INFINITY);
            let space = self.evaluator.subspace(variables, incumbent);
            let result = space.and_then(|mut space| space.evaluate(batch.points(), values));
            incumbent.set(&[], [], value);
            result?;
        }
        batch.write_probes(variables, &mut self.probes);
        if self.probes.is_empty() {
            return Ok(());
        }
        if batch.base().is_some() {
            let mut space = self.evaluator.subspace(variables, incumbent)?;
            space.evaluate_probes(batch.base(), &self.probes, &mut self.of_probes)?;
        } else {
            self.evaluator.evaluate_probes(incumbent.point(), &self.probes, &mut self.of_probes)?;
        }
        values.extend_from_slice(&self.of_probes);
        Ok(())
    }

    /// The same, with failures tried again or made +∞.
    pub(super) fn raw(
        &mut self,
        variables: &[usize],
        incumbent: &mut Context,
        batch: &Batch,
        values: &mut Vec<f64>,
    ) -> Result<(), Stop> {
        self.unscreened(variables, incumbent, batch, values)?;
        if !self.screens {
            return Ok(());
        }
        let mut failures = std::mem::take(&mut self.failures);
        let mut again = |positions: &[usize]| {
            let mut values = Vec::new();
            self.unscreened(variables, incumbent, &batch.select(positions), &mut values)?;
            Ok(values)
        };
        let result = failures.screen(values, &mut again);
        self.evaluator.findings().failures = failures.count;
        self.failures = failures;
        result
    }

    /// Takes raw `values` through the lens.
    pub(super) fn refract(&self, values: &mut [f64]) {
        values.iter_mut().for_each(|value| *value = self.lens.apply(*value));
    }
}

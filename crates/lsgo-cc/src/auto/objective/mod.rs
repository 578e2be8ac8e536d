//! What the objective is like: its failures, its noise, and the transform that hides its structure.
//!
//! Every batch of a run passes through here, and comes back as the searches should see it.

mod calls;
mod champion;
mod entries;
mod failures;
mod lens;
mod lens_fit;
mod rounding;

use lsgo_core::ndarray::ArrayView2;
use lsgo_core::{Bounds, Evaluator, Findings, Rng, Stop};
use lsgo_optim::{Batch, Landscape, NoiseMeter};

use self::calls::Calls;
use self::champion::Champion;
pub(super) use self::lens::Lens;
pub(super) use self::lens_fit::{Pair, fit};
use super::mechanisms::{Mechanism, Mechanisms};

/// A gain below so many times the noise may be noise alone.
pub(super) const VISIBLE: f64 = 4.0;

/// Noise is random if a repeat differs by more than this share of the value. Less is round-off from
/// another order of summation.
const REPEATABLE: f64 = 1e-12;

/// A value that a repeat misses by so many times the noise was a failure.
const IMPOSSIBLE: f64 = 1e3;

/// The objective behind the evaluator, with all that has been measured of it.
pub(super) struct Objective<'a, 'p> {
    pub(super) calls: Calls<'a, 'p>,
    /// Its values are those through the lens.
    pub(super) landscape: Landscape,
    meter: NoiseMeter,
    /// Whether it is still to be found out if the inputs are rounded.
    may_have_grid: bool,
    /// Under random noise: the last incumbent that repeats have confirmed.
    champion: Option<Champion>,
    /// 0, 1, 2 and so on.
    all: Vec<usize>,
    mechanisms: Mechanisms,
}

impl<'a, 'p> Objective<'a, 'p> {
    pub(super) fn new(
        evaluator: &'a mut Evaluator<'p>,
        landscape: Landscape,
        mechanisms: Mechanisms,
    ) -> Self {
        Self {
            all: (0..landscape.incumbent.point().len()).collect(),
            landscape,
            calls: Calls::new(evaluator, mechanisms.has(Mechanism::Retries)),
            meter: NoiseMeter::default(),
            may_have_grid: mechanisms.has(Mechanism::Grid),
            champion: None,
            mechanisms,
        }
    }

    pub(super) fn evaluations(&self) -> u64 {
        self.calls.evaluator.evaluations()
    }

    pub(super) fn bounds(&self) -> &'p Bounds {
        self.calls.evaluator.bounds()
    }

    pub(super) fn findings(&mut self) -> &mut Findings {
        self.calls.evaluator.findings()
    }

    /// The incumbent's value.
    pub(super) fn value(&self) -> f64 {
        self.landscape.incumbent.value()
    }

    /// The deviation of the noise at the incumbent.
    pub(super) fn noise(&self) -> f64 {
        self.landscape.noise.at(self.value())
    }

    /// Whether that is more than round-off.
    pub(super) fn is_noisy(&self) -> bool {
        self.landscape.noise.is_notable(self.value())
    }

    /// The noise in the objective's own units.
    fn raw_noise(&self) -> f64 {
        let lens = &self.calls.lens;
        self.noise() / lens.slope_at(lens.undo(self.value()))
    }

    /// The least gain that is more than noise.
    pub(super) fn resolution(&self) -> f64 {
        VISIBLE * self.noise()
    }

    /// The values of a `batch` of the site of some `variables`, through the lens.
    pub(super) fn evaluate(
        &mut self,
        variables: &[usize],
        batch: &mut Batch,
        values: &mut Vec<f64>,
    ) -> Result<(), Stop> {
        if self.landscape.scales.grid.is_some() {
            batch.round(&self.landscape.site(variables, false));
        }
        self.estimate_before_the_end(batch.len())?;
        self.calls.raw(variables, &mut self.landscape.incumbent, batch, values)?;
        self.calls.refract(values);
        Ok(())
    }

    /// The objective's own values for a `batch` of all variables.
    pub(super) fn evaluate_raw(
        &mut self,
        batch: &Batch,
        values: &mut Vec<f64>,
    ) -> Result<(), Stop> {
        self.estimate_before_the_end(batch.len())?;
        self.calls.raw(&self.all, &mut self.landscape.incumbent, batch, values)
    }

    /// Looks through a new `lens` from now on. The incumbent has this `raw` value.
    pub(super) fn refocus(&mut self, lens: Lens, raw: f64, rng: &mut Rng) -> Result<(), Stop> {
        self.calls.lens = lens;
        self.landscape.incumbent.set(&[], [], lens.apply(raw));
        self.meter.reset(&mut self.landscape.noise);
        self.measure_noise(&self.all.clone(), rng)
    }

    pub(super) fn is_noise_due(&self) -> bool {
        self.mechanisms.has(Mechanism::Noise)
            && self.meter.is_due(&self.landscape, self.evaluations())
    }

    /// Measures the noise along some `variables`. The first sign of rounding sets off a search for its grid.
    pub(super) fn measure_noise(&mut self, variables: &[usize], rng: &mut Rng) -> Result<(), Stop> {
        let was_random = self.landscape.noise.is_random;
        self.measure_tables(variables, rng)?;
        if self.landscape.noise.is_random && !was_random {
            // One table scatters widely, and duels depend on it.
            self.measure_tables(variables, rng)?;
        }
        self.crown_if_needed()?;
        let noise = self.landscape.noise;
        let is_rounded = noise.is_notable(self.value()) && !noise.is_random;
        if !is_rounded || !std::mem::take(&mut self.may_have_grid) {
            return Ok(());
        }
        let Some(grid) = self.find_grid(rng)? else { return Ok(()) };
        let remark =
            format!("the objective rounds its inputs to {grid}, so steps were rounded too");
        self.findings().remarks.push(remark);
        self.landscape.scales.grid = Some(grid);
        let point = self.landscape.incumbent.point().to_vec();
        let value = self.value();
        self.landscape.site(&self.all, false).move_incumbent(point.into_iter().enumerate(), value);
        self.meter.reset(&mut self.landscape.noise);
        self.measure_tables(variables, rng)
    }

    /// Has the meter measure, and checks the incumbent's value by its repeat there.
    fn measure_tables(&mut self, variables: &[usize], rng: &mut Rng) -> Result<(), Stop> {
        let evaluations = self.evaluations();
        let mut incumbent = self.landscape.incumbent.clone();
        let mut batch = Batch::default();
        let evaluate = |points: ArrayView2<'_, f64>, values: &mut Vec<f64>| {
            batch.clear();
            points.rows().into_iter().for_each(|point| batch.push_point(point.iter().copied()));
            self.calls.raw(variables, &mut incumbent, &batch, values)?;
            self.calls.refract(values);
            Ok(())
        };
        let fresh =
            self.meter.measure(variables, &mut self.landscape, evaluations, evaluate, rng)?;
        if fresh.is_finite() {
            self.check_incumbent(fresh);
            let is_notable = self.landscape.noise.is_notable(fresh);
            self.findings().noise = is_notable.then_some(self.raw_noise());
        }
        Ok(())
    }

    /// Compares the incumbent's value with a `fresh` one.
    fn check_incumbent(&mut self, fresh: f64) {
        let difference = (fresh - self.value()).abs();
        if difference <= REPEATABLE * fresh.abs() {
            return;
        }
        if difference > IMPOSSIBLE * self.landscape.noise.at(fresh) {
            // A failure became the incumbent as the only value of the run, or as the lowest.
            let lowest = self.calls.evaluator.best().map(|(_, value)| value);
            self.calls
                .failures
                .learn(lowest.filter(|_| self.value() < fresh).unwrap_or(self.value()));
            self.landscape.incumbent.set(&[], [], fresh);
        } else {
            self.landscape.noise.is_random = true;
        }
    }
}

//! A gradient from one batch of probes, with steps that balance noise against curvature (Berahas,
//! Byrd and Nocedal, 2019; Shi, Xie, Xuan and Nocedal, 2022).
//!
//! A step is given by its *rise*: its second difference, in units of the noise.

use crate::search::{Batch, Site};

/// The rise that makes the errors from noise and from curvature equal in a forward difference.
const FORWARD_RISE: f64 = 4.0;

/// Forward differences serve while the squared gradient is so many times that of the noise.
const FORWARD_SIGNAL: f64 = 1e5;

/// The rise of a central difference is so many times the cube root of that ratio, within these limits.
const CENTRAL_RISE: f64 = 10.0;
const CENTRAL_RISES: [f64; 2] = [50.0, 1e6];

/// The factor on that rise after each failure in a row. Long steps see through ripples and kinks
/// that short ones take for the slope.
const WIDENINGS: [f64; 4] = [1.0, 1e2, 1e5, 1e10];

/// A second difference below so many times the noise may be noise alone.
const VISIBLE: f64 = 5.0;

/// The steps before any curvature is known, and the longest, as shares of the region.
const FIRST_FORWARD_STEP: f64 = 1e-8;
const FIRST_CENTRAL_STEP: f64 = 1e-4;
const FIRST_NOISY_STEP: f64 = 1e-2;
const LONGEST_STEP: f64 = 0.1;

/// Central differences renew the curvatures after so many gradients, then after twice as many, and
/// so on up to the second number.
const RENEWALS: [usize; 2] = [32, 128];

/// The first gradient measures the curvature of so many variables. If their unit steps are within
/// this factor of their mean, that stands for all variables until the first renewal.
const SAMPLE: usize = 6;
const ALIKE: f64 = 4.0;

#[derive(Debug, Clone)]
pub(super) struct Differences {
    /// 0 allows forward differences. Each further level is one of the `WIDENINGS`.
    care: usize,
    /// The mean squared slope over the noise, each variable in its unit step.
    signal: f64,
    gradients: usize,
    until_renewal: usize,
    /// For each variable, the step that has a second difference of 1, or 0 if it is not known.
    pub(super) unit_steps: Vec<f64>,
    /// The variables whose last probes showed nothing, and which get central ones next.
    is_unsure: Vec<bool>,
    /// The offsets of each variable's probes. The second is 0 for a forward difference.
    offsets: Vec<[f64; 2]>,
    noise: f64,
    /// Whether the unit steps have been measured one by one.
    pub(super) has_curvatures: bool,
}

impl Differences {
    pub(super) fn new(unit_steps: Vec<f64>) -> Self {
        Self {
            care: 0,
            signal: f64::INFINITY,
            gradients: 0,
            until_renewal: 0,
            is_unsure: vec![false; unit_steps.len()],
            offsets: vec![[0.0; 2]; unit_steps.len()],
            unit_steps,
            noise: 0.0,
            has_curvatures: false,
        }
    }

    pub(super) fn take_least_care(&mut self) {
        self.care = 0;
    }

    pub(super) fn take_less_care(&mut self) {
        self.care = self.care.saturating_sub(1);
    }

    /// Tells whether there was a more careful level.
    pub(super) fn take_more_care(&mut self) -> bool {
        let was_central = self.signal < FORWARD_SIGNAL;
        let next = self.care.max(usize::from(was_central)) + 1;
        self.care = next.min(WIDENINGS.len());
        next <= WIDENINGS.len()
    }

    /// Whether the steps are longer than the noise calls for.
    pub(super) fn is_widened(&self) -> bool {
        self.care > 1
    }

    /// Adds the probes around `point`, whose values have this `noise`.
    pub(super) fn propose(
        &mut self,
        point: &[f64],
        noise: f64,
        site: &Site<'_>,
        batch: &mut Batch,
    ) {
        if self.gradients == 0 && !site.is_noisy() && point.len() > 2 * SAMPLE {
            (0..SAMPLE).for_each(|k| self.is_unsure[k * (point.len() - 1) / (SAMPLE - 1)] = true);
            self.until_renewal = RENEWALS[0];
        }
        let all_central = self.care > 0 || self.signal < FORWARD_SIGNAL || self.until_renewal == 0;
        if all_central {
            self.has_curvatures = true;
            self.until_renewal = (2 * self.gradients).clamp(RENEWALS[0], RENEWALS[1]);
        }
        self.until_renewal -= 1;
        self.gradients += 1;
        self.noise = noise;
        let rise = (CENTRAL_RISE * self.signal.cbrt()).clamp(CENTRAL_RISES[0], CENTRAL_RISES[1]);
        let central = (rise * WIDENINGS[self.care.saturating_sub(1)] * noise).sqrt();
        let forward = (FORWARD_RISE * noise).sqrt();
        for (j, &x) in point.iter().enumerate() {
            let is_central = all_central || self.is_unsure[j];
            let step = match self.unit_steps[j] {
                0.0 if site.is_noisy() => FIRST_NOISY_STEP * site.width(j),
                0.0 if is_central => FIRST_CENTRAL_STEP * site.width(j),
                0.0 => FIRST_FORWARD_STEP * site.width(j),
                unit_step => unit_step * if is_central { central } else { forward },
            };
            let step = step.min(LONGEST_STEP * site.width(j)).max(site.least_step(x));
            let places = places(x, step, is_central, site.bounds(j));
            let places = places.map(|place| if place == x { x } else { site.round(j, place) });
            for place in places.into_iter().filter(|&place| place != x) {
                batch.push_probe([(j, place)]);
            }
            self.offsets[j] = places.map(|place| place - x);
        }
    }

    /// Writes the gradient, in the given `units` of length, from the `values` of the probes and the
    /// `value` between them.
    pub(super) fn read(&mut self, value: f64, values: &[f64], units: &[f64], gradient: &mut [f64]) {
        let mut values = values.iter();
        for (j, slope) in gradient.iter_mut().enumerate() {
            // A probe that failed is left out.
            let samples = self.offsets[j].map(|offset| {
                let change = (offset != 0.0).then(|| values.next()).flatten()? - value;
                change.is_finite().then_some((offset / units[j], change))
            });
            let is_flat = samples.iter().flatten().all(|&(_, change)| change == 0.0);
            let can_grow = self.offsets[j][0].abs() < LONGEST_STEP * units[j] / 2.0;
            self.is_unsure[j] = is_flat && can_grow;
            *slope = match samples {
                [Some((a, at_a)), Some((b, at_b))] => {
                    let second_difference = 2.0 * (at_b / b - at_a / a) / (b - a) * a * a;
                    let visible = second_difference.abs().max(VISIBLE * self.noise);
                    let unit_step = a.abs() * units[j] / visible.sqrt();
                    if unit_step.is_normal() {
                        self.unit_steps[j] = unit_step;
                    }
                    (at_a / a * b - at_b / b * a) / (b - a)
                }
                [Some((a, at_a)), None] | [None, Some((a, at_a))] => at_a / a,
                [None, None] => 0.0,
            };
            if !slope.is_finite() {
                *slope = 0.0;
            }
        }
        if self.gradients == 1 && !self.has_curvatures {
            self.generalize(units);
        }
    }

    /// Gives all variables the mean curvature of the sample, and has each measured if those differ much.
    fn generalize(&mut self, units: &[f64]) {
        let known = self.unit_steps.iter().zip(units).filter(|(step, _)| **step > 0.0);
        let logarithms: Vec<f64> = known.map(|(step, unit)| (step / unit).ln()).collect();
        let mean = logarithms.iter().sum::<f64>() / logarithms.len() as f64;
        let spread = logarithms.iter().map(|one| (one - mean).abs()).fold(0.0, f64::max);
        if mean.is_nan() || spread > ALIKE.ln() {
            self.until_renewal = 0;
            return;
        }
        for (step, unit) in self.unit_steps.iter_mut().zip(units).filter(|(step, _)| **step == 0.0)
        {
            *step = mean.exp() * unit;
        }
    }

    /// Takes note of how far the `gradient` of the variables that can move stands above the noise.
    pub(super) fn rate_signal(&mut self, gradient: &[f64], units: &[f64]) {
        let slope = |j: usize| gradient[j] * (self.unit_steps[j] / units[j]);
        let squares: f64 = (0..gradient.len()).map(|j| slope(j).powi(2)).sum();
        let signal = squares / (gradient.len() as f64 * self.noise);
        self.signal = if signal.is_nan() { 0.0 } else { signal };
    }

    /// The deviation that the noise gives to the product of the gradient and a `step` in these `units`.
    pub(super) fn error_along(&self, step: &[f64], units: &[f64]) -> f64 {
        let share = |j: usize| match self.offsets[j] {
            [0.0, _] => 0.0,
            [first, second] => step[j] * units[j] / (first - second),
        };
        self.noise * (2.0 * (0..step.len()).map(|j| share(j).powi(2)).sum::<f64>()).sqrt()
    }
}

/// Where the two probes of `x` lie, with `x` itself for one that is not needed. Next to a bound, both
/// go to the other side.
fn places(x: f64, step: f64, is_central: bool, (lower, upper): (f64, f64)) -> [f64; 2] {
    let step = if x + step <= upper { step } else { -step };
    let first = (x + step).clamp(lower, upper);
    let mirrored = x - step;
    let second = if (lower..=upper).contains(&mirrored) { mirrored } else { x + 2.0 * step };
    let second = second.clamp(lower, upper);
    [first, if is_central && second != first { second } else { x }]
}

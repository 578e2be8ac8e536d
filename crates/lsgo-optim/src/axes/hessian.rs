//! A Hessian from one batch of probes, near the incumbent.

use faer::Mat;
use lsgo_core::Rng;

use crate::search::{Batch, Site};

/// As shares of the region: how far from the incumbent it is measured, which keeps it clear of kinks
/// and symmetries at a minimum; and the shortest step of its differences.
const OFFSET: f64 = 0.03;
const STEP: f64 = 3e-6;

/// The share of the region over which the curvature is taken to change by itself. Under noise, steps
/// balance that against the noise.
const BEND: f64 = 0.02;

/// A second difference is clear if it is so many times the noise.
const CLEAR_RISE: f64 = 30.0;

/// The probes of one Hessian.
#[derive(Debug, Clone)]
pub(super) struct Stencil {
    steps: Vec<f64>,
    /// Under noise it is measured forward and backward, which allows longer steps.
    sides: &'static [f64],
}

impl Stencil {
    /// Whether most variables bend clearly within the longest step.
    pub(super) fn can_see(site: &Site<'_>) -> bool {
        let rise = CLEAR_RISE * site.noise(site.value());
        let is_hidden =
            |&j: &usize| site.step(j, rise).is_some_and(|step| step > BEND * site.width(j));
        !site.is_noisy() || 2 * (0..site.dimension()).filter(is_hidden).count() < site.dimension()
    }

    /// Adds the probes to the `batch`: n(n + 3)/2 + 1 for each side.
    pub(super) fn propose(site: &Site<'_>, batch: &mut Batch, rng: &mut Rng) -> Self {
        let is_noisy = site.is_noisy();
        let noise = site.noise(site.value());
        let step = |j: usize| {
            let bend = BEND * site.width(j);
            let visible = site.step(j, noise).filter(|_| is_noisy).unwrap_or(0.0);
            (visible * bend).sqrt().max(STEP * site.width(j)).min(bend)
        };
        let mut steps: Vec<f64> = (0..site.dimension()).map(step).collect();
        let near = |(j, step): (usize, &mut f64)| {
            let (lower, upper) = site.bounds(j);
            let x = rng.normal(site.coordinate(j), OFFSET * site.width(j));
            *step = step.max(site.least_step(x));
            let x = site
                .round(j, x.min(upper - 2.0 * *step).max(lower + 2.0 * *step).clamp(lower, upper));
            *step = site.round(j, x + *step) - x;
            x
        };
        let base: Vec<f64> = steps.iter_mut().enumerate().map(near).collect();
        let sides: &[f64] = if is_noisy { &[1.0, -1.0] } else { &[1.0] };
        batch.set_base(&base);
        for side in sides {
            let moved = |j: usize, count: f64| {
                let (lower, upper) = site.bounds(j);
                (j, (base[j] + side * count * steps[j]).clamp(lower, upper))
            };
            batch.push_probe([]);
            (0..base.len()).for_each(|j| batch.push_probe([moved(j, 1.0)]));
            for i in 0..base.len() {
                (0..i).for_each(|j| batch.push_probe([moved(i, 1.0), moved(j, 1.0)]));
                batch.push_probe([moved(i, 2.0)]);
            }
        }
        Self { steps, sides }
    }

    /// The Hessian from the `values` of those probes, up to a factor, in the variables' own units.
    pub(super) fn read(&self, values: &[f64]) -> Mat<f64> {
        let n = self.steps.len();
        let longest = self.steps.iter().copied().fold(0.0, f64::max);
        let mut hessian = Mat::<f64>::zeros(n, n);
        for values in values.chunks(values.len() / self.sides.len()) {
            let neither = values[0];
            let (alone, together) = values[1..].split_at(n);
            let pairs = (0..n).flat_map(|i| (0..=i).map(move |j| (i, j)));
            for ((i, j), both) in pairs.zip(together) {
                let difference = (both - alone[j]) - (alone[i] - neither);
                let entry = difference * (longest / self.steps[i]) * (longest / self.steps[j]);
                if entry.is_finite() {
                    hessian[(i, j)] += entry;
                }
            }
        }
        let largest = hessian.norm_max().max(f64::MIN_POSITIVE);
        Mat::from_fn(n, n, |i, j| hessian[(i.max(j), i.min(j))] / largest)
    }
}

//! L-BFGS within bounds, on finite differences.

mod directions;

use lsgo_core::memory::Need;
use lsgo_core::{Rng, gain};

use super::differences::Differences;
use super::line_search::LineSearch;
use super::memory::Memory;
use crate::repair::clamp;
use crate::search::{Batch, NoiseMeter, Search, Site, Standing, Status};
use crate::sums::dot;

/// The memory holds at most so many numbers for each of its two lists: 32 MB.
const MAX_MEMORY_ENTRIES: usize = 4_000_000;

/// The function is quadratic where the trapezoid rule misses this share of the fall at most, in so
/// many steps in a row. The memory then grows into the Hessian, and is worth so many times the gains.
const QUADRATIC_MISFIT: f64 = 1e-2;
const QUADRATIC_STEPS: usize = 2;
const QUADRATIC_WORTH: f64 = 100.0;

/// An iteration has failed if it gains less than so many times the noise.
const FAILURE: f64 = 4.0;

/// If it gains less than so many times the noise for each variable, the errors of the differences
/// may be what holds it down.
const FAINT: f64 = 30.0;

/// The successes in a row after which cheaper differences are tried again.
const STREAK: usize = 12;

/// The iterations that the outlook looks back on, and how many times their gain it promises.
const RECENT: usize = 8;
const OPTIMISM: f64 = 50.0;

/// The same for a search in haste.
const RECENT_IN_HASTE: usize = 4;
const OPTIMISM_IN_HASTE: f64 = 6.0;

/// Limited-memory BFGS as a [`Search`]. An iteration is a gradient in one batch, and searches along
/// a few lines in some small ones. Variables that the gradient presses against a bound stay there.
#[derive(Debug, Clone)]
pub struct QuasiNewton {
    capacity: usize,
    point: Vec<f64>,
    value: f64,
    /// Whether it searches from a point of its own, and not from the incumbent.
    is_apart: bool,
    is_in_haste: bool,
    /// The lengths in which gradients and directions are measured.
    units: Vec<f64>,
    gradient: Vec<f64>,
    /// The last gradient's point, if the function is still the same.
    previous_point: Vec<f64>,
    previous_value: f64,
    /// The steps in a row along which the function was a parabola.
    quadratic_steps: usize,
    differences: Differences,
    memory: Memory,
    line_search: LineSearch,
    is_on_lines: bool,
    /// The recipe of each line, the one that won last, and the one that challenged it last.
    recipes: Vec<usize>,
    champion: usize,
    challenger: usize,
    iterations: usize,
    successes: usize,
    recent_gains: [f64; RECENT],
    work: [Vec<f64>; 2],
}

impl QuasiNewton {
    /// A descent from the incumbent, wherever that moves, which remembers so many `iterations`.
    pub fn new(site: &Site<'_>, iterations: usize) -> Self {
        let n = site.dimension();
        Self {
            capacity: iterations.min(MAX_MEMORY_ENTRIES / n).max(1),
            point: site.incumbent().collect(),
            value: site.value(),
            is_apart: false,
            is_in_haste: false,
            units: (0..n).map(|j| site.width(j).max(f64::MIN_POSITIVE)).collect(),
            gradient: vec![0.0; n],
            previous_point: Vec::new(),
            previous_value: f64::INFINITY,
            quadratic_steps: 0,
            differences: Differences::new(
                (0..n).map(|j| site.step(j, 1.0).unwrap_or(0.0)).collect(),
            ),
            memory: Memory::default(),
            line_search: LineSearch::default(),
            is_on_lines: false,
            recipes: Vec::new(),
            champion: 0,
            challenger: 0,
            iterations: 0,
            successes: 0,
            recent_gains: [f64::INFINITY; RECENT],
            work: [vec![0.0; n], vec![0.0; n]],
        }
    }

    /// What one holds at least after so many `evaluations` on so many `variables`, with the meter of
    /// its noise. Its pairs come on top, as far as it needs them.
    pub fn memory_need(variables: usize, evaluations: u64) -> Need {
        /// The point, its units, the gradient, two for work, and three for the differences.
        const VECTORS: usize = 8;
        /// A probe as it is proposed and as it is evaluated, and its value.
        const VECTORS_OF_GRADIENT: usize = 7;
        /// The calls after which the first gradient has begun, at the latest.
        const OPENING: u64 = 30;
        if evaluations < OPENING {
            return Need::NONE;
        }
        Need::matrix(VECTORS + VECTORS_OF_GRADIENT, variables) + NoiseMeter::memory_need(variables)
    }

    /// Starts from a `point` of its own, and follows the incumbent once it has become that.
    #[must_use]
    pub fn starting_at(self, point: Vec<f64>) -> Self {
        let differences = Differences::new(vec![0.0; point.len()]);
        Self { point, is_apart: true, differences, ..self }
    }

    /// Promises less in its [`standing`](Search::standing), so that it is given up sooner.
    #[doc(hidden)]
    #[must_use]
    pub fn in_haste(self) -> Self {
        Self { is_in_haste: true, ..self }
    }

    /// Whether the value of the point must be found anew with each gradient.
    fn needs_value(&self, site: &Site<'_>) -> bool {
        self.is_apart || site.noise_level().is_random
    }

    fn is_held(&self, j: usize, site: &Site<'_>) -> bool {
        let (lower, upper) = site.bounds(j);
        (self.point[j] == lower && self.gradient[j] >= 0.0)
            || (self.point[j] == upper && self.gradient[j] <= 0.0)
    }

    fn propose_gradient(&mut self, site: &Site<'_>, batch: &mut Batch) {
        if site.is_disturbed() {
            self.previous_point.clear();
        }
        // Other sites may have added a constant.
        if !self.is_apart && site.incumbent().eq(self.point.iter().copied()) {
            self.previous_value += site.value() - self.value;
        }
        if self.is_apart {
            batch.set_base(&self.point);
        } else {
            self.point.iter_mut().zip(site.incumbent()).for_each(|(own, x)| *own = x);
            self.value = site.value();
        }
        if self.needs_value(site) {
            batch.push_probe([]);
        }
        let noise = site.noise(if self.value.is_finite() { self.value } else { 1.0 });
        self.differences.propose(&self.point, noise, site, batch);
    }

    fn read_gradient(&mut self, site: &mut Site<'_>, mut values: &[f64]) {
        if self.needs_value(site) {
            let fresh = values.split_off_first().copied().unwrap_or(f64::INFINITY);
            if self.is_apart || fresh.is_finite() {
                self.value = fresh;
            }
        }
        std::mem::swap(&mut self.gradient, &mut self.work[1]);
        self.differences.read(self.value, values, &self.units, &mut self.gradient);
        if !self.previous_point.is_empty() {
            self.remember(site);
        }
        self.previous_point.clone_from(&self.point);
        self.previous_value = self.value;
        if !self.is_apart {
            for (j, &step) in self.differences.unit_steps.iter().enumerate() {
                site.set_unit_step(j, step);
            }
        }
    }

    /// Makes a pair of the way from the previous point, whose gradient is in the second work list.
    fn remember(&mut self, site: &Site<'_>) {
        let [mut step, mut change] = std::mem::take(&mut self.work);
        for j in 0..step.len() {
            step[j] = (self.point[j] - self.previous_point[j]) / self.units[j];
            let has_stayed = step[j] == 0.0 && self.is_held(j, site);
            change[j] = if has_stayed { 0.0 } else { self.gradient[j] - change[j] };
        }
        // The trapezoid rule is exact for a quadratic.
        let fall = self.previous_value - self.value;
        let misfit = (fall + dot(&step, &self.gradient) - dot(&step, &change) / 2.0).abs() / fall;
        let is_quadratic = (0.0..QUADRATIC_MISFIT).contains(&misfit);
        self.quadratic_steps = if is_quadratic { self.quadratic_steps + 1 } else { 0 };
        let error = self.differences.error_along(&step, &self.units);
        self.memory.push(&step, &change, error, self.capacity);
        self.work = [step, change];
    }

    /// The point at `length` along a `direction`.
    fn walk(&self, direction: &[f64], length: f64, site: &Site<'_>) -> impl Iterator<Item = f64> {
        (0..self.point.len()).map(move |j| {
            let (lower, upper) = site.bounds(j);
            clamp(self.point[j] + length * direction[j] * self.units[j], lower, upper)
        })
    }

    /// Moves to the lowest point of all lines, and ends the iteration.
    fn advance(&mut self, site: &Site<'_>) -> Status {
        let before = self.value;
        if let Some((line, (length, value))) = self.line_search.lowest() {
            let mut point = std::mem::take(&mut self.work[0]);
            point.clear();
            let walk = self.walk(&self.line_search.lines()[line].direction, length, site);
            point.extend(walk.enumerate().map(|(j, x)| site.round(j, x)));
            self.work[0] = std::mem::replace(&mut self.point, point);
            self.value = value;
            self.champion = self.recipes[line];
            self.is_apart &= value > site.value();
        }
        self.is_on_lines = false;
        self.judge(gain(before, self.value), site.noise(self.value))
    }

    /// Adapts the care of the differences to the `gain` of an iteration.
    fn judge(&mut self, gain: f64, noise: f64) -> Status {
        self.recent_gains.rotate_right(1);
        self.recent_gains[0] = gain;
        if gain > FAILURE * noise {
            self.successes += 1;
            if self.successes.is_multiple_of(STREAK) {
                self.differences.take_less_care();
            }
            if gain < FAINT * self.point.len() as f64 * noise && !self.differences.is_widened() {
                self.differences.take_more_care();
            }
            return Status::Ready;
        }
        self.successes = 0;
        self.previous_point.clear();
        let can_go_on = self.differences.take_more_care() && self.value.is_finite();
        if self.differences.is_widened() {
            self.memory.clear();
        }
        if can_go_on {
            return Status::Ready;
        }
        self.differences.take_least_care();
        Status::Converged
    }
}

impl Search for QuasiNewton {
    fn ask(&mut self, site: &Site<'_>, batch: &mut Batch, _: &mut Rng) {
        if !self.is_on_lines {
            return self.propose_gradient(site, batch);
        }
        for line in self.line_search.lines() {
            for &length in &line.next {
                batch.push_point(self.walk(&line.direction, length, site));
            }
        }
    }

    fn tell(&mut self, site: &mut Site<'_>, values: &[f64], _: &mut Rng) -> Status {
        self.is_on_lines = if self.is_on_lines {
            self.line_search.record(values, self.point.len(), site.noise(self.value))
        } else {
            self.read_gradient(site, values);
            self.aim(site);
            !self.line_search.lines().is_empty()
        };
        if self.is_on_lines { Status::Busy } else { self.advance(site) }
    }

    fn worth(&self) -> f64 {
        if self.quadratic_steps >= QUADRATIC_STEPS { QUADRATIC_WORTH } else { 1.0 }
    }

    fn standing(&self) -> Option<Standing> {
        let (recent, optimism) = if self.is_in_haste {
            (RECENT_IN_HASTE, OPTIMISM_IN_HASTE)
        } else {
            (RECENT, OPTIMISM)
        };
        Some(Standing::new(self.value, optimism * self.recent_gains[..recent].iter().sum::<f64>()))
    }
}

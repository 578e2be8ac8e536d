//! L-BFGS in a box.

use lsgo_core::{Optimizer, Rng, Stop, Subspace, gain};

use super::differences::Differences;
use super::line_search::{Line, LineSearch};
use super::memory::{Memory, SHORT};
use crate::Descent;
use crate::descent::{first_point, round_off};
use crate::sums::dot;

/// The memory holds at most so many numbers for each of its two lists: 32 MB.
const MAX_MEMORY_ENTRIES: usize = 4_000_000;

/// Each iteration tries the directions from so many of the latest pairs. A long memory is far better
/// where the curvature stays, and a short one where it changes.
const DEPTHS: [usize; 3] = [usize::MAX, 4 * SHORT, SHORT];

/// The longest step that is tried at first, as a share of the box.
const LONGEST_STEP: f64 = 0.4;

/// The successes in a row after which cheaper differences are tried again.
const STREAK: usize = 12;

/// The iterations that the outlook looks back on, and how many times their gain it promises.
const RECENT: usize = 8;
const OPTIMISM: f64 = 50.0;

/// Limited-memory BFGS on finite differences. A generation is one iteration: a gradient in one
/// batch, and searches along up to three lines in a few small ones.
///
/// Variables that the gradient presses against a bound stay there. The memory outlasts a phase. When
/// a line search fails, the differences become central and then longer; after that the search
/// restarts from a random point.
#[derive(Debug, Clone)]
pub struct Lbfgs {
    memory: usize,
    point: Vec<f64>,
    value: f64,
    /// Whether it searches from a point of its own, and not from the context.
    is_apart: bool,
    first_step: f64,
    gradient: Vec<f64>,
    /// The last step and the gradient before it, until the new gradient is known.
    step: Vec<f64>,
    has_stepped: bool,
    successes: usize,
    recent_gains: [f64; RECENT],
    has_converged: bool,
    pairs: Memory,
    differences: Differences,
    lines: [Line; DEPTHS.len()],
    search: LineSearch,
    work: Vec<f64>,
}

impl Default for Lbfgs {
    /// A memory of 100 iterations.
    fn default() -> Self {
        Self {
            memory: 100,
            point: Vec::new(),
            value: f64::INFINITY,
            is_apart: false,
            first_step: 0.05,
            gradient: Vec::new(),
            step: Vec::new(),
            has_stepped: false,
            successes: 0,
            recent_gains: [f64::INFINITY; RECENT],
            has_converged: false,
            pairs: Memory::default(),
            differences: Differences::default(),
            lines: Default::default(),
            search: LineSearch::default(),
            work: Vec::new(),
        }
    }
}

lsgo_core::settings!(Lbfgs {
    /// The iterations that are remembered. Fewer are where that would take more than 64 MB.
    with_memory(memory: usize) in 1..;
});

impl Lbfgs {
    /// Lets a search that has converged go on from the context, with what it has learned.
    #[doc(hidden)]
    pub fn wake(&mut self) {
        (self.has_converged, self.has_stepped, self.is_apart) = (false, false, false);
        self.differences.reset();
    }

    fn is_held(&self, j: usize, space: &Subspace<'_>) -> bool {
        let (x, slope) = (self.point[j], self.gradient[j]);
        (x == space.bounds().lower()[j] && slope >= 0.0)
            || (x == space.bounds().upper()[j] && slope <= 0.0)
    }

    fn update_gradient(&mut self, space: &mut Subspace<'_>) -> Result<(), Stop> {
        std::mem::swap(&mut self.gradient, &mut self.work);
        self.differences.measure(
            (&self.point, self.value),
            self.pairs.curvature,
            &mut self.gradient,
            space,
        )?;
        if std::mem::take(&mut self.has_stepped) {
            for j in 0..self.point.len() {
                let has_stayed = self.step[j] == 0.0 && self.is_held(j, space);
                self.work[j] = if has_stayed { 0.0 } else { self.gradient[j] - self.work[j] };
            }
            let capacity = self.memory.min(MAX_MEMORY_ENTRIES / self.point.len()).max(1);
            self.pairs.push(&self.step, &self.work, capacity);
        }
        Ok(())
    }

    /// Sets the direction of a line by the latest `depth` pairs, and tells whether it leads downhill.
    fn aim(&mut self, line: usize, depth: usize, space: &Subspace<'_>) -> bool {
        let mut direction = std::mem::take(&mut self.lines[line].direction);
        direction.clear();
        direction.extend(
            (0..self.point.len())
                .map(|j| if self.is_held(j, space) { 0.0 } else { -self.gradient[j] }),
        );
        self.pairs.apply(&mut direction, depth);
        (0..direction.len()).filter(|&j| self.is_held(j, space)).for_each(|j| direction[j] = 0.0);
        let longest = direction.iter().fold(0.0, |longest: f64, entry| longest.max(entry.abs()));
        let wanted = if self.pairs.curvature.is_none() {
            self.first_step
        } else {
            longest.min(LONGEST_STEP)
        };
        direction.iter_mut().for_each(|entry| *entry *= wanted / longest);
        let is_downhill = dot(&direction, &self.gradient) < 0.0;
        self.lines[line].direction = direction;
        is_downhill
    }

    fn advance(&mut self, space: &mut Subspace<'_>) -> Result<(), Stop> {
        let (mut count, useful) = (0, self.pairs.len().min(self.point.len()));
        for depth in DEPTHS.into_iter().filter(|&depth| depth == usize::MAX || 2 * depth <= useful)
        {
            count += usize::from(self.aim(count, depth, space));
        }
        let found = self.search.run((&self.point, self.value), &mut self.lines[..count], space)?;
        let Some((line, (length, value))) = found else { return Ok(()) };
        self.work.resize(self.point.len(), 0.0);
        self.lines[line].walk(&mut self.work, &self.point, length, space);
        let (lower, upper) = (space.bounds().lower(), space.bounds().upper());
        self.step.clear();
        self.step.extend(
            (0..self.point.len()).map(|j| (self.work[j] - self.point[j]) / (upper[j] - lower[j])),
        );
        std::mem::swap(&mut self.point, &mut self.work);
        (self.value, self.has_stepped) = (value, true);
        Ok(())
    }

    fn record(&mut self, gain: f64) {
        self.recent_gains.rotate_right(1);
        self.recent_gains[0] = gain;
        if gain > 4.0 * round_off(self.value) {
            self.successes += 1;
            if self.successes.is_multiple_of(STREAK) {
                self.differences.take_less_care();
            }
            return self.differences.heed(gain, self.value);
        }
        (self.successes, self.has_stepped) = (0, false);
        self.has_converged = !self.differences.take_more_care();
        if self.differences.is_coarse() {
            self.pairs.clear();
        }
    }

    /// Takes up the context, or finds the value of its own point in it.
    fn locate(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        let has_value = space.context().value() < f64::INFINITY;
        if self.point.len() != space.dimension() {
            self.start_at(&first_point(space, rng), Self::default().first_step);
            self.is_apart = !has_value;
        }
        let is_at_context = space.incumbent().eq(self.point.iter().copied());
        self.is_apart &= !(is_at_context && has_value);
        if self.is_apart {
            crate::repair::clip(&mut self.point, space.bounds());
            self.value = space.evaluate_one(&self.point)?;
        } else {
            self.has_stepped &= is_at_context;
            self.point.iter_mut().zip(space.incumbent()).for_each(|(own, x)| *own = x);
            self.value = space.context().value();
        }
        Ok(())
    }
}

impl Optimizer for Lbfgs {
    fn begin_phase(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        // The last gradient is of another function, unless the context stands where it was left.
        self.has_stepped &= space.context().value() == self.value;
        self.locate(space, rng)
    }

    fn step(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        if self.has_converged || self.value == f64::INFINITY {
            let point = rng.points(1, space.bounds());
            self.start_at(&point.row(0).to_vec(), Self::default().first_step);
            self.value = space.evaluate_one(&self.point)?;
            return Ok(());
        }
        let (before, evaluations) = (self.value, space.evaluations());
        self.update_gradient(space)?;
        self.advance(space)?;
        if space.evaluations() == evaluations {
            // The box is too narrow for any probe, but a generation must cost something.
            space.evaluate_one(&self.point)?;
        }
        self.record(gain(before, self.value));
        Ok(())
    }
}

impl Descent for Lbfgs {
    fn start_at(&mut self, point: &[f64], step: f64) {
        *self = Self {
            memory: self.memory,
            point: point.to_vec(),
            is_apart: true,
            first_step: step,
            ..Self::default()
        };
    }

    fn resume(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        self.locate(space, rng)
    }

    fn value(&self) -> f64 {
        self.value
    }

    fn outlook(&self) -> f64 {
        OPTIMISM * self.recent_gains.iter().sum::<f64>()
    }

    fn has_converged(&self) -> bool {
        self.has_converged || (self.value == f64::INFINITY && !self.point.is_empty())
    }
}

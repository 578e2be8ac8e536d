//! Local search along many axes at once.

use lsgo_core::{Optimizer, Probes, Rng, Stop, Subspace};

use super::combine::Moves;
use crate::descent::{ensure_value, least_step, round_off};
use crate::parabola::{Sample, vertex};

/// The first and the longest step, as shares of the box.
const FIRST_STEP: f64 = 0.1;
const LONGEST_STEP: f64 = 0.4;

/// How many steps away the vertex of a parabola is trusted.
const REACH: f64 = 8.0;

/// One sweep in so many takes all variables, and the others that share of the most promising.
const FOCUS: usize = 4;

/// Each variable is tried one step to either side, and then at the vertex of the parabola through
/// those values. A generation does this for a batch of variables, and makes their moves together.
///
/// Steps adapt by variable, and the variables that promise most get their turn more often.
#[derive(Debug, Clone)]
pub struct CoordinateSearch {
    batch: usize,
    steps: Vec<f64>,
    promises: Vec<f64>,
    /// The variables that are still to come in this sweep.
    queue: Vec<usize>,
    sweeps: usize,
    trials: Vec<(usize, [Sample; 4])>,
    probes: Probes,
    values: Vec<f64>,
    moves: Moves,
}

impl Default for CoordinateSearch {
    /// 32 variables at a time.
    fn default() -> Self {
        Self {
            batch: 32,
            steps: Vec::new(),
            promises: Vec::new(),
            queue: Vec::new(),
            sweeps: 0,
            trials: Vec::new(),
            probes: Probes::new(),
            values: Vec::new(),
            moves: Moves::default(),
        }
    }
}

lsgo_core::settings!(CoordinateSearch {
    /// The variables in a generation.
    with_batch(batch: usize) in 1..;
});

fn range(space: &Subspace<'_>, j: usize) -> (f64, f64) {
    (space.bounds().lower()[j], space.bounds().upper()[j])
}

impl CoordinateSearch {
    fn plan_sweep(&mut self, rng: &mut Rng) {
        let all = self.steps.len();
        self.queue.extend(0..all);
        let count =
            if self.sweeps.is_multiple_of(FOCUS) { all } else { (all / FOCUS).max(self.batch) };
        if count < all {
            self.queue.select_nth_unstable_by(count, |&a, &b| {
                self.promises[b].total_cmp(&self.promises[a])
            });
            self.queue.truncate(count);
        }
        rng.shuffle(&mut self.queue);
        self.sweeps += 1;
    }

    /// At a bound, both probes go to the same side.
    fn probe_sides(&mut self, space: &mut Subspace<'_>) -> Result<(), Stop> {
        self.trials.clear();
        self.probes.clear();
        for j in self.queue.drain(self.queue.len().saturating_sub(self.batch)..) {
            let (variable, (lower, upper), step) =
                (space.variables()[j], range(space, j), self.steps[j]);
            let here = (space.context().point()[variable], space.context().value());
            let sides = [-step, step].map(|step| match (here.0 + step).clamp(lower, upper) {
                side if side == here.0 => (here.0 - 2.0 * step).clamp(lower, upper),
                side => side,
            });
            sides.iter().for_each(|&side| self.probes.push([(variable, side)]));
            self.trials.push((j, [(sides[0], 0.0), here, (sides[1], 0.0), here]));
        }
        space.evaluate_probes(None, &self.probes, &mut self.values)?;
        for ((_, samples), &[first, second]) in
            self.trials.iter_mut().zip(self.values.as_chunks().0)
        {
            (samples[0].1, samples[2].1) = (first, second);
        }
        Ok(())
    }

    fn probe_vertices(&mut self, space: &mut Subspace<'_>) -> Result<(), Stop> {
        self.probes.clear();
        for (j, [first, here, second, next]) in &mut self.trials {
            let ((lower, upper), reach) = (range(space, *j), REACH * self.steps[*j]);
            let downhill = if first.1 < second.1 { *first } else { *second };
            let onward = (downhill.1 < here.1).then_some(here.0 + 3.0 * (downhill.0 - here.0));
            let target = vertex([*first, *here, *second])
                .map(|vertex| vertex.0)
                .or(onward)
                .unwrap_or(here.0);
            let target = target.clamp(here.0 - reach, here.0 + reach).clamp(lower, upper);
            if [first.0, here.0, second.0].iter().all(|&known| known != target) {
                next.0 = target;
                self.probes.push([(space.variables()[*j], target)]);
            }
        }
        space.evaluate_probes(None, &self.probes, &mut self.values)?;
        let probed = self.trials.iter_mut().filter(|(_, samples)| samples[3].0 != samples[1].0);
        probed.zip(&self.values).for_each(|((_, samples), &value)| samples[3].1 = value);
        Ok(())
    }

    fn adapt(&mut self, j: usize, samples: [Sample; 4], space: &Subspace<'_>, rng: &mut Rng) {
        let (here, (lower, upper), step) = (samples[1], range(space, j), self.steps[j]);
        let best =
            samples.into_iter().fold(here, |best, next| if next.1 < best.1 { next } else { best });
        let rise = samples[0].1.max(samples[2].1) - here.1;
        let noise = 4.0 * round_off(here.1);
        let step = if here.1 - best.1 > noise {
            (0.7 * (best.0 - here.0).abs()).max(0.05 * step)
        } else if rise <= noise {
            // The step was too short to see anything.
            (4.0 + 12.0 * rng.uniform()) * step
        } else {
            0.2 * step
        };
        self.steps[j] = step.min(LONGEST_STEP * (upper - lower)).max(least_step(best.0) / 2.0);
        // What lies hidden between the probes is less than their rise.
        self.promises[j] = (here.1 - best.1).max(1e-3 * rise.min(f64::MAX));
        self.moves.offer(j, best, space);
    }
}

impl Optimizer for CoordinateSearch {
    fn begin_phase(&mut self, space: &mut Subspace<'_>, _: &mut Rng) -> Result<(), Stop> {
        if self.steps.len() != space.dimension() {
            self.steps = (0..space.dimension())
                .map(|j| range(space, j))
                .map(|(lower, upper)| FIRST_STEP * (upper - lower))
                .collect();
            self.promises = vec![0.0; space.dimension()];
            (self.queue, self.sweeps) = (Vec::new(), 0);
        }
        Ok(())
    }

    fn step(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        if !ensure_value(space, rng)? {
            return Ok(());
        }
        if self.queue.is_empty() {
            self.plan_sweep(rng);
        }
        self.probe_sides(space)?;
        self.probe_vertices(space)?;
        for index in 0..self.trials.len() {
            let (j, samples) = self.trials[index];
            self.adapt(j, samples, space, rng);
        }
        self.moves.make(space)
    }
}

//! Local search along many axes at once.

use lsgo_core::{Optimizer, Rng, Stop, Subspace};

use super::combine::Moves;
use crate::parabola::{Sample, vertex};
use crate::search::{Batch, Search, Site, Solo, Status};

/// The first and the longest step, as shares of the region.
const FIRST_STEP: f64 = 0.1;
const LONGEST_STEP: f64 = 0.4;

/// How many steps away the vertex of a parabola is trusted, and how many are taken without one.
const REACH: f64 = 8.0;
const ONWARD: f64 = 3.0;

/// One sweep in so many takes all variables, and the others that share of the most promising.
const FOCUS: usize = 4;

/// A change below so many times the noise may be noise alone.
const VISIBLE: f64 = 4.0;

/// A step is long enough to rise by a random multiple of the noise between these. The parabola then
/// places a vertex far more closely than a call there could confirm.
const RISES: [f64; 2] = [20.0, 500.0];

/// After a gain, the next step is this share of the move, but at least that of the last step.
const AFTER_GAIN: [f64; 2] = [0.7, 0.05];

/// The factor on a step that found nothing lower, and its range for one that saw nothing.
const SHRINKAGE: f64 = 0.2;
const GROWTH: [f64; 2] = [4.0, 16.0];

/// The share of their rise that may lie hidden between two probes.
const HIDDEN: f64 = 1e-3;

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
    round: Round,
    trials: Vec<Trial>,
    moves: Moves,
    solo: Option<Box<Solo>>,
}

#[derive(Debug, Clone, Copy)]
enum Round {
    Sides,
    Vertices,
    Moves,
}

/// What is known along one axis.
#[derive(Debug, Clone, Copy)]
struct Trial {
    variable: usize,
    here: Sample,
    sides: [Sample; 2],
    /// Where the samples point to, with the value there: by the parabola, or by a call.
    target: Sample,
    needs_call: bool,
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
            round: Round::Sides,
            trials: Vec::new(),
            moves: Moves::default(),
            solo: None,
        }
    }
}

lsgo_core::settings!(CoordinateSearch {
    /// The variables in a generation.
    with_batch(batch: usize) in 1..;
});

impl Trial {
    /// At a bound, both probes go to the same side.
    fn new(variable: usize, step: f64, site: &Site<'_>) -> Self {
        let (lower, upper) = site.bounds(variable);
        let here = (site.coordinate(variable), site.value());
        let side = |step: f64| match (here.0 + step).clamp(lower, upper) {
            side if side == here.0 => (here.0 - 2.0 * step).clamp(lower, upper),
            side => side,
        };
        let sides = [-step, step].map(|step| (site.round(variable, side(step)), 0.0));
        Self { variable, here, sides, target: here, needs_call: false }
    }

    fn rise(&self) -> f64 {
        self.sides[0].1.max(self.sides[1].1) - self.here.1
    }

    /// Sets the target from the sides, which lie a `step` away.
    fn aim(&mut self, step: f64, noise: f64, (lower, upper): (f64, f64)) {
        let Self { here, sides: [first, second], .. } = *self;
        let vertex = vertex([first, here, second]);
        if let Some(vertex) = vertex.filter(|vertex| here.1 - vertex.1 < VISIBLE * noise) {
            // A call could not confirm so small a gain.
            let is_sloped = (first.1 - second.1).abs() > VISIBLE * noise;
            let is_short = self.rise() < VISIBLE * RISES[1] * noise;
            if is_sloped && is_short && (lower..=upper).contains(&vertex.0) {
                self.target = vertex;
            }
            return;
        }
        let downhill = if first.1 < second.1 { first } else { second };
        let onward = (downhill.1 < here.1).then_some(here.0 + ONWARD * (downhill.0 - here.0));
        let place = vertex.map(|vertex| vertex.0).or(onward).unwrap_or(here.0);
        let place = place.clamp(here.0 - REACH * step, here.0 + REACH * step).clamp(lower, upper);
        self.needs_call = [first.0, here.0, second.0].iter().all(|&known| known != place);
        if self.needs_call {
            self.target.0 = place;
        }
    }

    fn best(&self) -> Sample {
        let lower = |best: Sample, next: Sample| if next.1 < best.1 { next } else { best };
        [self.target, self.sides[0], self.sides[1]].into_iter().fold(self.here, lower)
    }

    fn next_step(&self, step: f64, noise: f64, rng: &mut Rng) -> f64 {
        let (place, value) = self.best();
        let has_gained = self.here.1 - value > VISIBLE * noise;
        let rise = self.rise().max(self.here.1 - value);
        if rise <= VISIBLE * noise {
            return (GROWTH[0] + (GROWTH[1] - GROWTH[0]) * rng.uniform()) * step;
        }
        let wanted = if has_gained {
            (AFTER_GAIN[0] * (place - self.here.0).abs()).max(AFTER_GAIN[1] * step)
        } else {
            SHRINKAGE * step
        };
        let least_rise = noise * (RISES[0] + (RISES[1] - RISES[0]) * rng.uniform().powi(3));
        wanted.max(step * (least_rise / rise).sqrt())
    }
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

    fn propose_sides(&mut self, site: &Site<'_>, batch: &mut Batch, rng: &mut Rng) {
        if self.steps.len() != site.dimension() {
            self.steps = (0..site.dimension()).map(|j| FIRST_STEP * site.width(j)).collect();
            self.promises = vec![0.0; site.dimension()];
            self.queue.clear();
            self.sweeps = 0;
        }
        if self.queue.is_empty() {
            self.plan_sweep(rng);
        }
        self.trials.clear();
        for j in self.queue.drain(self.queue.len().saturating_sub(self.batch)..) {
            let trial = Trial::new(j, self.steps[j], site);
            trial.sides.iter().for_each(|&(side, _)| batch.push_probe([(j, side)]));
            self.trials.push(trial);
        }
    }

    fn adapt(&mut self, noise: f64, site: &Site<'_>, rng: &mut Rng) {
        for trial in &self.trials {
            let j = trial.variable;
            let (place, value) = trial.best();
            let gain = trial.here.1 - value;
            let step = trial.next_step(self.steps[j], noise, rng);
            self.steps[j] = step.min(LONGEST_STEP * site.width(j)).max(site.least_step(place));
            self.promises[j] = gain.max(HIDDEN * trial.rise().min(f64::MAX));
            let is_luck = site.noise_level().is_random && trial.rise().max(gain) <= VISIBLE * noise;
            if !is_luck {
                self.moves.offer(j, place, gain);
            }
        }
    }
}

impl Search for CoordinateSearch {
    fn ask(&mut self, site: &Site<'_>, batch: &mut Batch, rng: &mut Rng) {
        match self.round {
            Round::Sides => self.propose_sides(site, batch, rng),
            Round::Vertices => {
                for trial in self.trials.iter().filter(|trial| trial.needs_call) {
                    batch.push_probe([(trial.variable, trial.target.0)]);
                }
            }
            Round::Moves => self.moves.propose(batch),
        }
    }

    fn tell(&mut self, site: &mut Site<'_>, values: &[f64], rng: &mut Rng) -> Status {
        let noise = site.noise(site.value());
        match self.round {
            Round::Sides => {
                for (trial, &[first, second]) in self.trials.iter_mut().zip(values.as_chunks().0) {
                    trial.sides[0].1 = first;
                    trial.sides[1].1 = second;
                    trial.aim(self.steps[trial.variable], noise, site.bounds(trial.variable));
                }
                self.round = Round::Vertices;
            }
            Round::Vertices => {
                let called = self.trials.iter_mut().filter(|trial| trial.needs_call);
                called.zip(values).for_each(|(trial, &value)| trial.target.1 = value);
                self.adapt(noise, site, rng);
                self.round = Round::Moves;
            }
            Round::Moves if self.moves.needs_more(site, values) => {}
            Round::Moves => {
                self.round = Round::Sides;
                return Status::Ready;
            }
        }
        Status::Busy
    }
}

impl Optimizer for CoordinateSearch {
    fn begin_phase(&mut self, space: &mut Subspace<'_>, _: &mut Rng) -> Result<(), Stop> {
        self.solo.take_if(|solo| !solo.enter(space));
        Ok(())
    }

    fn step(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        Solo::step(self, |search| &mut search.solo, space, rng)
    }
}

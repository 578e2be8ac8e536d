//! One step for each variable, and the difference tests that are made of these steps.

use lsgo_core::{Rng, Stop};
use lsgo_optim::Batch;

use crate::auto::objective::{Objective, Pair, fit};

/// The range of first steps, as shares of the region. Unequal steps keep interactions from cancelling.
const FIRST_STEPS: [f64; 2] = [0.04, 0.12];

/// Noise often grows with the value's magnitude, as round-off does. So heavy steps are shortened until
/// their effect is so many times that magnitude, but no less than so many times the noise.
const AIM: f64 = 2.0;
const LEAST_AIM: f64 = 200.0;

/// That is done to effects above so many times the aim, where the noise is round-off and where it is
/// more, in at most so many rounds.
const TOLERANCES: [f64; 2] = [500.0, 3.0];
const ROUNDS: usize = 3;

/// A test is blurred if its floor is above this share of the aim.
const BLURRED: f64 = 0.1;

/// Effects grow at least with the square of the step, but may grow much faster. So a step shrinks by
/// no more than this at once.
const LEAST_FACTOR: f64 = 1e-3;

/// A mixed difference means nothing below so many times its noise: for rounding, which varies from
/// one value to the next, and for random noise. Nor does it below this share of the
/// largest value in it, which covers the round-off of a long sum.
const VISIBLE: [f64; 2] = [20.0, 6.0];
const ROUND_OFF: f64 = 2e-14;

/// An interaction below this share of the effects is ignored: inside the objective, far larger
/// numbers than its value may have been rounded.
const WEAKEST: f64 = 1e-9;

/// Nor does one count below so many times the lens's misfit.
const MISFITS: f64 = 30.0;

/// The pairs of variables that a lens is fitted to.
const PAIRS: usize = 24;

/// The most changed coordinates in one batch.
const MAX_BATCH_ENTRIES: usize = 1 << 20;

/// The values with neither, one, the other and both of two sets of variables moved, summed up.
#[derive(Clone, Copy)]
pub(super) struct Test {
    difference: f64,
    /// The smaller of the two sets' effects.
    pub(super) effect: f64,
    /// The noise of the difference.
    pub(super) floor: f64,
    weakest: f64,
    /// Whether so much was moved that the noise hides even a strong interaction.
    pub(super) is_blurred: bool,
}

impl Test {
    pub(super) fn is_conclusive(self) -> bool {
        self.difference.is_finite()
    }

    /// A test that met a hole in the objective cannot rule an interaction out.
    pub(super) fn interacts(self) -> bool {
        !self.is_conclusive() || self.difference > self.floor.max(self.weakest * self.effect)
    }
}

/// The change of a `raw` value that means nothing in a mixed difference, through the lens.
fn floor(raw: f64, objective: &Objective<'_, '_>) -> f64 {
    let lens = &objective.calls.lens;
    let noise = &objective.landscape.noise;
    let value = lens.apply(raw);
    let round_off = ROUND_OFF * value.abs().max(raw.abs() * lens.slope_at(raw));
    round_off.max(VISIBLE[usize::from(noise.is_random)] * noise.at(value))
}

/// All values here are raw: they have not been through the lens.
pub(super) struct Steps {
    base: Vec<f64>,
    value: f64,
    /// The point with every variable moved, and the value with each one moved alone.
    moved: Vec<f64>,
    alone: Vec<f64>,
    /// The effect of each variable's first step.
    pub(super) weights: Vec<f64>,
    weakest: f64,
    /// The effect that steps are shortened to.
    aim: f64,
    batch: Batch,
}

impl Steps {
    /// Steps from the incumbent.
    pub(super) fn new(objective: &mut Objective<'_, '_>, rng: &mut Rng) -> Result<Self, Stop> {
        let base = objective.landscape.incumbent.point().to_vec();
        let first_step = |(variable, &x): (usize, &f64)| {
            let (lower, upper) = objective.landscape.scales.region(variable);
            let share = FIRST_STEPS[0] + rng.uniform() * (FIRST_STEPS[1] - FIRST_STEPS[0]);
            let length = share * (upper - lower);
            let goes_up = x - length < lower || (x + length <= upper && rng.chance(0.5));
            (if goes_up { x + length } else { x - length }).clamp(lower, upper)
        };
        let mut steps = Self {
            moved: base.iter().enumerate().map(first_step).collect(),
            base,
            value: 0.0,
            alone: Vec::new(),
            weights: Vec::new(),
            weakest: WEAKEST,
            aim: 0.0,
            batch: Batch::default(),
        };
        let free = objective.bounds().free_variables();
        let sets = [&[][..]].into_iter().chain(free.chunks(1));
        let values = steps.values(false, sets.map(|set| [set, &[]]), objective)?;
        // The incumbent has had a value, even if this call has failed.
        let known = objective.calls.lens.undo(objective.value());
        steps.value = if values[0].is_finite() { values[0] } else { known };
        steps.alone = vec![steps.value; steps.base.len()];
        free.iter().zip(&values[1..]).for_each(|(&variable, &value)| steps.alone[variable] = value);
        steps.weights = (0..steps.base.len()).map(|j| steps.effect(j, objective)).collect();
        steps.shorten(objective)?;
        Ok(steps)
    }

    fn effect(&self, variable: usize, objective: &Objective<'_, '_>) -> f64 {
        let lens = &objective.calls.lens;
        (lens.apply(self.alone[variable]) - lens.apply(self.value)).abs()
    }

    /// Shortens the steps of heavy variables until their effects no longer drown those of the light.
    fn shorten(&mut self, objective: &mut Objective<'_, '_>) -> Result<(), Stop> {
        let mut heavy = objective.bounds().free_variables();
        let effects = heavy.iter().map(|&variable| self.effect(variable, objective));
        let lightest = effects.filter(|&effect| effect > 0.0).fold(f64::MAX, f64::min);
        let value = objective.value();
        let is_noisy = objective.landscape.noise.is_notable(value);
        // Where that hides nothing, no step is shortened below the lightest. Far below, inner round-off shows.
        let magnitude = value.abs().max(if is_noisy { WEAKEST * lightest } else { lightest });
        self.aim = (AIM * magnitude).max(LEAST_AIM * objective.noise());
        let limit = TOLERANCES[usize::from(is_noisy)] * self.aim;
        for _ in 0..ROUNDS {
            heavy.retain(|&variable| self.effect(variable, objective) > limit);
            for &variable in &heavy {
                let factor = (self.aim / self.effect(variable, objective)).sqrt().max(LEAST_FACTOR);
                let x = self.base[variable];
                self.moved[variable] = x + factor * (self.moved[variable] - x);
            }
            let values = self.values(false, heavy.chunks(1).map(|set| [set, &[]]), objective)?;
            heavy.iter().zip(values).for_each(|(&variable, value)| self.alone[variable] = value);
        }
        Ok(())
    }

    /// Fits the objective's lens to some pairs, each with one of the heavier variables.
    pub(super) fn focus(
        &mut self,
        objective: &mut Objective<'_, '_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let mut variables = objective.bounds().free_variables();
        let n = variables.len();
        variables.sort_by(|&a, &b| self.effect(b, objective).total_cmp(&self.effect(a, objective)));
        let mut places: Vec<[usize; 2]> = (0..PAIRS)
            .map(|_| [(n as f64).powf(rng.uniform()) as usize - 1, rng.below(n)])
            .filter(|[a, b]| a != b)
            .map(|[a, b]| [a.min(b), a.max(b)])
            .collect();
        places.sort_unstable();
        places.dedup();
        let sets = places.iter().map(|&[a, b]| [&variables[a..=a], &variables[b..=b]]);
        let together = self.values(false, sets, objective)?;
        let present = objective.calls.lens;
        let pair = |(&[a, b], both): (&[usize; 2], f64)| {
            let values = [self.value, self.alone[variables[a]], self.alone[variables[b]], both];
            Pair { values, floors: values.map(|raw| floor(raw, objective) / present.slope_at(raw)) }
        };
        let pairs: Vec<Pair> = places.iter().zip(together).map(pair).collect();
        let fit = fit(&pairs, self.value, &present);
        self.weakest = WEAKEST.max(MISFITS * fit.misfit);
        if !(fit.lens.is_straight() && present.is_straight()) {
            objective.refocus(fit.lens, self.value, rng)?;
            self.shorten(objective)?;
        }
        Ok(())
    }

    /// The value with each pair of `sets` moved or, if `is_reversed`, with all but them moved.
    fn values<'a>(
        &mut self,
        is_reversed: bool,
        sets: impl Iterator<Item = [&'a [usize]; 2]>,
        objective: &mut Objective<'_, '_>,
    ) -> Result<Vec<f64>, Stop> {
        let to = if is_reversed { &self.base } else { &self.moved };
        let mut values = Vec::new();
        let mut of_batch = Vec::new();
        let mut sets = sets.peekable();
        while sets.peek().is_some() {
            let mut entries = 0;
            self.batch.clear();
            if is_reversed {
                self.batch.set_base(&self.moved);
            }
            while let Some([first, second]) = sets.next_if(|_| entries < MAX_BATCH_ENTRIES) {
                self.batch.push_probe(first.iter().chain(second).map(|&j| (j, to[j])));
                entries += first.len() + second.len();
            }
            objective.evaluate_raw(&self.batch, &mut of_batch)?;
            values.append(&mut of_batch);
        }
        Ok(values)
    }

    /// The value with each of `sets` moved, followed by those of `more`. One variable costs nothing.
    fn values_alone<'a>(
        &mut self,
        sets: &[&'a [usize]],
        more: impl Iterator<Item = [&'a [usize]; 2]>,
        objective: &mut Objective<'_, '_>,
    ) -> Result<Vec<f64>, Stop> {
        let unknown = sets.iter().filter(|set| set.len() > 1).map(|&set| [set, &[]]);
        let mut fresh = self.values(false, unknown.chain(more), objective)?.into_iter();
        let known = |set: &&[usize]| {
            if let [variable] = set { Some(self.alone[*variable]) } else { fresh.next() }
        };
        let mut values: Vec<f64> = sets.iter().filter_map(known).collect();
        values.extend(fresh);
        Ok(values)
    }

    pub(super) fn value_of(
        &mut self,
        set: &[usize],
        objective: &mut Objective<'_, '_>,
    ) -> Result<f64, Stop> {
        Ok(self.values_alone(&[set], std::iter::empty(), objective)?[0])
    }

    /// The test of two sets, from the values with the `first`, the `second` and `both` moved.
    fn judge(&self, [first, second, both]: [f64; 3], objective: &Objective<'_, '_>) -> Test {
        let raw = [self.value, first, second, both];
        let [neither, first, second, both] = raw.map(|value| objective.calls.lens.apply(value));
        let floor = raw.map(|value| floor(value, objective)).into_iter().fold(0.0, f64::hypot);
        Test {
            difference: ((both - second) - (first - neither)).abs(),
            effect: (first - neither).abs().min((second - neither).abs()),
            floor,
            is_blurred: floor > BLURRED * self.aim,
            weakest: self.weakest,
        }
    }

    /// Tests each of `units` against all other variables.
    pub(super) fn test_against_rest(
        &mut self,
        units: &[Vec<usize>],
        objective: &mut Objective<'_, '_>,
    ) -> Result<Vec<Test>, Stop> {
        let units: Vec<&[usize]> = units.iter().map(Vec::as_slice).collect();
        let alone = self.values_alone(&units, std::iter::empty(), objective)?;
        let all_but = [&[][..]].into_iter().chain(units.iter().copied()).map(|unit| [unit, &[]]);
        let rests = self.values(true, all_but, objective)?;
        let test = |(&unit, &rest): (&f64, &f64)| self.judge([unit, rest, rests[0]], objective);
        Ok(alone.iter().zip(&rests[1..]).map(test).collect())
    }

    /// Tests a `piece`, whose move gives `value`, against each of `sets`.
    pub(super) fn test(
        &mut self,
        (piece, value): (&[usize], f64),
        sets: &[&[usize]],
        objective: &mut Objective<'_, '_>,
    ) -> Result<Vec<Test>, Stop> {
        let values = self.values_alone(sets, sets.iter().map(|&set| [piece, set]), objective)?;
        let (alone, together) = values.split_at(sets.len());
        let test = |(&set, &both): (&f64, &f64)| self.judge([value, set, both], objective);
        Ok(alone.iter().zip(together).map(test).collect())
    }
}

//! One step for each variable, and the difference tests that are made of these steps.

use lsgo_core::{Context, Evaluator, Probes, Rng, Stop};

/// The range of first steps, as shares of the box. Unequal steps keep interactions from cancelling.
const FIRST_STEPS: [f64; 2] = [0.04, 0.12];

/// A step is shortened if its effect is so many times the level, and in at most so many rounds.
const TOLERANCE: f64 = 1e3;
const ROUNDS: usize = 3;

/// The round-off of a difference, as a share of the largest value in it.
const ROUND_OFF: f64 = 2e-14;

/// An interaction below this share of the effects is ignored: inside the objective, far larger
/// numbers than its value may have been rounded.
const WEAKEST: f64 = 1e-9;

/// The most changed coordinates in one batch.
const MAX_BATCH_ENTRIES: usize = 1 << 20;

/// The values with neither, one, the other and both of two sets of variables moved, summed up.
#[derive(Clone, Copy)]
pub(super) struct Test {
    difference: f64,
    /// The smaller of the two sets' effects.
    pub(super) effect: f64,
    /// The round-off of the difference.
    pub(super) floor: f64,
}

impl Test {
    fn new(values @ [neither, first, second, both]: [f64; 4], noise: f64) -> Self {
        let largest = values.iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
        let effect = (first - neither).abs().min((second - neither).abs());
        Self {
            difference: ((both - second) - (first - neither)).abs(),
            effect,
            floor: ROUND_OFF * largest + 4.0 * noise,
        }
    }

    pub(super) fn is_conclusive(self) -> bool {
        self.difference.is_finite()
    }

    /// A test that met a hole in the objective cannot rule an interaction out.
    pub(super) fn interacts(self) -> bool {
        !self.is_conclusive() || self.difference > self.floor.max(WEAKEST * self.effect)
    }
}

pub(super) struct Steps {
    base: Context,
    noise: f64,
    /// The point with every variable moved, and the value with each one moved alone.
    moved: Vec<f64>,
    alone: Vec<f64>,
    /// The effect of each variable's first step.
    pub(super) weights: Vec<f64>,
    probes: Probes,
}

impl Steps {
    /// Shortens the steps of heavy variables until their effects no longer drown those of the light.
    pub(super) fn calibrate(
        base: &Context,
        noise: f64,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Self, Stop> {
        let (bounds, point) = (evaluator.bounds(), base.point());
        let first_step = |(variable, &x): (usize, &f64)| {
            let (lower, upper) = (bounds.lower()[variable], bounds.upper()[variable]);
            let length = (FIRST_STEPS[0] + rng.uniform() * (FIRST_STEPS[1] - FIRST_STEPS[0]))
                * (upper - lower);
            let goes_up = x - length < lower || (x + length <= upper && rng.chance(0.5));
            (if goes_up { x + length } else { x - length }).clamp(lower, upper)
        };
        let (moved, alone) =
            (point.iter().enumerate().map(first_step).collect(), vec![base.value(); point.len()]);
        let mut steps = Self {
            base: base.clone(),
            noise,
            moved,
            alone,
            weights: Vec::new(),
            probes: Probes::new(),
        };
        let mut heavy = bounds.free_variables();
        steps.measure(&heavy, evaluator)?;
        steps.weights = (0..point.len()).map(|variable| steps.effect(variable)).collect();
        let lightest =
            steps.weights.iter().copied().filter(|&effect| effect > 0.0).fold(f64::MAX, f64::min);
        let level = lightest.max(base.value().abs()).max(noise / ROUND_OFF);
        for _ in 0..ROUNDS {
            heavy.retain(|&variable| steps.effect(variable) > TOLERANCE * level);
            for &variable in &heavy {
                // Effects grow at least with the square of the step, but may grow much faster.
                let factor = (10.0 * level / steps.effect(variable)).sqrt().max(1e-3);
                steps.moved[variable] =
                    point[variable] + factor * (steps.moved[variable] - point[variable]);
            }
            steps.measure(&heavy, evaluator)?;
        }
        Ok(steps)
    }

    fn effect(&self, variable: usize) -> f64 {
        (self.alone[variable] - self.base.value()).abs()
    }

    fn measure(&mut self, variables: &[usize], evaluator: &mut Evaluator<'_>) -> Result<(), Stop> {
        let values =
            self.values(false, variables.chunks(1).map(|variable| [variable, &[]]), evaluator)?;
        variables.iter().zip(values).for_each(|(&variable, value)| self.alone[variable] = value);
        Ok(())
    }

    /// The value with each pair of `sets` moved or, if `is_reversed`, with all but them moved.
    fn values<'a>(
        &mut self,
        is_reversed: bool,
        sets: impl Iterator<Item = [&'a [usize]; 2]>,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<Vec<f64>, Stop> {
        let (from, to) = if is_reversed {
            (&self.moved[..], self.base.point())
        } else {
            (self.base.point(), &self.moved[..])
        };
        let (mut values, mut batch, mut sets) = (Vec::new(), Vec::new(), sets.peekable());
        while sets.peek().is_some() {
            let mut entries = 0;
            self.probes.clear();
            while let Some([first, second]) = sets.next_if(|_| entries < MAX_BATCH_ENTRIES) {
                self.probes
                    .push(first.iter().chain(second).map(|&variable| (variable, to[variable])));
                entries += first.len() + second.len();
            }
            evaluator.evaluate_probes(from, &self.probes, &mut batch)?;
            values.append(&mut batch);
        }
        Ok(values)
    }

    /// The value with each of `sets` moved, followed by those of `more`. One variable costs nothing.
    fn values_alone<'a>(
        &mut self,
        sets: &[&'a [usize]],
        more: impl Iterator<Item = [&'a [usize]; 2]>,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<Vec<f64>, Stop> {
        let unknown = sets.iter().filter(|set| set.len() > 1).map(|&set| [set, &[]]);
        let mut fresh = self.values(false, unknown.chain(more), evaluator)?.into_iter();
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
        evaluator: &mut Evaluator<'_>,
    ) -> Result<f64, Stop> {
        Ok(self.values_alone(&[set], std::iter::empty(), evaluator)?[0])
    }

    /// Tests each of `units` against all other variables.
    pub(super) fn test_against_rest(
        &mut self,
        units: &[Vec<usize>],
        evaluator: &mut Evaluator<'_>,
    ) -> Result<Vec<Test>, Stop> {
        let units: Vec<&[usize]> = units.iter().map(Vec::as_slice).collect();
        let alone = self.values_alone(&units, std::iter::empty(), evaluator)?;
        let rests =
            self.values(true, [&[][..]].iter().chain(&units).map(|&unit| [unit, &[]]), evaluator)?;
        let test = |(&unit, &rest): (&f64, &f64)| {
            Test::new([self.base.value(), unit, rest, rests[0]], self.noise)
        };
        Ok(alone.iter().zip(&rests[1..]).map(test).collect())
    }

    /// Tests a `piece`, whose move gives `value`, against each of `sets`.
    pub(super) fn test(
        &mut self,
        (piece, value): (&[usize], f64),
        sets: &[&[usize]],
        evaluator: &mut Evaluator<'_>,
    ) -> Result<Vec<Test>, Stop> {
        let values = self.values_alone(sets, sets.iter().map(|&set| [piece, set]), evaluator)?;
        let (alone, together) = values.split_at(sets.len());
        Ok(alone
            .iter()
            .zip(together)
            .map(|(&set, &both)| Test::new([self.base.value(), value, set, both], self.noise))
            .collect())
    }
}

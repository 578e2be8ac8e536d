//! A Jacobian for as few evaluations as the sparsity allows, checked along a random direction.

use lsgo_core::{Evaluator, Form, Rng, Stop};

use super::differences::Differences;
use super::group_test::GroupTest;
use super::noise::random_direction;
use super::sparsity::Sparsity;
use super::{Model, Sample};
use crate::vector::algebra::Row;

/// Differences are central from this relative noise on.
const CENTRAL_NOISE: f64 = 1e-11;

/// The steps of a group test as a share of the variables' sizes, and at least as so many steps of
/// a difference. Where a constraint guards the objective, they are those of a difference.
const TEST_STEP: f64 = 1e-2;
const TEST_STEPS: f64 = 3.0;

/// A row fails the check if its prediction is off by this share of its entries: a sparse row, which then
/// lacks a variable, and a dense one, which is then out of date.
const TOLERANCES: [f64; 2] = [1e-3, 1e-6];

/// It may be off besides by so many times its noise, and its variation times the squared step.
const NOISE_ALLOWED: f64 = 6.0;
const BEND_ALLOWED: f64 = 100.0;

/// That variation may date from far away, so for a dense row it counts for at most so many times the
/// present scale. An old gradient that passed would stall the descent.
const MOST_BEND: f64 = 100.0;

/// Under random noise, a probe shows a new dependence if it differs by so many times the noise.
const SIGNIFICANT: f64 = 8.0;

/// The outcome of a probe along a random direction.
struct Check {
    direction: Vec<f64>,
    rows: Vec<f64>,
}

impl Model {
    pub(super) fn is_central(&self) -> bool {
        self.is_careful || self.noise.relative > CENTRAL_NOISE
    }

    /// The step of a difference, as a share of a variable's size. It balances the errors from noise
    /// and from bending.
    pub(crate) fn step_share(&self) -> f64 {
        if self.is_central() {
            self.noise.relative.cbrt()
        } else {
            2.0 * self.noise.relative.sqrt()
        }
    }

    /// The derivatives of all rows `at` a sample. A row lists every variable that it is known to depend
    /// on. None if they are too many to hold.
    pub(crate) fn jacobian(
        &mut self,
        at: &Sample,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Option<Vec<Row>>, Stop> {
        if self.sparsity.is_none() {
            self.test_groups(at, evaluator, rng)?;
        }
        let before = evaluator.evaluations();
        let rows = match self.by_colors(at, evaluator, rng)? {
            Some(rows) => Some(rows),
            None => self.by_single_variables(at, evaluator)?,
        };
        self.cost = evaluator.evaluations() - before;
        let jacobian = rows.map(|rows| self.complete(rows, at));
        jacobian.iter().for_each(|jacobian| self.noise.follow(at, jacobian, &self.space));
        Ok(jacobian)
    }

    fn differences<'a>(&self, at: &'a Sample) -> Differences<'a> {
        Differences { at, share: self.step_share(), is_central: self.is_central() }
    }

    fn sparsity_mut(&mut self) -> &mut Sparsity {
        self.sparsity
            .get_or_insert_with(|| Sparsity::empty(self.space.rows(), self.space.dimension()))
    }

    /// Tells whether a group test has found anything new, if one was worth its cost. The first is made
    /// beside the sample: at a start of zeros, a product depends on none of its factors.
    fn test_groups(
        &mut self,
        at: &Sample,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Option<bool>, Stop> {
        if !(0..self.space.rows()).any(|row| self.space.is_unknown(row)) {
            return Ok(Some(self.sparsity_mut().add(std::iter::empty())));
        }
        let is_guarded = self.space.is_guard.contains(&true);
        let share = if is_guarded {
            self.step_share()
        } else {
            TEST_STEP.max(TEST_STEPS * self.step_share())
        };
        let mut base = at.clone();
        // Random noise may be larger there than it was measured.
        let may_move = self.sparsity.is_none() && !is_guarded && !self.noise.is_random;
        if may_move && GroupTest::may_pay(at.x.len()) {
            let beside = self.space.sample(self.displace(&at.x, share, rng), evaluator)?;
            base = if beside.rows.iter().all(|row| row.is_finite()) { beside } else { base };
        }
        let test = GroupTest {
            base: &base,
            moved: self.displace(&base.x, share, rng),
            noise: &self.noise,
        };
        let found = test.run(&mut self.space, evaluator, rng)?;
        Ok(found.map(|rows| self.sparsity_mut().add(rows.into_iter())))
    }

    /// None unless that is cheap, and passes the check.
    fn by_colors(
        &mut self,
        at: &Sample,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Option<Vec<Row>>, Stop> {
        let n = self.space.dimension();
        if self.sparsity.as_ref().is_none_or(|sparsity| 2 * (sparsity.colors.len() + 1) > n) {
            return Ok(None);
        }
        if !(0..self.space.rows()).any(|row| self.space.is_unknown(row)) {
            return Ok(Some(vec![Row::new(); self.space.rows()]));
        }
        let direction = random_direction(&at.x, self.step_share(), &self.space, rng);
        let rows = self.space.sample(self.space.walk(&at.x, &direction, 1.0), evaluator)?.rows;
        let check = Check { direction, rows };
        let is_current = |(row, entries): &(usize, Row)| {
            check.rows[*row].is_finite() && self.passes(*row, entries, &check, at)
        };
        if !self.dense_rows.iter().all(is_current) {
            return Ok(None);
        }
        loop {
            let differences = self.differences(at);
            let Some(sparsity) = &self.sparsity else { return Ok(None) };
            let rows_of = |j: usize| &sparsity.columns[j][..];
            let rows = differences.take(&sparsity.colors, rows_of, &mut self.space, evaluator)?;
            let Some(mut rows) = rows else { return Ok(None) };
            self.dense_rows.iter().for_each(|(row, entries)| rows[*row].clone_from(entries));
            let mut unknown = (0..rows.len()).filter(|&row| self.space.is_unknown(row));
            let has_passed = unknown.all(|row| self.passes(row, &rows[row], &check, at));
            self.truce = self.truce.saturating_sub(1);
            if has_passed || self.truce > 0 {
                return Ok(Some(rows));
            }
            match self.test_groups(at, evaluator, rng)? {
                Some(true) if !self.has_new_dense_row() => self.false_alarms = 0,
                Some(false) => {
                    self.call_truce();
                    return Ok(Some(rows));
                }
                Some(true) => return Ok(None),
                None => {
                    // Single probes will show what is missing, if anything is.
                    self.call_truce();
                    return Ok(None);
                }
            }
        }
    }

    /// A kink fails the check too, so each false alarm is followed by a longer truce.
    fn call_truce(&mut self) {
        self.false_alarms += 1;
        self.truce = 2u64.saturating_pow(self.false_alarms + 1);
    }

    fn has_new_dense_row(&self) -> bool {
        let count = |sparsity: &Sparsity| {
            (0..sparsity.rows.len()).filter(|&row| sparsity.is_dense(row)).count()
        };
        self.sparsity.as_ref().map_or(0, count) > self.dense_rows.len()
    }

    /// Whether the `entries` of a `row` predict what the `check` found. One that failed tells nothing.
    fn passes(&self, row: usize, entries: &Row, check: &Check, at: &Sample) -> bool {
        let parts = || entries.iter().map(|&(j, slope)| slope * check.direction[j]);
        let error = (check.rows[row] - at.rows[row] - parts().sum::<f64>()).abs();
        let noise = self.noise.at(row, at.rows[row]) * (entries.len() as f64 + 2.0).sqrt();
        let is_dense = self.sparsity.as_ref().is_some_and(|sparsity| sparsity.is_dense(row));
        let most = if is_dense { MOST_BEND * self.noise.scales[row] } else { f64::INFINITY };
        let bend = self.noise.variations[row].min(most) * self.step_share().powi(2);
        let tolerance = TOLERANCES[usize::from(is_dense)];
        let size = parts().map(|part| part * part).sum::<f64>().sqrt();
        !error.is_finite()
            || error <= tolerance * size + NOISE_ALLOWED * noise + BEND_ALLOWED * bend
    }

    /// A probe for each variable, which shows the sparsity too.
    fn by_single_variables(
        &mut self,
        at: &Sample,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<Option<Vec<Row>>, Stop> {
        let sets: Vec<_> = (0..self.space.dimension()).map(|j| vec![j]).collect();
        let unknown: Vec<_> =
            (0..self.space.rows()).filter(|&row| self.space.is_unknown(row)).collect();
        let rows = self.differences(at).take(&sets, |_| &unknown, &mut self.space, evaluator)?;
        let Some(rows) = rows else { return Ok(None) };
        let share = self.step_share();
        let found = rows.iter().enumerate().map(|(row, entries)| {
            let least = if self.noise.is_random {
                SIGNIFICANT * self.noise.at(row, at.rows[row])
            } else {
                0.0
            };
            let is_seen = |&&(j, slope): &&(usize, f64)| {
                slope.abs() * share * self.space.size(j, at.x[j]) > least
            };
            entries.iter().filter(is_seen).map(|&(j, _)| j).collect()
        });
        let found: Vec<Vec<usize>> = found.collect();
        if self.sparsity_mut().add(found.into_iter()) {
            self.false_alarms = 0;
            self.truce = 0;
        }
        let sparsity = self.sparsity_mut();
        let dense = rows.iter().cloned().enumerate().filter(|&(row, _)| sparsity.is_dense(row));
        self.dense_rows = dense.collect();
        Ok(Some(rows))
    }

    /// Adds the rows that are given, and makes each sparse row list just the variables of its pattern.
    fn complete(&self, mut rows: Vec<Row>, at: &Sample) -> Vec<Row> {
        for (row, entries) in rows.iter_mut().enumerate() {
            if let Some(coefficients) = &self.space.linear[row] {
                entries.clone_from(coefficients);
            } else if let Some(sparsity) =
                self.sparsity.as_ref().filter(|known| !known.is_dense(row))
            {
                let slope = |j| {
                    entries
                        .binary_search_by_key(&j, |entry| entry.0)
                        .map_or(0.0, |at| entries[at].1)
                };
                *entries = sparsity.rows[row].iter().map(|&j| (j, slope(j))).collect();
            }
        }
        if self.space.form == Form::Gradient {
            rows[0] = at
                .gradient
                .iter()
                .copied()
                .enumerate()
                .filter(|(_, slope)| slope.is_finite())
                .collect();
        }
        rows
    }
}

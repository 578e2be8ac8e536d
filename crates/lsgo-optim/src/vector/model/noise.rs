//! The noise of each row, from the same difference tables as that of a value.

use lsgo_core::precision::round_off;
use lsgo_core::{Evaluator, Rng, Stop};

use super::space::{Sample, Space};
use crate::search::Table;
use crate::vector::algebra::Row;

/// The points of a table after its first, and its spacings as shares of the variables' sizes. A row
/// takes the first spacing at which it is not flat.
const STEPS: usize = 6;
const SPACINGS: [f64; 4] = [1e-9, 1e-6, 1e-4, 3e-3];

/// The repeats that measure random noise besides.
const REPEATS: usize = 12;

/// The long step that shows how much each row varies, as such a share.
const LONG_STEP: f64 = 0.1;

/// The rises of a table show the slope if they are so many times the noise.
const CLEAR_RISE: f64 = 1e3;

/// Differences are made for the row at this rank of relative noise, or for the value if that has more.
const QUANTILE: f64 = 0.9;

/// The range of the relative noise that they are made for.
const RELATIVE: [f64; 2] = [f64::EPSILON / 2.0, 1e-3];

/// More relative noise than this is no round-off.
const NOTABLE: f64 = 1e-12;

#[derive(Debug, Clone)]
pub(crate) struct Noise {
    deviations: Vec<f64>,
    /// What each row changes by when all variables move by their sizes.
    pub(crate) variations: Vec<f64>,
    /// For each row whose noise is round-off: that as a share of the row's scale.
    shares: Vec<Option<f64>>,
    /// The magnitude of each row and of its first-order changes, at the latest Jacobian.
    pub(crate) scales: Vec<f64>,
    /// The share of the variation which is noise, in the rows that matter.
    pub(crate) relative: f64,
    /// Whether a repeat gave other rows.
    pub(crate) is_random: bool,
}

impl Noise {
    /// Round-off alone, in so many `rows`.
    pub(super) fn unknown(rows: usize) -> Self {
        let zeros = vec![0.0; rows];
        Self {
            deviations: zeros.clone(),
            scales: zeros.clone(),
            shares: vec![None; rows],
            variations: zeros,
            relative: RELATIVE[0],
            is_random: false,
        }
    }

    /// The standard deviation of a `row` near this `value` of it.
    pub(crate) fn at(&self, row: usize, value: f64) -> f64 {
        self.deviations[row].max(round_off(value))
    }

    pub(crate) fn is_notable(&self) -> bool {
        self.relative > NOTABLE
    }

    /// Round-off follows the size of a row, which a new `jacobian` `at` a sample tells.
    pub(super) fn follow(&mut self, at: &Sample, jacobian: &[Row], space: &Space) {
        for (row, slopes) in
            jacobian.iter().enumerate().filter(|&(row, _)| at.rows[row].is_finite())
        {
            let changes = slopes.iter().map(|&(j, slope)| (slope * space.size(j, at.x[j])).powi(2));
            self.scales[row] = at.rows[row].abs() + changes.sum::<f64>().sqrt();
            if let Some(share) = self.shares[row] {
                self.deviations[row] = share * self.scales[row];
            }
        }
    }

    pub(super) fn measure(
        at: &Sample,
        space: &mut Space,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Self, Stop> {
        let mut noise = Self::unknown(space.rows());
        let direction = random_direction(&at.x, LONG_STEP, space, rng);
        let along = |share: f64| (0..).zip(&direction).map(move |(j, d)| (j, at.x[j] + share * d));
        // The long step, and a repeat.
        space.probe(
            &at.x,
            2,
            |index| along([1.0, 0.0][index]),
            evaluator,
            |index, rows| {
                let changes = rows.iter().zip(&at.rows).map(|(there, here)| (there - here).abs());
                for (row, change) in changes.enumerate().filter(|(_, change)| change.is_finite()) {
                    match index {
                        0 => noise.variations[row] = change / LONG_STEP,
                        _ => noise.is_random |= change > NOTABLE * at.rows[row].abs(),
                    }
                }
            },
        )?;

        let mut open: Vec<usize> = (0..space.rows()).collect();
        let mut tables = vec![[0.0; STEPS + 1]; space.rows()];
        tables.iter_mut().zip(&at.rows).for_each(|(table, &value)| table[0] = value);
        for spacing in SPACINGS {
            let changes = |index: usize| along((index + 1) as f64 * spacing / LONG_STEP);
            space.probe(&at.x, STEPS, changes, evaluator, |index, rows| {
                open.iter().for_each(|&row| tables[row][index + 1] = rows[row]);
            })?;
            open.retain(|&row| noise.read(row, &tables[row], spacing));
            if open.is_empty() {
                break;
            }
        }
        if noise.is_random {
            noise.add_repeats(at, space, evaluator)?;
        }
        for (row, share) in noise.shares.iter_mut().enumerate() {
            noise.scales[row] = at.rows[row].abs() + noise.variations[row];
            let measured = noise.deviations[row] / noise.scales[row];
            *share = (measured <= NOTABLE).then_some(measured.max(RELATIVE[0]));
        }
        noise.relative = noise.typical(space).clamp(RELATIVE[0], RELATIVE[1]);
        Ok(noise)
    }

    /// One table scatters so widely that, among many rows, some would seem to have next to no noise.
    fn add_repeats(
        &mut self,
        at: &Sample,
        space: &mut Space,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<(), Stop> {
        let mut squares = vec![0.0; space.rows()];
        space.probe(
            &at.x,
            REPEATS,
            |_| [],
            evaluator,
            |_, rows| {
                for ((square, there), here) in squares.iter_mut().zip(rows).zip(&at.rows) {
                    *square += Some((there - here).powi(2))
                        .filter(|square| square.is_finite())
                        .unwrap_or(0.0);
                }
            },
        )?;
        for (deviation, square) in self.deviations.iter_mut().zip(squares) {
            *deviation = deviation.max((square / (2 * REPEATS) as f64).sqrt());
        }
        Ok(())
    }

    /// Takes the `table` of a `row`, and tells whether that needs a wider one.
    fn read(&mut self, row: usize, table: &[f64], spacing: f64) -> bool {
        match Table::of(table) {
            Some(Table::Uneven { deviation, rise }) => {
                self.deviations[row] = deviation.max(round_off(table[0]) / 2.0);
                let slope = if rise > CLEAR_RISE * deviation { rise / spacing } else { 0.0 };
                self.variations[row] = self.variations[row].max(slope);
                false
            }
            Some(Table::Flat) => self.variations[row] > 0.0,
            None => false,
        }
    }

    fn typical(&self, space: &Space) -> f64 {
        let is_telling = |&row: &usize| space.is_unknown(row) && self.variations[row] > 0.0;
        let share = |row: usize| self.deviations[row] / self.variations[row];
        let mut shares: Vec<f64> = (0..space.rows()).filter(is_telling).map(share).collect();
        shares.sort_by(f64::total_cmp);
        let usual = shares.get((QUANTILE * shares.len() as f64) as usize).copied().unwrap_or(0.0);
        let is_alone = space.objective_rows() == 1 && is_telling(&0);
        if is_alone { usual.max(share(0)) } else { usual }
    }
}

/// A step from `x` that stays within the bounds. Each variable moves by half of this `share` of its size
/// or more, so that no two cancel by symmetry.
pub(super) fn random_direction(x: &[f64], share: f64, space: &Space, rng: &mut Rng) -> Vec<f64> {
    let step = |(j, &x): (usize, &f64)| {
        let draw = rng.uniform() - 0.5;
        let step = (0.5 + draw.abs()).copysign(draw) * share * space.size(j, x);
        space.inward(j, x, step) - x
    };
    x.iter().enumerate().map(step).collect()
}

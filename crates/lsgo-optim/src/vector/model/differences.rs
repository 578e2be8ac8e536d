//! The rows' derivatives from probes, each of which moves one set of variables.

use lsgo_core::{Evaluator, Stop};

use super::space::{Sample, Space};
use crate::vector::algebra::Row;

/// A Jacobian holds at most so many entries: 400 MB.
const MAX_ENTRIES: usize = 25_000_000;

/// A number that jumps to so many times its magnitude, or 1, stands for a failure.
const WILD: f64 = 1e12;

/// The steps of differences from a sample.
pub(super) struct Differences<'a> {
    pub(super) at: &'a Sample,
    /// As a share of each variable's size.
    pub(super) share: f64,
    pub(super) is_central: bool,
}

impl Differences<'_> {
    /// The derivatives that are not 0. Each of the `sets` moves in one probe, and `rows_of` gives the
    /// rows that a variable may change. None if they are too many to hold.
    pub(super) fn take<'r>(
        &self,
        sets: &[Vec<usize>],
        rows_of: impl Fn(usize) -> &'r [usize],
        space: &mut Space,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<Option<Vec<Row>>, Stop> {
        let mut sums = vec![Row::new(); space.rows()];
        let mut sides = vec![0u8; sets.len()];
        let mut entries = 0;
        // The other side serves central differences, and stands in for probes that failed.
        for sign in [1.0, -1.0] {
            let due: Vec<_> =
                (0..sets.len()).filter(|&set| self.is_central || sides[set] == 0).collect();
            let place =
                |(j, &x): (usize, &f64)| space.inward(j, x, sign * self.share * space.size(j, x));
            let places: Vec<f64> = self.at.x.iter().enumerate().map(place).collect();
            let changes = |index: usize| sets[due[index]].iter().map(|&j| (j, places[j]));
            space.probe(&self.at.x, due.len(), changes, evaluator, |index, rows| {
                let set = &sets[due[index]];
                let has_failed = |&row: &usize| self.has_failed(row, rows[row]);
                if entries > MAX_ENTRIES || set.iter().flat_map(|&j| rows_of(j)).any(has_failed) {
                    return;
                }
                sides[due[index]] += 1;
                for &j in set {
                    for &row in rows_of(j) {
                        let change = rows[row] - self.at.rows[row];
                        let slope = change / (places[j] - self.at.x[j]);
                        if change != 0.0 && slope.is_finite() {
                            sums[row].push((j, slope));
                            entries += 1;
                        }
                    }
                }
            })?;
        }
        let mut divisors = vec![1.0; space.dimension()];
        for (set, &sides) in sets.iter().zip(&sides) {
            set.iter().for_each(|&j| divisors[j] = f64::from(sides));
        }
        sums.iter_mut().for_each(|row| average(row, &divisors));
        Ok((entries <= MAX_ENTRIES).then_some(sums))
    }

    /// A row that has no value at the sample needs none in a probe.
    fn has_failed(&self, row: usize, value: f64) -> bool {
        let before = self.at.rows[row];
        let is_sane = value.abs() <= WILD * before.abs().max(1.0);
        before.is_finite() && !is_sane
    }
}

/// Sorts a `row` by its variables, and gives each the mean of its slopes.
fn average(row: &mut Row, divisors: &[f64]) {
    row.iter_mut().for_each(|(j, slope)| *slope /= divisors[*j]);
    row.sort_by_key(|&(j, _)| j);
    row.dedup_by(|later, earlier| {
        let is_same = later.0 == earlier.0;
        earlier.1 += if is_same { later.1 } else { 0.0 };
        is_same
    });
}

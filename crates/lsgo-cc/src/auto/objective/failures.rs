//! Calls that fail: with NaN or infinity, or with a wild number that stands for "no answer".

use lsgo_core::Stop;

/// A value is wild if it lies so many times farther from its batch's median than half of the others.
const WILD: f64 = 1e3;

/// In a smaller batch, noise alone would often look wild.
const LEAST_BATCH: usize = 5;

/// A wild value was a failure if a second call lands within this share of its distance from the median.
const RETURN: f64 = 0.1;

/// A wild value that repeats exactly is the code of a hole once it has come so many times.
const LEAST_HOLE: u64 = 5;

/// The failure values that are remembered.
const MAX_CODES: usize = 4;

/// How often one point is tried again.
const MAX_RETRIES: usize = 3;

/// Retries that fail again stop after so many, and so many more for each that succeeds.
const FUTILE_RETRIES: [u64; 2] = [8, 3];

/// How often a remedy has helped.
#[derive(Debug, Clone, Copy, Default)]
struct Tally {
    helped: u64,
    futile: u64,
}

/// The lowest finite value of the run, and its two highest.
#[derive(Debug)]
struct Extremes {
    lowest: f64,
    second: f64,
    highest: f64,
    /// How often the highest has come.
    count: u64,
}

impl Default for Extremes {
    fn default() -> Self {
        Self { lowest: f64::MAX, second: f64::MIN, highest: f64::MIN, count: 0 }
    }
}

impl Extremes {
    /// Returns the highest if it is a hole's code: it keeps coming, wildly far above all others.
    fn add(&mut self, values: &[f64]) -> Option<f64> {
        for &value in values.iter().filter(|value| value.is_finite()) {
            self.lowest = self.lowest.min(value);
            if value > self.highest {
                self.second = std::mem::replace(&mut self.highest, value);
                self.count = 1;
            } else if value == self.highest {
                self.count += 1;
            } else {
                self.second = self.second.max(value);
            }
        }
        let others = self.second - self.lowest;
        let is_wild = others > 0.0 && self.highest - self.lowest > WILD * others;
        (is_wild && self.count >= LEAST_HOLE).then_some(self.highest)
    }
}

/// Finds failed calls in a batch, tries them again while that helps, and leaves them out as +∞.
#[derive(Debug, Default)]
pub(in crate::auto) struct Failures {
    /// The calls that have failed.
    pub(in crate::auto) count: u64,
    /// The finite values that stand for a failure, the latest last.
    pub(in crate::auto) codes: Vec<f64>,
    extremes: Extremes,
    audits: Tally,
    retries: Tally,
    /// The batches to let pass before the next audit.
    pause: u64,
    work: Vec<f64>,
}

/// Evaluates some positions of the batch once more.
pub(super) type Again<'a> = dyn FnMut(&[usize]) -> Result<Vec<f64>, Stop> + 'a;

impl Failures {
    pub(super) fn screen(&mut self, values: &mut [f64], again: &mut Again<'_>) -> Result<(), Stop> {
        self.pause = self.pause.saturating_sub(1);
        while let Some((position, median)) = self.wildest(values) {
            self.audit(&mut values[position], median, again(&[position])?[0]);
        }
        if let Some(code) = self.extremes.add(values).filter(|&code| !self.is_failure(code)) {
            self.learn(code);
        }
        if !values.iter().any(|&value| self.is_failure(value)) {
            return Ok(());
        }
        let mut failed: Vec<usize> = (0..values.len()).collect();
        for retries in 0..=MAX_RETRIES {
            let tried = failed.len() as u64;
            failed.retain(|&position| self.is_failure(values[position]));
            self.count += failed.len() as u64;
            if retries > 0 {
                self.retries.helped += tried - failed.len() as u64;
                self.retries.futile += failed.len() as u64;
            }
            if failed.is_empty() || retries == MAX_RETRIES || !self.is_worth_retrying() {
                break;
            }
            failed.iter().zip(again(&failed)?).for_each(|(&at, value)| values[at] = value);
        }
        failed.iter().for_each(|&position| values[position] = f64::INFINITY);
        Ok(())
    }

    /// Takes `value` for a failure from now on.
    pub(super) fn learn(&mut self, value: f64) {
        if self.codes.len() == MAX_CODES {
            self.codes.remove(0);
        }
        self.codes.push(value);
    }

    pub(super) fn is_failure(&self, value: f64) -> bool {
        value == f64::INFINITY || self.codes.contains(&value)
    }

    /// A hole in the objective fails every time. The root lets it try now and then all the same.
    fn is_worth_retrying(&self) -> bool {
        let Tally { helped, futile } = self.retries;
        futile < FUTILE_RETRIES[0] + FUTILE_RETRIES[1] * helped + self.count.isqrt()
    }

    /// The position of the wildest value and the batch's median, if an audit is due.
    fn wildest(&mut self, values: &[f64]) -> Option<(usize, f64)> {
        if self.pause > 0 {
            return None;
        }
        let mut work = std::mem::take(&mut self.work);
        work.clear();
        work.extend(values.iter().filter(|&&value| !self.is_failure(value)));
        self.work = work;
        let center = median(&mut self.work)?;
        let distance = |value: f64| (value - center).abs();
        let wildest =
            self.work.iter().copied().max_by(|&a, &b| distance(a).total_cmp(&distance(b)))?;
        self.work.iter_mut().for_each(|value| *value = distance(*value));
        let is_wild = distance(wildest) > WILD * median(&mut self.work)?;
        let position = values.iter().position(|&value| value == wildest)?;
        is_wild.then_some((position, center))
    }

    /// Judges a wild `value` by a `second` call at its point.
    fn audit(&mut self, value: &mut f64, median: f64, second: f64) {
        if (second - median).abs() < RETURN * (*value - median).abs() {
            self.learn(*value);
            self.count += 1;
            self.audits.helped += 1;
            *value = second;
            return;
        }
        self.audits.futile += 1;
        self.pause = 1 + (self.audits.futile / (1 + self.audits.helped)).pow(2);
    }
}

/// The lower one of an even count. None of too few.
fn median(numbers: &mut [f64]) -> Option<f64> {
    let middle = (numbers.len() >= LEAST_BATCH).then(|| (numbers.len() - 1) / 2)?;
    Some(*numbers.select_nth_unstable_by(middle, f64::total_cmp).1)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The screened values, and the calls that it took, where a second call gives the `truth`.
    fn screened(failures: &mut Failures, first: &[f64], truth: &[f64]) -> (Vec<f64>, usize) {
        let mut values = first.to_vec();
        let mut calls = 0;
        let mut again = |positions: &[usize]| {
            calls += positions.len();
            Ok(positions.iter().map(|&position| truth[position]).collect())
        };
        failures.screen(&mut values, &mut again).unwrap();
        (values, calls)
    }

    #[test]
    fn a_passing_failure_is_replaced_and_its_value_is_known_from_then_on() {
        let mut failures = Failures::default();
        let truth = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0];
        for code in [1e30, -1e30, f64::INFINITY] {
            let first = [1.0, code, 3.0, 4.0, code, 6.0];
            assert_eq!(screened(&mut failures, &first, &truth), (truth.to_vec(), 2));
        }
        assert_eq!(screened(&mut failures, &[1e30], &[7.0]), (vec![7.0], 1));
        assert_eq!((failures.count, failures.codes), (7, vec![1e30, -1e30]));
    }

    #[test]
    fn a_steep_wall_is_kept_and_seldom_questioned() {
        let mut failures = Failures::default();
        let mut calls = 0;
        for batch in 0..10_000 {
            let values = [1.0, 2.0, 3.0, 4.0, 1e9 + f64::from(batch)];
            let (screened, more) = screened(&mut failures, &values, &values);
            assert_eq!(screened, values);
            calls += more;
        }
        assert!(calls < 40 && failures.count == 0, "{calls}");
    }

    #[test]
    fn a_hole_is_left_out_and_seldom_tried_again() {
        let mut failures = Failures::default();
        let values = [1.0, 2.0, 3.0, 4.0, 1e10];
        let batches: Vec<_> =
            (0..10_000).map(|_| screened(&mut failures, &values, &values)).collect();
        assert_eq!(batches[5].0, [1.0, 2.0, 3.0, 4.0, f64::INFINITY]);
        assert!(batches.iter().map(|batch| batch.1).sum::<usize>() < 120);
    }
}

//! Searches along a few lines from one point, bent at the faces of the box. Each round of all lines
//! is one batch.

use lsgo_core::{Population, Stop, Subspace};

use crate::parabola::{Sample, vertex};
use crate::repair::clip;

/// The multiples of a direction that are tried first, and those of the outermost one so far that
/// are tried while that is the best.
const FIRST: [f64; 3] = [0.4, 1.0, 2.5];
const LONGER: [f64; 3] = [2.5, 7.0, 25.0];
const SHORTER: [f64; 3] = [0.3, 0.06, 0.006];
const MAX_ROUNDS: usize = 6;

/// A vertex is tried if it promises this much more than has been gained.
const WORTH_REFINING: f64 = 0.002;

#[derive(Debug, Clone, Default)]
pub(super) struct Line {
    /// In units of the box's widths.
    pub(super) direction: Vec<f64>,
    /// In increasing order, from the start of the line.
    samples: Vec<Sample>,
    /// The lengths to try in this round.
    next: Vec<f64>,
}

impl Line {
    /// Writes the point at `length` along the line from `start`.
    pub(super) fn walk(&self, point: &mut [f64], start: &[f64], length: f64, space: &Subspace<'_>) {
        let (lower, upper) = (space.bounds().lower(), space.bounds().upper());
        (0..point.len())
            .for_each(|j| point[j] = start[j] + length * self.direction[j] * (upper[j] - lower[j]));
        clip(point, space.bounds());
    }

    fn best(&self) -> usize {
        (0..self.samples.len())
            .fold(0, |best, at| if self.samples[at].1 < self.samples[best].1 { at } else { best })
    }

    /// The lowest point that the samples around the best one promise.
    fn promise(&self) -> Option<Sample> {
        let best = self.best();
        vertex(*self.samples.get(best.checked_sub(1)?..)?.first_chunk()?)
    }

    fn plan_bracketing(&mut self) {
        match self.best() {
            _ if self.samples.len() == 1 => self.next.extend(FIRST),
            0 => self.next.extend(SHORTER.map(|factor| factor * self.samples[1].0)),
            best if best + 1 == self.samples.len() => {
                self.next.extend(LONGER.map(|factor| factor * self.samples[best].0))
            }
            _ => {}
        }
    }
}

#[derive(Debug, Clone)]
pub(super) struct LineSearch(Population);

impl Default for LineSearch {
    fn default() -> Self {
        Self(Population::new(0))
    }
}

impl LineSearch {
    /// The line with the lowest point, and that point's length and value, if it is below the `value`
    /// at `start`.
    pub(super) fn run(
        &mut self,
        (start, value): (&[f64], f64),
        lines: &mut [Line],
        space: &mut Subspace<'_>,
    ) -> Result<Option<(usize, Sample)>, Stop> {
        for line in lines.iter_mut() {
            line.samples.clear();
            line.samples.push((0.0, value));
        }
        for _ in 0..MAX_ROUNDS {
            lines.iter_mut().for_each(Line::plan_bracketing);
            self.try_next(start, lines, space)?;
        }
        let lowest = |lines: &[Line]| {
            let bests = lines.iter().map(|line| line.samples[line.best()]).enumerate();
            bests.filter(|(_, best)| best.1 < value).min_by(|a, b| a.1.1.total_cmp(&b.1.1))
        };
        if let Some((_, (_, reached))) = lowest(lines) {
            for line in lines.iter_mut() {
                let promise = line
                    .promise()
                    .filter(|promise| reached - promise.1 > WORTH_REFINING * (value - reached));
                line.next.extend(promise.map(|(length, _)| length));
            }
            self.try_next(start, lines, space)?;
        }
        Ok(lowest(lines))
    }

    fn try_next(
        &mut self,
        start: &[f64],
        lines: &mut [Line],
        space: &mut Subspace<'_>,
    ) -> Result<(), Stop> {
        let count = lines.iter().map(|line| line.next.len()).sum();
        if count == 0 {
            return Ok(());
        }
        self.0.reshape(count, start.len());
        for (index, (line, &length)) in lines
            .iter()
            .flat_map(|line| line.next.iter().map(move |length| (line, length)))
            .enumerate()
        {
            line.walk(self.0.member_mut(index), start, length, space);
        }
        self.0.evaluate(space)?;
        let mut values = self.0.values().iter().copied();
        for line in lines {
            line.samples.extend(line.next.drain(..).zip(&mut values));
            line.samples.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        }
        Ok(())
    }
}

//! Searches along a few lines from one point, bent at the bounds. Each round of all lines is one batch.

use crate::parabola::{Sample, vertex};
use crate::repair::clamp;

/// The multiples of a direction that are tried first.
const FIRST: [f64; 2] = [0.4, 1.0];

/// The multiples of the longest length that are tried while that is the best, unless a parabola
/// has its vertex within the first of them.
const LONGER: [f64; 2] = [4.0, 20.0];

/// While nothing is below the start, the next length is within these shares of the shortest, and
/// another is the lower share of that.
const SHORTER: [f64; 2] = [0.05, 0.5];

const MAX_ROUNDS: usize = 8;

/// After the second round, another must promise this share of the gain so far: it keeps few workers busy.
const WORTH_A_ROUND: f64 = 0.1;

#[derive(Debug, Clone, Default)]
pub(super) struct Line {
    pub(super) direction: Vec<f64>,
    /// The change of the value for a length of 1, by the gradient.
    slope: f64,
    /// In increasing order, from the start of the line.
    samples: Vec<Sample>,
    /// The lengths to try in this round.
    pub(super) next: Vec<f64>,
}

impl Line {
    /// Starts from a point of this `value`, where the direction has this `slope`.
    pub(super) fn open(&mut self, value: f64, slope: f64) {
        self.slope = slope;
        self.samples.clear();
        self.samples.push((0.0, value));
        self.next.clear();
        self.next.extend(FIRST);
    }

    fn best(&self) -> usize {
        let lower = |best: usize, at: usize| {
            if self.samples[at].1 < self.samples[best].1 { at } else { best }
        };
        (0..self.samples.len()).fold(0, lower)
    }

    /// The lowest point of the parabola through the best sample and its neighbors.
    fn vertex(&self) -> Option<Sample> {
        let first = self.best().saturating_sub(1).min(self.samples.len().checked_sub(3)?);
        vertex(*self.samples[first..].first_chunk()?).filter(|&(length, _)| length > 0.0)
    }

    /// Goes on if the line may get below `wanted`. Changes below the `noise` cannot be seen.
    fn plan(&mut self, wanted: f64, noise: f64) {
        let best = self.best();
        let (length, _) = self.samples[best];
        let vertex = self.vertex();
        if best == 0 {
            self.plan_shorter(wanted, noise);
        } else if best + 1 == self.samples.len()
            && vertex.is_none_or(|(place, _)| place > LONGER[0] * length)
        {
            let far = vertex.map_or(f64::INFINITY, |(place, _)| place).min(LONGER[1] * length);
            self.next.extend([LONGER[0] * length, far]);
        } else if let Some((place, _)) = vertex.filter(|&(_, value)| value < wanted) {
            self.next.push(place);
        }
    }

    /// By the parabola through the start, its slope and the nearest sample.
    fn plan_shorter(&mut self, wanted: f64, noise: f64) {
        let [(_, start), (length, value)] = [self.samples[0], self.samples[1]];
        let fall = -self.slope * length;
        let share = clamp(fall / (2.0 * (value - start + fall)), SHORTER[0], SHORTER[1]);
        if start - share * fall < wanted && share * fall > noise {
            self.next.extend([share * length, SHORTER[0] * share * length]);
        }
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct LineSearch {
    lines: Vec<Line>,
    count: usize,
    rounds: usize,
}

impl LineSearch {
    pub(super) fn clear(&mut self) {
        self.count = 0;
        self.rounds = 0;
    }

    /// A line to fill in. It takes part once it is [kept](Self::keep).
    pub(super) fn spare(&mut self) -> &mut Line {
        if self.lines.len() == self.count {
            self.lines.push(Line::default());
        }
        &mut self.lines[self.count]
    }

    pub(super) fn keep(&mut self) {
        self.count += 1;
    }

    pub(super) fn lines(&self) -> &[Line] {
        &self.lines[..self.count]
    }

    /// Takes the `values` of the lengths that were due, and tells whether more are. The iteration
    /// has this `cost` without them.
    pub(super) fn record(&mut self, values: &[f64], cost: usize, noise: f64) -> bool {
        let mut values = values.iter().copied();
        for line in &mut self.lines[..self.count] {
            line.samples.extend(line.next.drain(..).zip(&mut values));
            line.samples.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            line.samples.dedup_by_key(|sample| sample.0);
        }
        self.rounds += 1;
        let start = self.lines[0].samples[0].1;
        let reached = self.lowest().map_or(start, |(_, (_, value))| value);
        // A vertex must promise what the calls of the iteration have gained on average.
        let share = if self.rounds == 1 { (cost as f64).recip() } else { WORTH_A_ROUND };
        let wanted = reached - share * (start - reached);
        for line in self.lines[..self.count].iter_mut().filter(|line| line.samples.len() > 1) {
            line.plan(wanted, noise);
        }
        self.rounds < MAX_ROUNDS && self.lines().iter().any(|line| !line.next.is_empty())
    }

    /// The line with the lowest sample, and that sample, if it is below the start.
    pub(super) fn lowest(&self) -> Option<(usize, Sample)> {
        let bests = self.lines().iter().map(|line| line.samples[line.best()]).enumerate();
        bests.filter(|(_, (length, _))| *length > 0.0).min_by(|a, b| a.1.1.total_cmp(&b.1.1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The best length along `function`, whose slope at 0 is −1, and the evaluations for it.
    fn search(function: impl Fn(f64) -> f64) -> (f64, usize) {
        let mut search = LineSearch::default();
        search.spare().open(function(0.0), -1.0);
        search.keep();
        let mut evaluations = 0;
        loop {
            let values: Vec<_> = search.lines()[0].next.iter().map(|&t| function(t)).collect();
            evaluations += values.len();
            if !search.record(&values, 100, 0.0) {
                return (search.lowest().unwrap().1.0, evaluations);
            }
        }
    }

    #[test]
    fn it_finds_the_vertex_of_a_parabola_near_or_far() {
        for (vertex, most) in [(1.3, 3), (0.1, 4), (1e-4, 10), (300.0, 7)] {
            let (length, evaluations) = search(|t| t * t / (2.0 * vertex) - t);
            assert!((length / vertex - 1.0).abs() < 0.1, "{length} for {vertex}");
            assert!(evaluations <= most, "{evaluations} for {vertex}");
        }
    }

    #[test]
    fn it_steps_back_from_failures() {
        let (length, _) = search(|t| if t < 0.1 { -t } else { f64::INFINITY });
        assert!(0.0 < length && length < 0.1);
    }
}

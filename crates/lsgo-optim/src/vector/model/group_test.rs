//! Which row depends on which variable, by moving many variables at once.
//!
//! The variables are shuffled and cut into blocks. A round deals the blocks out to a few probes, and a
//! row that a probe leaves unchanged depends on none of its blocks. Blocks are halved from round to
//! round, so rows of k variables take about 1.5·k·log₂(n) evaluations, however many rows there are.

use lsgo_core::{Evaluator, Rng, Stop};

use super::coloring::{color, transpose};
use super::noise::Noise;
use super::space::{Sample, Space};

/// The probes of a round at first. They are doubled until no row changes in more than two thirds
/// of them.
const FIRST_PROBES: usize = 6;

/// Later rounds have so many probes for each variable of the longest row. A probe then leaves that row
/// unchanged about half of the time, which tells most.
const PROBES_PER_VARIABLE: f64 = 1.5;

/// A row that changes in each of so many is dense.
const DENSE_PROBES: usize = 48;

/// The rounds after the blocks are single variables: as a rule, and at most.
const LAST_ROUNDS: [usize; 2] = [3, 20];

/// Those end with one that leaves this share of the candidates, if no row has more than so many for
/// each probe.
const SETTLED: f64 = 0.7;
const CANDIDATES_PER_PROBE: usize = 2;

/// A row has changed if it differs by more than so many times its noise.
const CHANGED: f64 = 10.0;

/// Where the probes start from, and where each variable goes in them.
pub(super) struct GroupTest<'a> {
    pub(super) base: &'a Sample,
    pub(super) moved: Vec<f64>,
    pub(super) noise: &'a Noise,
}

/// Whether rounds of so many `probes` cost at most half as much as a probe for each of `n` variables.
fn pays(probes: usize, n: usize) -> bool {
    let rounds = (n / probes).max(1).ilog2() as usize + LAST_ROUNDS[0];
    2 * probes * rounds <= n
}

impl GroupTest<'_> {
    pub(super) fn may_pay(dimension: usize) -> bool {
        pays(FIRST_PROBES, dimension)
    }

    /// The variables of each row. None if that would cost half as much as a probe for each variable.
    pub(super) fn run(
        &self,
        space: &mut Space,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Option<Vec<Vec<usize>>>, Stop> {
        let n = space.dimension();
        let mut order: Vec<usize> = (0..n).collect();
        rng.shuffle(&mut order);
        let block =
            |index: usize, blocks: usize| &order[index * n / blocks..(index + 1) * n / blocks];

        let mut probes = FIRST_PROBES;
        let mut candidates = loop {
            if !pays(probes, n) {
                return Ok(None);
            }
            let sets: Vec<_> = (0..probes).map(|index| block(index, probes).to_vec()).collect();
            let changed = self.changed(&sets, space, evaluator)?;
            match longest(&changed) {
                most if 3 * most <= 2 * probes => break changed,
                most if most == probes && probes >= DENSE_PROBES => return Ok(None),
                _ => probes *= 2,
            }
        };

        let mut blocks = probes;
        let mut most = longest(&candidates);
        let mut last_rounds = 0;
        loop {
            probes = ((PROBES_PER_VARIABLE * most as f64).ceil() as usize).max(2);
            if blocks < n {
                blocks *= 2;
                for row in &mut candidates {
                    let halves = row.iter().flat_map(|index| [2 * index, 2 * index + 1]);
                    *row = halves.filter(|&index| !block(index, blocks).is_empty()).collect();
                }
            }
            let mut dealt: Vec<usize> = (0..blocks).map(|index| index % probes).collect();
            rng.shuffle(&mut dealt);
            let mut sets = vec![Vec::new(); probes];
            (0..blocks).for_each(|index| sets[dealt[index]].extend(block(index, blocks)));
            let changed = self.changed(&sets, space, evaluator)?;
            most = most.max(longest(&changed));
            let kept = prune(&mut candidates, &dealt, &changed);
            last_rounds += usize::from(blocks >= n);
            let is_short = longest(&candidates) <= CANDIDATES_PER_PROBE * probes;
            if last_rounds > 0 && is_short && kept >= SETTLED {
                break;
            }
            if last_rounds == LAST_ROUNDS[1] || 4 * probes > n {
                return Ok(None);
            }
        }

        for row in &mut candidates {
            row.iter_mut().for_each(|index| *index = block(*index, blocks)[0]);
            row.sort_unstable();
        }
        self.confirm(candidates, space, evaluator).map(Some)
    }

    /// Tests each of the `candidates` alone among those of its row.
    fn confirm(
        &self,
        mut candidates: Vec<Vec<usize>>,
        space: &mut Space,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<Vec<Vec<usize>>, Stop> {
        let colors =
            color(&candidates, &transpose(candidates.iter().enumerate(), space.dimension()));
        let mut color_of = vec![0; space.dimension()];
        for (index, variables) in colors.iter().enumerate() {
            variables.iter().for_each(|&j| color_of[j] = index);
        }
        prune(&mut candidates, &color_of, &self.changed(&colors, space, evaluator)?);
        Ok(candidates)
    }

    /// For each row, the `sets` of variables that change it. A failure may hide a change.
    fn changed(
        &self,
        sets: &[Vec<usize>],
        space: &mut Space,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<Vec<Vec<usize>>, Stop> {
        let unknown: Vec<usize> = (0..space.rows()).filter(|&row| space.is_unknown(row)).collect();
        let mut changed = vec![Vec::new(); space.rows()];
        let changes = |index: usize| sets[index].iter().map(|&j| (j, self.moved[j]));
        space.probe(&self.base.x, sets.len(), changes, evaluator, |index, rows| {
            for &row in &unknown {
                let before = self.base.rows[row];
                let is_same = (rows[row] - before).abs() <= CHANGED * self.noise.at(row, before);
                if !is_same {
                    changed[row].push(index);
                }
            }
        })?;
        Ok(changed)
    }
}

fn longest(lists: &[Vec<usize>]) -> usize {
    lists.iter().map(Vec::len).max().unwrap_or(0)
}

/// Keeps the `candidates` that were `dealt` to a probe that `changed` their row, and gives their share.
fn prune(candidates: &mut [Vec<usize>], dealt: &[usize], changed: &[Vec<usize>]) -> f64 {
    let count = |candidates: &[Vec<usize>]| candidates.iter().map(Vec::len).sum::<usize>().max(1);
    let before = count(candidates);
    for (row, changed) in candidates.iter_mut().zip(changed) {
        row.retain(|&index| changed.binary_search(&dealt[index]).is_ok());
    }
    count(candidates) as f64 / before as f64
}

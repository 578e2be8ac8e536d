//! Making many moves at once, each of which was found to gain alone.

use lsgo_core::{Probes, Stop, Subspace};

/// Moves of single variables away from the context, with their values.
#[derive(Debug, Clone, Default)]
pub(super) struct Moves {
    moves: Vec<((usize, f64), f64)>,
    /// Whether the last ones gained much less together than alone.
    have_clashed: bool,
    probes: Probes,
    values: Vec<f64>,
}

impl Moves {
    /// Notes that the context has `value` with its variable number `j` of `space` at `x`.
    pub(super) fn offer(&mut self, j: usize, (x, value): (f64, f64), space: &Subspace<'_>) {
        if value < space.context().value() {
            self.moves.push(((space.variables()[j], x), value));
        }
    }

    /// Makes all moves if their gains add up, and otherwise as many of the best as pays most.
    pub(super) fn make(&mut self, space: &mut Subspace<'_>) -> Result<(), Stop> {
        self.moves.sort_unstable_by(|a, b| a.1.total_cmp(&b.1));
        let Some(&(_, first)) = self.moves.first() else { return Ok(()) };
        let (before, count) = (space.context().value(), self.moves.len());
        let promise: f64 = self.moves.iter().map(|(_, value)| before - value).sum();
        let mut best = (1, first);
        let halvings = std::iter::successors(Some(count), |count| Some(count / 2));
        let halvings = halvings.take_while(|&count| count > 1);
        // After a clash the next is likely, and one batch keeps more workers busy than two.
        let at_once = if self.have_clashed { usize::MAX } else { 1 };
        self.try_prefixes(halvings.clone().take(at_once), &mut best, space)?;
        self.have_clashed = before - best.1 < 0.7 * promise;
        if self.have_clashed && at_once == 1 {
            self.try_prefixes(halvings.skip(1), &mut best, space)?;
        }
        space.move_context(self.moves.drain(..).take(best.0).map(|(change, _)| change), best.1);
        Ok(())
    }

    fn try_prefixes(
        &mut self,
        counts: impl Iterator<Item = usize> + Clone,
        best: &mut (usize, f64),
        space: &mut Subspace<'_>,
    ) -> Result<(), Stop> {
        self.probes.clear();
        counts.clone().for_each(|count| {
            self.probes.push(self.moves[..count].iter().map(|&(change, _)| change))
        });
        space.evaluate_probes(None, &self.probes, &mut self.values)?;
        *best = counts
            .zip(self.values.iter().copied())
            .fold(*best, |best, next| if next.1 <= best.1 { next } else { best });
        Ok(())
    }
}

//! Making many moves at once, each of which gains alone.

use crate::search::{Batch, Site};

/// Moves clash if they gain less than this share together of what they gain alone.
const CLASH: f64 = 0.7;

/// Under random noise, moves are kept unless they lose so many times its deviation. Else the luckiest
/// value so far would bar all further ones.
const TOLERANCE: f64 = 2.0;

/// A variable, its new coordinate, and the gain from that alone.
#[derive(Debug, Clone, Copy)]
struct Move {
    change: (usize, f64),
    gain: f64,
}

/// Makes all moves if their gains add up, and otherwise as many of the best as pays most.
#[derive(Debug, Clone, Default)]
pub(super) struct Moves {
    moves: Vec<Move>,
    have_clashed: bool,
    /// How many of the best moves each probe of this round makes.
    counts: Vec<usize>,
    /// The count with the lowest value so far, and that value.
    best: Option<(usize, f64)>,
}

impl Moves {
    pub(super) fn offer(&mut self, j: usize, x: f64, gain: f64) {
        if gain > 0.0 {
            self.moves.push(Move { change: (j, x), gain });
        }
    }

    /// Adds a probe of all moves, and after a clash those of the better half, quarter and so on.
    pub(super) fn propose(&mut self, batch: &mut Batch) {
        let is_first_round = self.best.is_none();
        self.moves.sort_unstable_by(|a, b| b.gain.total_cmp(&a.gain));
        let halvings = std::iter::successors(Some(self.moves.len()), |count| Some(count / 2));
        let halvings = halvings.take_while(|&count| count > 0).skip(usize::from(!is_first_round));
        // After a clash the next is likely, and one batch keeps more workers busy than two.
        let at_once = if self.have_clashed { usize::MAX } else { 1 };
        self.counts.clear();
        self.counts.extend(halvings.take(at_once));
        for &count in &self.counts {
            batch.push_probe(self.moves[..count].iter().map(|one| one.change));
        }
    }

    /// Takes the `values` of those probes. It either moves the incumbent, or asks for another round.
    pub(super) fn needs_more(&mut self, site: &mut Site<'_>, values: &[f64]) -> bool {
        let before = site.value();
        let has_tried_all = self.have_clashed;
        let tried =
            self.best.into_iter().chain(self.counts.iter().copied().zip(values.iter().copied()));
        self.best = tried.min_by(|a, b| a.1.total_cmp(&b.1));
        let Some((count, value)) = self.best else { return false };
        let tolerance = TOLERANCE * site.noise(before);
        let promise: f64 = self.moves.iter().map(|one| one.gain).sum();
        self.have_clashed = before - value + tolerance < CLASH * promise;
        if self.have_clashed && !has_tried_all {
            return true;
        }
        if value <= before + if site.noise_level().is_random { tolerance } else { 0.0 } {
            site.move_incumbent(self.moves[..count].iter().map(|one| one.change), value);
        }
        self.moves.clear();
        self.best = None;
        false
    }
}

//! Finding blocks by spreading out from one variable to its partners, and from them to theirs.

use std::collections::VecDeque;

use lsgo_core::Stop;

use super::steps::Steps;
use crate::auto::objective::Objective;

/// The parts that an interacting set is split into. Four cost no more than two, in half the batches.
const PARTS: usize = 4;

/// Sets of up to so many variables are split into single ones, whose tests cost half.
const SMALL: usize = 8;

/// The candidates on each side of a piece that are tested apart, as variables that stand next to
/// each other often interact.
const NEIGHBORS: usize = 2;

pub(super) struct Frontier {
    steps: Steps,
    /// The variables that are in no block yet, in increasing order.
    remaining: Vec<usize>,
    /// The pieces whose partners are still to be found, each with its block.
    pieces: VecDeque<(Vec<usize>, usize)>,
    blocks: Vec<Vec<usize>>,
    deadline: u64,
    /// Whether the last block is only the rest that was left at the deadline.
    is_cut_short: bool,
}

fn remove(from: &mut Vec<usize>, sorted: &[usize]) {
    from.retain(|variable| sorted.binary_search(variable).is_err());
}

impl Frontier {
    pub(super) fn new(steps: Steps, suspects: Vec<usize>, deadline: u64) -> Self {
        Self {
            steps,
            remaining: suspects,
            pieces: VecDeque::new(),
            blocks: Vec::new(),
            deadline,
            is_cut_short: false,
        }
    }

    /// A variable of the rest that was left at the deadline.
    pub(super) fn unfinished(&self) -> Option<usize> {
        self.blocks.last().filter(|_| self.is_cut_short)?.first().copied()
    }

    pub(super) fn into_blocks(self) -> impl Iterator<Item = Vec<usize>> {
        self.blocks.into_iter().filter(|block| block.len() > 1).map(|mut block| {
            block.sort_unstable();
            block
        })
    }

    /// Starts with the heaviest variables, which matter most if the evaluations run out.
    pub(super) fn explore(&mut self, objective: &mut Objective<'_, '_>) -> Result<(), Stop> {
        let mut seeds = self.remaining.clone();
        seeds.sort_by(|&a, &b| self.steps.weights[a].total_cmp(&self.steps.weights[b]));
        while !self.remaining.is_empty() {
            if objective.evaluations() > self.deadline {
                self.remaining.extend(self.pieces.drain(..).flat_map(|(piece, _)| piece));
                self.blocks.push(std::mem::take(&mut self.remaining));
                self.is_cut_short = true;
            } else if let Some((piece, block)) = self.pieces.pop_front() {
                self.spread(&piece, block, objective)?;
            } else if let Some(place) =
                seeds.pop().and_then(|seed| self.remaining.binary_search(&seed).ok())
            {
                let seed = self.remaining.remove(place);
                let block = clique(&mut self.steps, seed, &mut self.remaining, objective)?;
                self.pieces.extend((block.len() > 1).then(|| (block.clone(), self.blocks.len())));
                self.blocks.push(block);
            }
        }
        Ok(())
    }

    /// Makes blocks of the partners of `piece`, each with the variables of `piece` that it touches.
    fn spread(
        &mut self,
        piece: &[usize],
        parent: usize,
        objective: &mut Objective<'_, '_>,
    ) -> Result<(), Stop> {
        let mut found = partners(&mut self.steps, piece, &self.remaining, objective)?;
        remove(&mut self.remaining, &found);
        while let Some(first) = found.pop() {
            let part = clique(&mut self.steps, first, &mut found, objective)?;
            let shared = if piece.len() == 1 {
                piece.to_vec()
            } else {
                partners(&mut self.steps, &part, piece, objective)?
            };
            // A few variables that touch most of a block belong to it, and were only missed before.
            let block = if shared.is_empty()
                || (shared.len() > part.len() && 2 * shared.len() > self.blocks[parent].len())
            {
                parent
            } else {
                self.blocks.push(shared);
                self.blocks.len() - 1
            };
            self.blocks[block].extend(&part);
            self.pieces.push_back((part, block));
        }
        Ok(())
    }
}

/// `first` with its partners among the `candidates`, which lose them.
fn clique(
    steps: &mut Steps,
    first: usize,
    candidates: &mut Vec<usize>,
    objective: &mut Objective<'_, '_>,
) -> Result<Vec<usize>, Stop> {
    let mut clique = partners(steps, &[first], candidates, objective)?;
    remove(candidates, &clique);
    clique.insert(clique.partition_point(|&variable| variable < first), first);
    Ok(clique)
}

/// Those of the `candidates` that interact with `piece`, in increasing order. Each round of splits
/// is one batch.
fn partners(
    steps: &mut Steps,
    piece: &[usize],
    candidates: &[usize],
    objective: &mut Objective<'_, '_>,
) -> Result<Vec<usize>, Stop> {
    if candidates.is_empty() {
        return Ok(Vec::new());
    }
    let value = steps.value_of(piece, objective)?;
    let middle = candidates.partition_point(|&candidate| candidate < piece[0]);
    let (start, end) =
        (middle.saturating_sub(NEIGHBORS), (middle + NEIGHBORS).min(candidates.len()));
    let far = [&candidates[..start], &candidates[end..]].concat();
    let mut sets: Vec<&[usize]> =
        candidates[start..end].chunks(1).chain((!far.is_empty()).then_some(&far[..])).collect();
    let mut partners = Vec::new();
    while !sets.is_empty() {
        let tests = steps.test((piece, value), &sets, objective)?;
        for (set, test) in std::mem::take(&mut sets).into_iter().zip(tests) {
            match set.len() {
                size if !test.interacts() && (size == 1 || !test.is_blurred) => {}
                1 => partners.push(set[0]),
                ..=SMALL => sets.extend(set.chunks(1)),
                size => sets.extend(set.chunks(size.div_ceil(PARTS))),
            }
        }
    }
    partners.sort_unstable();
    Ok(partners)
}

//! A group of variables with the searches that compete on it.

use lsgo_core::{InputError, Rng};
use lsgo_optim::{Descent, Lbfgs};

use super::arm::{Arm, Method};
use super::explorer::Explorer;
use super::tiles::{Tile, tiles};

/// A smaller group is solved whole even if it is a chain.
const LEAST_TILED: usize = 64;

/// The share of a tile's rate that its neighbors can expect, however little they gained before.
const CONTAGION: f64 = 0.3;

#[derive(Debug)]
pub(super) struct Group {
    pub(super) variables: Vec<usize>,
    pub(super) is_separable: bool,
    pub(super) tiles: Vec<Tile>,
    /// One for each tile, and then those of the whole group.
    pub(super) arms: Vec<Arm>,
    pub(super) explorer: Explorer,
}

/// A long memory is cheap beside a gradient, and nearly as good as a full matrix.
pub(super) fn gradient_search(variables: usize) -> Result<Lbfgs, InputError> {
    Lbfgs::default().with_memory((2 * variables).clamp(10, 500))
}

impl Group {
    /// A group that is made of `blocks`; of none, if its variables are separable or undecided.
    pub(super) fn new(
        variables: Vec<usize>,
        is_separable: bool,
        blocks: &[&[usize]],
        is_local: bool,
    ) -> Result<Self, InputError> {
        let tiles = if blocks.len() > 1 && variables.len() > LEAST_TILED {
            tiles(blocks)
        } else {
            Vec::new()
        };
        let sizes = tiles
            .iter()
            .map(|tile| tile.variables.len())
            .chain((!is_separable).then_some(variables.len()));
        let mut methods: Vec<_> = sizes
            .map(|size| gradient_search(size).map(Box::new).map(Method::Gradient))
            .collect::<Result<_, _>>()?;
        methods.push(Method::Coordinates(Box::default()));
        methods.extend((!is_local).then(|| Method::Scan(Box::default())));
        let (arms, explorer) = (
            methods.into_iter().map(Arm::new).collect(),
            Explorer::new(variables.len(), is_separable, !tiles.is_empty()),
        );
        Ok(Self { variables, is_separable, tiles, arms, explorer })
    }

    /// What the best arm promises to gain for this `cost`.
    pub(super) fn expected(&self, cost: u64) -> f64 {
        self.arms.iter().map(Arm::promise).fold(0.0, f64::max) * cost as f64
    }

    /// Tells the arms that share variables with the `mover`, or with a restart, that it has gained
    /// at `rate`.
    pub(super) fn stir(&mut self, mover: Option<usize>, rate: f64) {
        let (all, whole) = (0..self.arms.len(), self.tiles.len()..self.arms.len());
        let (neighbors, others) = mover
            .and_then(|mover| self.tiles.get(mover))
            .map_or((&[][..], all), |tile| (&tile.neighbors, whole));
        for position in
            neighbors.iter().copied().chain(others).filter(|&position| Some(position) != mover)
        {
            self.arms[position].stir(rate);
        }
        for &position in neighbors.iter().filter(|&&position| Some(position) != mover) {
            self.arms[position].revive(CONTAGION * rate);
        }
    }

    /// After a step of the whole group that gained at `rate`, wakes the tile where most has moved:
    /// it may do the same for far fewer evaluations.
    pub(super) fn follow(&mut self, distance: impl Fn(usize) -> f64, rate: f64) {
        let moved = |tile: &Tile| {
            tile.variables.iter().map(|&variable| distance(variable).powi(2)).sum::<f64>()
        };
        let tiles = self.tiles.iter().map(moved).zip(&mut self.arms);
        if let Some((_, arm)) = tiles.max_by(|a, b| a.0.total_cmp(&b.0)) {
            arm.revive(1.1 * rate);
        }
    }

    /// Has the descents look at the basin that a restart has found, gaining at `rate`.
    pub(super) fn wake(&mut self, rate: f64) {
        self.stir(None, rate);
        self.arms[self.tiles.len()].revive(rate);
        self.arms.iter_mut().for_each(|arm| arm.revive(1e-3 * rate));
    }

    /// Lets the `search` that found the basin go on there, in place of the last such.
    pub(super) fn settle(&mut self, name: &'static str, search: Box<dyn Descent>) {
        self.arms.pop_if(|arm| matches!(arm.method, Method::Resident(..)));
        if !search.has_converged() {
            self.arms.push(Arm::new(Method::Resident(name, search)));
        }
    }

    /// The variables of two tiles that overlap, if there are tiles. Busy ones are likelier.
    pub(super) fn pick_tiles(&self, rng: &mut Rng) -> Option<Vec<usize>> {
        let weight = |tile: usize| self.arms[tile].promise().min(1e300).sqrt();
        let first =
            self.tiles.get(rng.weighted(&(0..self.tiles.len()).map(weight).collect::<Vec<_>>()))?;
        let second = first.neighbors
            [rng.weighted(&first.neighbors.iter().copied().map(weight).collect::<Vec<_>>())];
        let mut variables = [&first.variables[..], &self.tiles[second].variables].concat();
        variables.sort_unstable();
        variables.dedup();
        Some(variables)
    }
}

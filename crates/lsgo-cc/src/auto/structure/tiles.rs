//! Covering a chain or a net of blocks with overlapping tiles, each small enough to solve quickly.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

/// Small blocks are joined until a tile has so many variables.
const TILE: usize = 20;

/// The share of a tile, from its middle out, that needs no other tile.
const CORE: f64 = 0.75;

#[derive(Debug)]
pub(in crate::auto) struct Tile {
    pub(in crate::auto) variables: Vec<usize>,
    /// The positions of tiles that share variables with it, its own among them.
    pub(in crate::auto) neighbors: Vec<usize>,
}

pub(in crate::auto) fn tiles(blocks: &[&[usize]]) -> Vec<Tile> {
    let blocks_of = owners(blocks.iter().copied());
    let (mut covered, mut tiles) = (BTreeSet::<usize>::new(), Vec::new());
    for (seed, block) in blocks.iter().enumerate() {
        if block.iter().all(|variable| covered.contains(variable)) {
            continue;
        }
        let (mut tile, mut seen, mut queue) =
            (Vec::new(), BTreeSet::from([seed]), VecDeque::from([seed]));
        while let Some(next) = queue.pop_front().filter(|_| tile.len() < TILE) {
            let news: Vec<usize> = blocks[next]
                .iter()
                .copied()
                .filter(|variable| tile.len() > 10 * TILE || !tile.contains(variable))
                .collect();
            queue.extend(
                news.iter()
                    .flat_map(|variable| &blocks_of[variable])
                    .take(10 * TILE)
                    .filter(|&&other| seen.insert(other)),
            );
            tile.extend(news);
        }
        covered.extend(&tile[..block.len().max((CORE * tile.len() as f64) as usize)]);
        tile.sort_unstable();
        tiles.push(tile);
    }
    let tiles_of = owners(tiles.iter().map(Vec::as_slice));
    let neighbors = |tile: &Vec<usize>| -> Vec<usize> {
        let all = tile.iter().flat_map(|variable| tiles_of[variable].iter().take(TILE));
        all.copied().collect::<BTreeSet<_>>().into_iter().collect()
    };
    tiles.iter().map(|tile| Tile { variables: tile.clone(), neighbors: neighbors(tile) }).collect()
}

/// For each variable, the positions of the `sets` that hold it.
fn owners<'a>(sets: impl Iterator<Item = &'a [usize]>) -> BTreeMap<usize, Vec<usize>> {
    let mut owners = BTreeMap::<_, Vec<_>>::new();
    for (position, set) in sets.enumerate() {
        set.iter().for_each(|&variable| owners.entry(variable).or_default().push(position));
    }
    owners
}

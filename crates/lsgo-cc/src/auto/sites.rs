//! The sets of variables that searches work on: groups, the separable variables, and tiles.

use std::collections::HashMap;

use lsgo_core::{Bounds, Effort, Findings, Partition};
use lsgo_optim::Search;

use super::allocator::Profile;
use super::methods::Method;
use super::structure::tiles;

/// A smaller group is solved whole even if it is a chain, and is no main group.
const LARGE_GROUP: usize = 64;

/// A group whose tiles each overlap more than this share of all tiles is solved whole too.
const MOST_OVERLAP: f64 = 0.2;

/// One set of variables, with the searches that are at work on it.
#[derive(Debug)]
pub(super) struct Workplace {
    pub(super) variables: Vec<usize>,
    pub(super) is_separable: bool,
    /// Its entry among the findings' efforts, which a tile shares with its group.
    pub(super) group: usize,
    pub(super) is_tile: bool,
    /// Whether it is a large group that holds most of the free variables.
    pub(super) is_main: bool,
    /// The other sites that share variables with it.
    pub(super) overlaps: Vec<usize>,
    /// Whether its function has changed, or the incumbent has jumped, since its last descent.
    pub(super) is_disturbed: bool,
    /// By method: the search at work, and how many there have been.
    pub(super) searches: Vec<(Option<Box<dyn Search>>, usize)>,
}

impl Workplace {
    fn new(variables: Vec<usize>, group: usize) -> Self {
        Self {
            variables,
            is_separable: false,
            group,
            is_tile: false,
            is_main: false,
            overlaps: Vec::new(),
            is_disturbed: false,
            searches: Vec::new(),
        }
    }
}

/// The sites of a `partition` of the variables, whose groups are made of `blocks`.
pub(super) fn lay_out(
    partition: &Partition,
    blocks: &[Vec<usize>],
    bounds: &Bounds,
) -> Vec<Workplace> {
    let mut blocks_of = vec![Vec::new(); partition.groups().len() + 1];
    let mut owners = vec![partition.groups().len(); partition.dimension()];
    for (index, group) in partition.groups().iter().enumerate() {
        group.iter().for_each(|&variable| owners[variable] = index);
    }
    blocks.iter().for_each(|block| blocks_of[owners[block[0]]].push(&block[..]));

    let mut sites = Vec::new();
    for (group, (variables, blocks)) in partition.groups().iter().zip(blocks_of).enumerate() {
        let whole = sites.len();
        sites.push(Workplace::new(variables.clone(), group));
        if blocks.len() > 1 && variables.len() > LARGE_GROUP {
            add_tiles(&mut sites, whole, &blocks);
        }
    }
    let free = partition.separable().iter().copied().filter(|&variable| bounds.is_free(variable));
    let others = [(partition.undecided().to_vec(), false), (free.collect(), true)];
    let others = others.into_iter().filter(|(variables, _)| !variables.is_empty());
    for (group, (variables, is_separable)) in (partition.groups().len()..).zip(others) {
        sites.push(Workplace { is_separable, ..Workplace::new(variables, group) });
    }
    let free_variables = bounds.free_variables().len();
    for site in sites.iter_mut().filter(|site| !site.is_separable && !site.is_tile) {
        let size = site.variables.len();
        site.is_main = size > LARGE_GROUP && 2 * size > free_variables;
    }
    sites
}

/// Adds the tiles of the last site, which is at the position `whole`.
fn add_tiles(sites: &mut Vec<Workplace>, whole: usize, blocks: &[&[usize]]) {
    let tiles = tiles(blocks);
    let overlaps: usize = tiles.iter().map(|tile| tile.neighbors.len()).sum();
    if overlaps as f64 > MOST_OVERLAP * tiles.len().pow(2) as f64 {
        return;
    }
    for (index, tile) in tiles.into_iter().enumerate() {
        let neighbors = tile.neighbors.iter().filter(|&&other| other != index);
        let overlaps = neighbors.map(|other| whole + 1 + other).chain([whole]).collect();
        let site = Workplace::new(tile.variables, sites[whole].group);
        sites[whole].overlaps.push(whole + 1 + index);
        sites.push(Workplace { is_tile: true, overlaps, ..site });
    }
}

/// Gives the `new` sites the searches of `old` ones of the same kind and variables, and tells what the
/// allocator is to know of each. The `effects` are those of a long step in each variable.
pub(super) fn take_over(
    new: &mut [Workplace],
    old: Vec<Workplace>,
    methods: &[Method],
    effects: &[f64],
) -> Vec<Profile> {
    let entry = |(position, site): (usize, Workplace)| {
        ((site.variables, site.is_separable, site.is_tile), (position, site.searches))
    };
    let mut old: HashMap<_, _> = old.into_iter().enumerate().map(entry).collect();
    let profile = |site: &mut Workplace| {
        let (before, searches) =
            old.remove(&(site.variables.clone(), site.is_separable, site.is_tile)).unzip();
        site.searches = searches.unwrap_or_else(|| methods.iter().map(|_| (None, 0)).collect());
        let size = site.variables.len();
        let effects = site.variables.iter().filter_map(|&j| effects.get(j));
        Profile {
            before,
            overlaps: site.overlaps.clone(),
            is_tile: site.is_tile,
            is_main: site.is_main,
            size,
            is_separable: site.is_separable,
            effect: effects
                .filter(|effect| effect.is_finite())
                .map(|effect| effect / size as f64)
                .sum(),
            costs: methods.iter().map(|method| (method.cost)(size as u64)).collect(),
        }
    };
    new.iter_mut().map(profile).collect()
}

/// Gives each group its entry in the `findings`. One that was there before keeps its counts.
pub(super) fn open_efforts(findings: &mut Findings, sites: &[Workplace]) {
    let mut old: HashMap<_, _> =
        findings.efforts.drain(..).map(|effort| (effort.variables.clone(), effort)).collect();
    findings.efforts.extend(sites.iter().filter(|site| !site.is_tile).map(|site| {
        let mut effort: Effort = old.remove(&site.variables).unwrap_or_default();
        effort.variables.clone_from(&site.variables);
        effort.is_separable = site.is_separable;
        effort
    }));
}

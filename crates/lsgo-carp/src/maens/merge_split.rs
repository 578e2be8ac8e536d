//! The large move: pooling two tours, and building them anew.

use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use lsgo_core::Rng;

use super::individual::Individual;
use crate::search::scanning::{Rule, scan, split};
use crate::search::{Instance, Tour};

const MAX_PAIRS: usize = 100;
const MAX_MEMORY: usize = 1 << 20;

/// The travel that rebuilding gave for pairs of tours, by their hashes. A population shares most of them.
#[derive(Default)]
pub(super) struct Memory(HashMap<[u64; 2], i64>);

/// The best of path scanning by each rule, with or without an `optimal_split`.
fn rebuild(
    instance: &Instance,
    first: &Tour,
    second: &Tour,
    optimal_split: bool,
) -> (i64, Vec<Tour>) {
    let mut pool: Tour =
        first.iter().chain(second).map(|visit| instance.tasks[visit.task as usize]).collect();
    pool.sort_unstable();
    let by = |rule: Rule| {
        let tours = scan(instance, pool.clone(), |visit, load| rule.score(instance, visit, load));
        if optimal_split {
            split(instance, &tours.concat())
        } else {
            (tours.iter().map(|tour| instance.travel(tour)).sum(), tours)
        }
    };
    Rule::ALL.into_iter().map(by).min_by_key(|rebuilt| rebuilt.0).unwrap_or_default()
}

/// The `solution` with the pair rebuilt that lowers travel + λ · overload most, if any does.
pub(super) fn merge_split(
    instance: &Instance,
    solution: &Individual,
    lambda: f64,
    optimal_split: bool,
    memory: &mut Memory,
    rng: &mut Rng,
) -> Option<Individual> {
    let (tours, count) = (&solution.tours, solution.tours.len());
    let mut pairs: Vec<_> = (0..count).flat_map(|a| (0..a).map(move |b| [a, b])).collect();
    if pairs.len() > MAX_PAIRS {
        (0..MAX_PAIRS).for_each(|at| {
            let other = at + rng.below(pairs.len() - at);
            pairs.swap(at, other);
        });
        pairs.truncate(MAX_PAIRS);
    }
    if memory.0.len() > MAX_MEMORY {
        memory.0.clear();
    }
    let hasher = BuildHasherDefault::<DefaultHasher>::default();
    let hashes: Vec<_> = tours
        .iter()
        .map(|tour| {
            tour.iter().fold(0_u64, |sum, visit| sum.wrapping_add(hasher.hash_one(visit.task)))
        })
        .collect();
    let price = |index: usize| {
        instance.travel(&tours[index]) as f64
            + lambda * instance.excess(solution.loads[index]) as f64
    };
    let rise = |[a, b]: [usize; 2]| {
        let key = [hashes[a].min(hashes[b]), hashes[a].max(hashes[b])];
        let travel = *memory
            .0
            .entry(key)
            .or_insert_with(|| rebuild(instance, &tours[a], &tours[b], optimal_split).0);
        (travel as f64 - price(a) - price(b), [a, b])
    };
    let (_, [a, b]) = pairs
        .into_iter()
        .map(rise)
        .filter(|pair| pair.0 < 0.0)
        .min_by(|x, y| x.0.total_cmp(&y.0))?;
    let kept =
        (0..count).filter(|&index| index != a && index != b).map(|index| tours[index].clone());
    Some(Individual::new(
        instance,
        kept.chain(rebuild(instance, &tours[a], &tours[b], optimal_split).1).collect(),
    ))
}

//! A solution that may be overloaded.

use crate::search::{DEPOT, Instance, Tour, Visit};

/// None of its tours is empty.
#[derive(Clone)]
pub(super) struct Individual {
    pub(super) tours: Vec<Tour>,
    pub(super) loads: Vec<i64>,
    pub(super) travel: i64,
    /// The loads above the capacity, added up.
    pub(super) excess: i64,
}

impl Individual {
    pub(super) fn new(instance: &Instance, mut tours: Vec<Tour>) -> Self {
        tours.retain(|tour| !tour.is_empty());
        let loads: Vec<_> = tours.iter().map(|tour| instance.load(tour)).collect();
        let travel = tours.iter().map(|tour| instance.travel(tour)).sum();
        Self { excess: loads.iter().map(|&load| instance.excess(load)).sum(), tours, loads, travel }
    }

    /// Replaces the `best` if this is feasible and cheaper.
    pub(super) fn offer_to(&self, best: &mut Self) {
        if self.excess == 0 && self.travel < best.travel {
            best.clone_from(self);
        }
    }
}

/// The places before and after the tasks of a `tour` from `start` up to `end`.
#[inline]
pub(super) fn around(tour: &[Visit], start: usize, end: usize) -> (u32, u32) {
    (
        start.checked_sub(1).map_or(DEPOT, |before| tour[before].to),
        tour.get(end).map_or(DEPOT, |after| after.from),
    )
}

/// The travel from `before` to `after` by way of a `visit` in its better direction, and whether that
/// is the reverse.
#[inline]
pub(super) fn by_way_of(
    instance: &Instance,
    (before, after): (u32, u32),
    visit: Visit,
) -> (i64, bool) {
    let kept = instance.distance(visit.from, before) + instance.distance(visit.to, after);
    let reversed = instance.distance(visit.to, before) + instance.distance(visit.from, after);
    (kept.min(reversed), reversed < kept)
}

pub(super) fn turned(visit: Visit, is_reversed: bool) -> Visit {
    if is_reversed { visit.reversed() } else { visit }
}

//! Sequence-based crossover.

use lsgo_core::Rng;

use super::individual::{Individual, around, by_way_of, turned};
use crate::search::{Instance, Tour, Visit};

/// A copy of the `first`, in which the tail of one tour is that of a tour of the `second`. As in the
/// authors' program, the older copies of its tasks go, and lost tasks may join any tour.
pub(super) fn cross(
    instance: &Instance,
    first: &Individual,
    second: &Individual,
    rng: &mut Rng,
) -> Individual {
    let (mut tours, index) = (first.tours.clone(), rng.below(first.tours.len()));
    let donor = &second.tours[rng.below(second.tours.len())];
    let (cut, tail) = (rng.below(tours[index].len() + 1), &donor[rng.below(donor.len())..]);
    let mut is_donated = vec![false; instance.tasks.len()];
    tail.iter().for_each(|visit| is_donated[visit.task as usize] = true);
    let mut lost = tours[index].split_off(cut);
    for tour in tours.iter_mut().chain([&mut lost]) {
        tour.retain(|visit| !is_donated[visit.task as usize]);
    }
    tours[index].extend(tail);
    let mut loads: Vec<_> = tours.iter().map(|tour| instance.load(tour)).collect();
    for visit in lost {
        if tours.last().is_some_and(|tour| !tour.is_empty()) {
            tours.push(Tour::new());
            loads.push(0);
        }
        let (tour, position, visit) = draw_position(instance, &tours, &loads, visit, rng);
        tours[tour].insert(position, visit);
        loads[tour] += instance.demand(visit);
    }
    Individual::new(instance, tours)
}

/// One of those that no other beats in both added travel and added overload.
fn draw_position(
    instance: &Instance,
    tours: &[Tour],
    loads: &[i64],
    visit: Visit,
    rng: &mut Rng,
) -> (usize, usize, Visit) {
    let cheapest = |(index, (tour, &load)): (usize, (&Tour, &i64))| {
        let at = |position| {
            let gap = around(tour, position, position);
            let (travel, is_reversed) = by_way_of(instance, gap, visit);
            (travel - instance.distance(gap.0, gap.1), position, is_reversed)
        };
        let (travel, position, is_reversed) = (1..=tour.len()).map(at).fold(at(0), Ord::min);
        (
            instance.excess(load + instance.demand(visit)) - instance.excess(load),
            travel,
            (index, position, turned(visit, is_reversed)),
        )
    };
    let (mut options, mut lowest): (Vec<_>, _) =
        (tours.iter().zip(loads).enumerate().map(cheapest).collect(), i64::MAX);
    options.sort_unstable();
    options.retain(|&(_, travel, _)| {
        let is_unbeaten = travel < lowest;
        lowest = lowest.min(travel);
        is_unbeaten
    });
    options[rng.below(options.len())].2
}

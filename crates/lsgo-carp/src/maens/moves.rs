//! The small moves: relocating one task or two in a row, and swapping two.

use super::individual::{Individual, around, by_way_of, turned};
use crate::search::{Instance, Tour, Visit};

/// A tour and a position in it.
type Place = (usize, usize);

#[derive(Clone, Copy)]
enum Change {
    /// The new position counts the moved tasks. The tour after the last is a new one.
    Relocate { from: Place, count: usize, to: Place, is_reversed: bool },
    /// With whether each is reversed in the other's place.
    Swap([(Place, bool); 2]),
}

/// The move that lowers travel + λ · overload most.
pub(super) struct Move {
    change: Option<Change>,
    rise: f64,
    travel: i64,
}

impl Move {
    pub(super) fn steepest(
        instance: &Instance,
        solution: &Individual,
        lambda: f64,
    ) -> Option<Self> {
        let mut best = Self { change: None, rise: -1e-6, travel: 0 };
        for (index, tour) in solution.tours.iter().enumerate() {
            for position in 0..tour.len() {
                for count in (1..=2).filter(|count| position + count <= tour.len()) {
                    best.try_relocations(instance, solution, lambda, (index, position), count);
                }
            }
        }
        best.try_swaps(instance, solution, lambda);
        best.change.is_some().then_some(best)
    }

    #[inline]
    fn consider(&mut self, travel: i64, fine: f64, change: impl FnOnce() -> Change) {
        if travel as f64 + fine < self.rise {
            *self = Self { change: Some(change()), rise: travel as f64 + fine, travel };
        }
    }

    fn try_relocations(
        &mut self,
        instance: &Instance,
        solution: &Individual,
        lambda: f64,
        from: Place,
        count: usize,
    ) {
        let (source, moved) = (&solution.tours[from.0], from.1..from.1 + count);
        let string = Visit { to: source[moved.end - 1].to, ..source[moved.start] };
        let (demand, (before, after)) =
            (instance.load(&source[moved.clone()]), around(source, moved.start, moved.end));
        let removal = instance.distance(before, after)
            - instance.distance(before, string.from)
            - instance.distance(string.to, after);
        let relief = instance.excess(solution.loads[from.0] - demand)
            - instance.excess(solution.loads[from.0]);
        // By the triangle inequality, no insertion saves more than the distance between its ends.
        let least = (removal - instance.distance(string.from, string.to)) as f64;
        let tours = solution.tours.iter().map(Tour::as_slice).zip(solution.loads.iter().copied());
        for (index, (tour, load)) in tours.chain([(&[][..], 0)]).enumerate() {
            let is_own = index == from.0;
            let fine = if is_own {
                0.0
            } else {
                lambda * (relief + instance.excess(load + demand) - instance.excess(load)) as f64
            };
            if least + fine >= self.rise {
                continue;
            }
            for position in (0..=tour.len())
                .filter(|&position| !is_own || position <= moved.start || position > moved.end)
            {
                let gap = if is_own && position == moved.start {
                    (before, after)
                } else {
                    around(tour, position, position)
                };
                let (travel, is_reversed) = by_way_of(instance, gap, string);
                let change =
                    || Change::Relocate { from, count, to: (index, position), is_reversed };
                self.consider(removal + travel - instance.distance(gap.0, gap.1), fine, change);
            }
        }
    }

    fn try_swaps(&mut self, instance: &Instance, solution: &Individual, lambda: f64) {
        /// A task where it stands.
        struct Slot {
            place: Place,
            visit: Visit,
            gap: (u32, u32),
            travel: i64,
            /// The most that any other task could save here, but for its own length.
            detour: i64,
            demand: i64,
            load: i64,
        }
        let slot = |place @ (index, position): Place| {
            let tour = &solution.tours[index];
            let (visit, gap) = (tour[position], around(tour, position, position + 1));
            let travel = instance.distance(gap.0, visit.from) + instance.distance(visit.to, gap.1);
            let detour =
                travel + instance.distance(visit.from, visit.to) - instance.distance(gap.0, gap.1);
            Slot {
                place,
                visit,
                gap,
                travel,
                detour,
                demand: instance.demand(visit),
                load: solution.loads[index],
            }
        };
        let places = solution
            .tours
            .iter()
            .enumerate()
            .flat_map(|(index, tour)| (0..tour.len()).map(move |position| (index, position)));
        let slots: Vec<_> = places.map(slot).collect();
        for (at, a) in slots.iter().enumerate() {
            for b in &slots[at + 1..] {
                let (is_own, shift) = (a.place.0 == b.place.0, b.demand - a.demand);
                let overload = instance.excess(a.load + shift) + instance.excess(b.load - shift)
                    - instance.excess(a.load)
                    - instance.excess(b.load);
                let fine = if is_own { 0.0 } else { lambda * overload as f64 };
                // Swapping neighbors is a relocation.
                if fine - (a.detour + b.detour) as f64 >= self.rise
                    || (is_own && a.place.1 + 1 == b.place.1)
                {
                    continue;
                }
                let (first, second) =
                    (by_way_of(instance, b.gap, a.visit), by_way_of(instance, a.gap, b.visit));
                self.consider(first.0 + second.0 - a.travel - b.travel, fine, || {
                    Change::Swap([(a.place, first.1), (b.place, second.1)])
                });
            }
        }
    }

    pub(super) fn apply(&self, instance: &Instance, solution: Individual) -> Individual {
        let mut tours = solution.tours;
        match self.change {
            Some(Change::Relocate { from, count, to, is_reversed }) => {
                let mut string: Tour = tours[from.0]
                    .drain(from.1..from.1 + count)
                    .map(|visit| turned(visit, is_reversed))
                    .collect();
                if is_reversed {
                    string.reverse();
                }
                let position = if to.0 == from.0 && to.1 > from.1 { to.1 - count } else { to.1 };
                tours.push(Tour::new());
                tours[to.0].splice(position..position, string);
            }
            Some(Change::Swap([(a, turns_a), (b, turns_b)])) => {
                (tours[a.0][a.1], tours[b.0][b.1]) =
                    (turned(tours[b.0][b.1], turns_b), turned(tours[a.0][a.1], turns_a));
            }
            None => {}
        }
        let moved = Individual::new(instance, tours);
        // Each rounded distance may differ by a unit with the direction.
        debug_assert!(
            (moved.travel - solution.travel - self.travel).abs() <= 8,
            "a move's cost was mispredicted"
        );
        moved
    }
}

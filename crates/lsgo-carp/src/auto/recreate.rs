//! Putting the removed tasks back, each where it adds least.

use std::cmp::Reverse;

use lsgo_core::Rng;

use super::annealer::Annealer;
use super::route::Route;
use crate::search::{DEPOT, Visit};

/// The chance that a good position is overlooked.
const BLINK: f64 = 0.01;

impl Annealer<'_> {
    pub(super) fn recreate(&mut self, rng: &mut Rng) {
        let (instance, mut removed) = (self.instance, std::mem::take(&mut self.removed));
        let home = |visit: &Visit| {
            instance.distance(DEPOT, visit.from) + instance.distance(DEPOT, visit.to)
        };
        rng.shuffle(&mut removed);
        match rng.below(11) {
            0..4 => {}
            4..8 => removed.sort_by_key(|&visit| Reverse(instance.demand(visit))),
            8..10 => removed.sort_by_key(|visit| Reverse(home(visit))),
            _ => removed.sort_by_key(home),
        }
        for visit in removed.drain(..) {
            let (route, position, visit) =
                self.cheapest(visit, rng).unwrap_or_else(|| (self.empty_route(), 0, visit));
            self.touch(route);
            self.routes[route].insert(instance, position, visit);
        }
        self.removed = removed;
    }

    /// The route, the position and the direction that add least, unless a new route adds less.
    fn cheapest(&self, visit: Visit, rng: &mut Rng) -> Option<(usize, usize, Visit)> {
        let (instance, demand) = (self.instance, self.instance.demand(visit));
        let (to_start, to_end) = (instance.row(visit.from), instance.row(visit.to));
        // By the triangle inequality, no position saves more than the distance between its ends.
        let most_saved = i64::from(to_start[visit.to as usize]);
        let (mut lowest, mut choice) =
            (i64::from(to_start[DEPOT as usize] + to_end[DEPOT as usize]) + 1, None);
        // The routes that have been ruined come first: they are near, and have room.
        let others = (0..self.routes.len()).map(|index| (index, false));
        for (index, is_first) in self.touched.iter().map(|&index| (index, true)).chain(others) {
            let route = &self.routes[index];
            let fine = (self.climate.price
                * instance.excess(route.load + demand).min(demand) as f64)
                .min(1e18) as i64;
            if fine - most_saved >= lowest
                || route.len() == 0
                || (!is_first && self.touched.contains(&index))
            {
                continue;
            }
            let mut before = DEPOT as usize;
            for (position, stop) in route.stops.iter().enumerate() {
                let after = stop.visit.from as usize;
                let (kept, reversed) =
                    (to_start[before] + to_end[after], to_end[before] + to_start[after]);
                let added = i64::from(kept.min(reversed)) - i64::from(stop.gap) + fine;
                if added < lowest && !rng.chance(BLINK) {
                    (lowest, choice) = (
                        added,
                        Some((
                            index,
                            position,
                            if reversed < kept { visit.reversed() } else { visit },
                        )),
                    );
                }
                before = stop.visit.to as usize;
            }
        }
        choice
    }

    fn empty_route(&mut self) -> usize {
        self.routes.iter().position(|route| route.len() == 0).unwrap_or_else(|| {
            self.routes.push(Route::default());
            self.routes.len() - 1
        })
    }
}

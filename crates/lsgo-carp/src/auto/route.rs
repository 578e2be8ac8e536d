//! A route as the annealer edits it.

use crate::search::{DEPOT, Instance, Tour, Visit};

#[derive(Clone, Copy)]
pub(super) struct Stop {
    pub(super) visit: Visit,
    /// The distance from the stop before.
    pub(super) gap: u32,
}

const HOME: Stop = Stop { visit: Visit { task: u32::MAX, from: DEPOT, to: DEPOT }, gap: 0 };

/// Its last stop is the depot.
pub(super) struct Route {
    pub(super) stops: Vec<Stop>,
    pub(super) load: i64,
    /// It is up to date after [`orient`](Self::orient).
    pub(super) travel: i64,
}

impl Default for Route {
    fn default() -> Self {
        Self { stops: vec![HOME], load: 0, travel: 0 }
    }
}

impl Route {
    pub(super) fn new(instance: &Instance, tour: &[Visit]) -> Self {
        let stops = tour.iter().map(|&visit| Stop { visit, gap: 0 }).chain([HOME]).collect();
        let mut route = Self { stops, load: instance.load(tour), travel: 0 };
        route.orient(instance, &mut Vec::new());
        route
    }

    pub(super) fn len(&self) -> usize {
        self.stops.len() - 1
    }

    pub(super) fn visits(&self) -> impl Iterator<Item = Visit> {
        self.stops[..self.len()].iter().map(|stop| stop.visit)
    }

    pub(super) fn tour(&self) -> Tour {
        self.visits().collect()
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.stops.clone_from(&other.stops);
        (self.load, self.travel) = (other.load, other.travel);
    }

    fn mend(&mut self, instance: &Instance, position: usize) {
        let before = position.checked_sub(1).map_or(DEPOT, |before| self.stops[before].visit.to);
        self.stops[position].gap =
            instance.distance(before, self.stops[position].visit.from) as u32;
    }

    pub(super) fn insert(&mut self, instance: &Instance, position: usize, visit: Visit) {
        self.stops.insert(position, Stop { visit, gap: 0 });
        self.load += instance.demand(visit);
        self.mend(instance, position);
        self.mend(instance, position + 1);
    }

    /// Moves `count` tasks from `position` on to the `removed`.
    pub(super) fn remove(
        &mut self,
        instance: &Instance,
        position: usize,
        count: usize,
        removed: &mut Vec<Visit>,
    ) {
        let start = removed.len();
        removed.extend(self.stops.drain(position..position + count).map(|stop| stop.visit));
        self.load -= instance.load(&removed[start..]);
        self.mend(instance, position);
    }

    /// Serves every task in the direction that makes the whole route shortest, by dynamic programming.
    /// `turns` is room for whether the best way to each direction of a stop reverses the one before.
    pub(super) fn orient(&mut self, instance: &Instance, turns: &mut Vec<[bool; 2]>) {
        let (mut travels, mut exits) = ([0; 2], [DEPOT; 2]);
        turns.clear();
        for &Stop { visit, .. } in &self.stops {
            let ways = [visit.from, visit.to]
                .map(|entry| [0, 1].map(|way| travels[way] + instance.distance(exits[way], entry)));
            turns.push(ways.map(|[kept, reversed]| reversed < kept));
            (travels, exits) =
                (ways.map(|[kept, reversed]| kept.min(reversed)), [visit.to, visit.from]);
        }
        let mut is_reversed = false;
        for position in (1..self.stops.len()).rev() {
            is_reversed = turns[position][usize::from(is_reversed)];
            if is_reversed {
                self.stops[position - 1].visit = self.stops[position - 1].visit.reversed();
            }
            self.mend(instance, position);
        }
        self.mend(instance, 0);
        self.travel = travels[0];
        debug_assert_eq!(
            self.travel,
            self.stops.iter().map(|stop| i64::from(stop.gap)).sum::<i64>()
        );
    }
}

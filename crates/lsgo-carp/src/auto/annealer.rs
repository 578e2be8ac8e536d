//! Simulated annealing, whose move is to ruin and recreate. Routes may be overloaded at a price.

use lsgo_core::Rng;

use super::route::Route;
use crate::search::{Clock, Instance, Tour, Visit};

/// After so many iterations, the clock is read and the price of overload is adapted by this factor.
const PERIOD: u64 = 100;
const ADAPTATION: f64 = 1.05;

/// The price is kept such that this share of the states is feasible.
const FEASIBLE: f64 = 0.3;

/// What the annealing learns, and hands on from one grouping to the next.
#[derive(Clone, Copy)]
pub(super) struct Climate {
    /// The price of a unit of overload, and its limits.
    pub(super) price: f64,
    limits: (f64, f64),
}

impl Climate {
    pub(super) fn new(instance: &Instance, tours: &[Tour]) -> Self {
        let cost =
            instance.service_cost() + tours.iter().map(|tour| instance.travel(tour)).sum::<i64>();
        let price = cost.max(1) as f64 / (tours.len() as f64 * instance.capacity as f64);
        Self { price: 10.0 * price, limits: (0.1 * price, 1e6 * price) }
    }

    pub(super) fn mean(climates: impl ExactSizeIterator<Item = Self>) -> Self {
        let share = 1.0 / climates.len() as f64;
        let unit = Self { price: 1.0, limits: (0.0, 0.0) };
        climates.fold(unit, |mean, climate| Self {
            price: mean.price * climate.price.powf(share),
            ..climate
        })
    }
}

pub(super) struct Annealer<'a> {
    pub(super) instance: &'a Instance,
    pub(super) climate: Climate,
    pub(super) routes: Vec<Route>,
    /// The route of each task, and its nearest tasks once they have been needed.
    pub(super) owners: Vec<usize>,
    pub(super) neighbors: Vec<Vec<u32>>,
    pub(super) removed: Vec<Visit>,
    /// The routes that this iteration has changed, and what they were.
    pub(super) touched: Vec<usize>,
    backups: Vec<Route>,
    turns: Vec<[bool; 2]>,
    travel: i64,
    excess: i64,
    best_travel: i64,
    /// The best feasible routes.
    best: Vec<Route>,
    /// The routes before they last became overloaded.
    feasible: Vec<Route>,
}

fn copy(to: &mut Vec<Route>, from: &[Route]) {
    to.resize_with(from.len(), Route::default);
    to.iter_mut().zip(from).for_each(|(to, from)| to.copy_from(from));
}

fn tours(routes: &[Route]) -> Vec<Tour> {
    routes.iter().filter(|route| route.len() > 0).map(Route::tour).collect()
}

impl<'a> Annealer<'a> {
    /// It starts from feasible `tours`.
    pub(super) fn new(instance: &'a Instance, tours: &[Tour], climate: Climate) -> Self {
        let (routes, mut owners): (Vec<_>, _) = (
            tours.iter().map(|tour| Route::new(instance, tour)).collect(),
            vec![0; instance.tasks.len()],
        );
        for (index, tour) in tours.iter().enumerate() {
            tour.iter().for_each(|visit| owners[visit.task as usize] = index);
        }
        let (travel, mut best) = (routes.iter().map(|route| route.travel).sum(), Vec::new());
        copy(&mut best, &routes);
        Self {
            instance,
            climate,
            travel,
            routes,
            neighbors: vec![Vec::new(); owners.len()],
            owners,
            removed: Vec::new(),
            touched: Vec::new(),
            backups: Vec::new(),
            turns: Vec::new(),
            excess: 0,
            best_travel: travel,
            best,
            feasible: Vec::new(),
        }
    }

    /// The best feasible tours.
    pub(super) fn best(&self) -> Vec<Tour> {
        tours(&self.best)
    }

    pub(super) fn latest_feasible(&self) -> Vec<Tour> {
        tours(if self.excess == 0 { &self.routes } else { &self.feasible })
    }

    /// Returns the iterations that it has made, which are fewer only if the run has ended.
    pub(super) fn anneal(
        &mut self,
        iterations: u64,
        temperature: f64,
        clock: &Clock,
        rng: &mut Rng,
    ) -> u64 {
        let mut feasible = 0;
        for done in 0..iterations {
            if done % PERIOD == 0 && clock.reason_to_stop().is_some() {
                return done;
            }
            self.ruin(rng);
            self.recreate(rng);
            self.decide(-temperature * (1.0 - rng.uniform()).ln());
            feasible += u64::from(self.excess == 0);
            if (done + 1) % PERIOD == 0 {
                let is_cheap = (std::mem::take(&mut feasible) as f64) < FEASIBLE * PERIOD as f64;
                let Climate { price, limits } = &mut self.climate;
                *price = (*price * if is_cheap { ADAPTATION } else { 1.0 / ADAPTATION })
                    .clamp(limits.0, limits.1);
            }
        }
        iterations
    }

    /// Remembers a route before its first change in this iteration.
    pub(super) fn touch(&mut self, route: usize) {
        if !self.touched.contains(&route) {
            if self.backups.len() == self.touched.len() {
                self.backups.push(Route::default());
            }
            self.backups[self.touched.len()].copy_from(&self.routes[route]);
            self.touched.push(route);
        }
    }

    /// Exchanges the touched routes with their backups.
    fn exchange(&mut self) {
        for (&route, backup) in self.touched.iter().zip(&mut self.backups) {
            std::mem::swap(&mut self.routes[route], backup);
        }
    }

    /// Keeps the changes if they cost less than the `allowance`, and otherwise takes them back.
    fn decide(&mut self, allowance: f64) {
        let (instance, mut travel, mut excess) = (self.instance, 0, 0);
        for (&route, backup) in self.touched.iter().zip(&self.backups) {
            let route = &mut self.routes[route];
            route.orient(instance, &mut self.turns);
            travel += route.travel - backup.travel;
            excess += instance.excess(route.load) - instance.excess(backup.load);
        }
        if self.excess + excess == 0 && self.travel + travel < self.best_travel {
            copy(&mut self.best, &self.routes);
            self.best_travel = self.travel + travel;
        }
        if travel as f64 + self.climate.price * excess as f64 <= allowance {
            if self.excess == 0 && excess > 0 {
                self.exchange();
                copy(&mut self.feasible, &self.routes);
                self.exchange();
            }
            (self.travel, self.excess) = (self.travel + travel, self.excess + excess);
            for &route in &self.touched {
                self.routes[route]
                    .visits()
                    .for_each(|visit| self.owners[visit.task as usize] = route);
            }
        } else {
            self.exchange();
        }
        self.touched.clear();
    }
}

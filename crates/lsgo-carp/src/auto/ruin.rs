//! Removing strings of tasks from routes that pass close to one another (Christiaens and Vanden Berghe,
//! 2020).

use lsgo_core::Rng;

use super::annealer::Annealer;
use crate::search::{Instance, Visit};

/// About so many tasks are removed, in strings of at most so many.
const MEAN_REMOVED: f64 = 10.0;
const LONGEST_STRING: f64 = 10.0;

/// The chance that the tasks which are spared within a string end after each.
const END_OF_SPARING: f64 = 0.1;

/// The nearest tasks of each that are looked through for routes.
const NEIGHBORS: usize = 100;

/// The task itself, and then the others by the mean distance between their ends.
fn nearest_tasks(instance: &Instance, task: Visit) -> Vec<u32> {
    let rows = [task.from, task.to].map(|place| instance.row(place));
    let key = |other: &Visit| {
        let sum: u32 =
            rows.iter().map(|row| row[other.from as usize] + row[other.to as usize]).sum();
        (if other.task == task.task { 0 } else { u64::from(sum) + 1 }) << 32 | u64::from(other.task)
    };
    let mut keys: Vec<_> = instance.tasks.iter().map(key).collect();
    if keys.len() > NEIGHBORS {
        keys.select_nth_unstable(NEIGHBORS);
        keys.truncate(NEIGHBORS);
    }
    keys.sort_unstable();
    keys.iter().map(|&key| key as u32).collect()
}

impl Annealer<'_> {
    pub(super) fn ruin(&mut self, rng: &mut Rng) {
        let (instance, seed) = (self.instance, rng.below(self.instance.tasks.len()));
        if self.neighbors[seed].is_empty() {
            self.neighbors[seed] = nearest_tasks(instance, instance.tasks[seed]);
        }
        let longest = LONGEST_STRING.min(self.routes[self.owners[seed]].len() as f64);
        let strings = 1 + (rng.uniform() * (4.0 * MEAN_REMOVED / (1.0 + longest) - 1.0)) as usize;
        for position in 0..self.neighbors[seed].len() {
            let task = self.neighbors[seed][position];
            let route = self.owners[task as usize];
            if !self.touched.contains(&route) {
                self.touch(route);
                self.remove_string(route, task, longest as usize, rng);
                if self.touched.len() == strings {
                    break;
                }
            }
        }
    }

    /// Removes up to `longest` tasks around `task`. Half of the time, some within them are spared.
    fn remove_string(&mut self, route: usize, task: u32, longest: usize, rng: &mut Rng) {
        let route = &mut self.routes[route];
        let (length, position) = (
            route.len(),
            route.visits().position(|visit| visit.task == task).expect("its owner has it"),
        );
        let (count, mut spared) = (1 + rng.below(length.min(longest)), 0);
        if count > 1 && count < length && rng.chance(0.5) {
            spared = 1;
            while count + spared < length && !rng.chance(END_OF_SPARING) {
                spared += 1;
            }
        }
        let span = count + spared;
        let (earliest, latest) = ((position + 1).saturating_sub(span), position.min(length - span));
        let start = earliest + rng.below(latest - earliest + 1);
        let first = if spared == 0 { count } else { 1 + rng.below(count - 1) };
        route.remove(self.instance, start, first, &mut self.removed);
        route.remove(self.instance, start + spared, count - first, &mut self.removed);
    }
}

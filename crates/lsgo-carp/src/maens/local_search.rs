//! The extended neighborhood search: small moves, large ones, and small moves again.

use lsgo_core::Rng;

use super::individual::Individual;
use super::merge_split::merge_split;
use super::moves::Move;
use super::{Maens, Population};
use crate::search::Clock;

/// λ falls after so many feasible steps in a row, and rises after so many overloaded ones.
const STREAK: i32 = 5;

/// A changing λ could lead a descent in circles, so a stage has at most so many steps.
const MAX_STEPS: usize = 1000;

/// The price λ of overload.
struct Penalty {
    lambda: f64,
    factor: f64,
    /// It counts feasible steps up, and overloaded ones down.
    streak: i32,
}

impl Penalty {
    fn at(&mut self, solution: &Individual) -> f64 {
        self.streak =
            if solution.excess == 0 { self.streak.max(0) + 1 } else { self.streak.min(0) - 1 };
        if self.streak.abs() == STREAK {
            self.lambda *= self.factor.powi(-std::mem::take(&mut self.streak).signum());
        }
        self.lambda
    }
}

impl Population<'_> {
    /// As in the authors' program, each stage goes on for as long as it gains.
    pub(super) fn improve(
        &mut self,
        mut solution: Individual,
        settings: &Maens,
        clock: &Clock,
        rng: &mut Rng,
    ) -> Individual {
        let (instance, service, capacity) =
            (self.instance, self.instance.service_cost(), self.instance.capacity as f64);
        let [best, cost] =
            [&self.best, &solution].map(|solution| (solution.travel + service).max(1) as f64);
        let lambda = best / capacity * (best / cost + solution.excess as f64 / capacity + 1.0);
        let mut penalty = Penalty { lambda, factor: settings.penalty_factor, streak: 0 };
        for is_large in [false, true, false] {
            for _ in (0..MAX_STEPS).take_while(|_| clock.reason_to_stop().is_none()) {
                let lambda = penalty.at(&solution);
                solution = if is_large {
                    let Some(rebuilt) = merge_split(
                        instance,
                        &solution,
                        lambda,
                        settings.optimal_split,
                        &mut self.memory,
                        rng,
                    ) else {
                        break;
                    };
                    rebuilt
                } else {
                    let Some(step) = Move::steepest(instance, &solution, lambda) else { break };
                    step.apply(instance, solution)
                };
                solution.offer_to(&mut self.best);
            }
        }
        solution
    }
}

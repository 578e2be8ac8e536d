//! The state of a run: its limits, and its best routes.

use std::time::{Duration, Instant};

use lsgo_core::{Interrupt, StopReason};

use super::{Instance, Tour, Units};
use crate::{Checkpoint, Options, Progress};

/// What is kept back from a time limit for each task, to turn the routes into a plan.
const RESERVE: Duration = Duration::from_micros(20);

/// An improvement enters the history if the time has grown so many times since the last one.
const HISTORY_SPACING: f64 = 1.03;

/// The stop rules that every thread can check.
pub(crate) struct Clock {
    started: Instant,
    limit: Option<Duration>,
    interrupt: Interrupt,
}

impl Clock {
    pub(crate) fn new(started: Instant, options: &Options, tasks: usize) -> Self {
        let limit = options.time_limit.map(|limit| limit.saturating_sub(RESERVE * tasks as u32));
        Self { started, limit, interrupt: options.interrupt.clone() }
    }

    pub(crate) fn reason_to_stop(&self) -> Option<StopReason> {
        let is_late = || self.limit.is_some_and(|limit| self.started.elapsed() >= limit);
        if self.interrupt.is_raised() {
            Some(StopReason::Interrupted)
        } else {
            is_late().then_some(StopReason::TimeLimit)
        }
    }
}

pub(crate) struct Run<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) clock: &'a Clock,
    options: &'a Options,
    units: &'a Units,
    set_up: Duration,
    pub(crate) iterations: u64,
    /// The best feasible tours, or none.
    pub(crate) best: Vec<Tour>,
    best_travel: i64,
    pub(crate) history: Vec<Checkpoint>,
}

impl<'a> Run<'a> {
    pub(crate) fn new(
        instance: &'a Instance,
        units: &'a Units,
        clock: &'a Clock,
        options: &'a Options,
    ) -> Self {
        let set_up = clock.started.elapsed();
        Self {
            instance,
            clock,
            options,
            units,
            set_up,
            iterations: 0,
            best: Vec::new(),
            best_travel: i64::MAX,
            history: Vec::new(),
        }
    }

    /// How many of the `wanted` iterations may be made now.
    pub(crate) fn allowance(&self, wanted: u64) -> u64 {
        match self.clock.reason_to_stop() {
            Some(_) => 0,
            None => {
                self.options.iterations.map_or(wanted, |limit| wanted.min(limit - self.iterations))
            }
        }
    }

    pub(crate) fn iteration_limit(&self) -> Option<u64> {
        self.options.iterations
    }

    /// The time that the search has, if that is limited.
    pub(crate) fn seconds(&self) -> Option<f64> {
        self.clock.limit.map(|limit| limit.saturating_sub(self.set_up).as_secs_f64())
    }

    /// The share of the run that is done. Beside a limit on iterations, the clock has a say only in the
    /// second half of its time, so that a generous time limit leaves the run as the seed fixes it.
    pub(crate) fn progress(&self) -> f64 {
        let spent = (self.clock.started.elapsed() - self.set_up).as_secs_f64();
        let by_time = self.seconds().map(|seconds| spent / seconds);
        let by_iterations =
            self.options.iterations.map(|limit| self.iterations as f64 / limit as f64);
        let done = match (by_iterations, by_time) {
            (Some(by_iterations), Some(by_time)) => by_iterations.max(2.0 * by_time - 1.0),
            _ => by_iterations.or(by_time).unwrap_or(1.0),
        };
        done.min(1.0)
    }

    /// Keeps feasible `tours` if they are the best.
    pub(crate) fn offer(&mut self, tours: &[Tour]) {
        let travel = tours.iter().map(|tour| self.instance.travel(tour)).sum();
        let is_better = travel < self.best_travel;
        if is_better {
            (self.best, self.best_travel) =
                (tours.iter().filter(|tour| !tour.is_empty()).cloned().collect(), travel);
        }
        let cost = (self.best_travel + self.instance.service_cost()) as f64 / self.units.per_cost;
        let now = Checkpoint { elapsed: self.clock.started.elapsed(), cost };
        if self.history.last().is_none_or(|last| {
            last.cost > cost && now.elapsed > last.elapsed.mul_f64(HISTORY_SPACING)
        }) {
            self.history.push(now);
        }
        if let Some(observer) = &self.options.observer {
            observer(&Progress { elapsed: now.elapsed, best_cost: cost, done: self.progress() });
        }
    }
}

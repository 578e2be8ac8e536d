//! The rules of one run.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use lsgo_core::Interrupt;

/// When a run stops, and its seed. Without a limit, `auto` takes 10 s and 1 s more for every 100
/// tasks, and the published methods take their 500 generations.
#[derive(Clone, Default)]
#[must_use]
pub struct Options {
    pub(crate) seed: Option<u64>,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) iterations: Option<u64>,
    pub(crate) threads: Option<usize>,
    pub(crate) interrupt: Interrupt,
    pub(crate) observer: Option<Observer>,
}

/// How a run is doing.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The time since the start.
    pub elapsed: Duration,
    /// The cost of the best plan.
    pub best_cost: f64,
    /// The share of the run that is done, from 0 to 1.
    pub done: f64,
}

type Observer = Arc<dyn Fn(&Progress) + Send + Sync>;

impl Options {
    /// With [`iterations`](Self::iterations) and no time limit, fixes the run on any number of threads.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Stops after `limit`, the set-up included.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Stops after so many `iterations`: steps of ruin and recreate in `auto`, and generations in
    /// the published methods.
    pub fn iterations(self, iterations: u64) -> Self {
        Self { iterations: Some(iterations), ..self }
    }

    /// Works on so many groups at once, and spreads the set-up.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Stops once `interrupt` is raised, with the best plan so far.
    pub fn interrupt(self, interrupt: &Interrupt) -> Self {
        Self { interrupt: interrupt.clone(), ..self }
    }

    /// Calls `observer` now and then.
    pub fn on_progress(self, observer: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("seed", &self.seed)
            .field("time_limit", &self.time_limit)
            .field("iterations", &self.iterations)
            .finish_non_exhaustive()
    }
}

//! A run from start to end.

use std::time::{Duration, Instant};

use lsgo_core::{InputError, Rng, StopReason};

use crate::method::Kind;
use crate::paths::Graph;
use crate::search::{Clock, Instance, Run, Units, greedy, scanning};
use crate::{Error, Method, Network, Options, Plan};

/// The generations of the published methods.
const GENERATIONS: u64 = 500;

/// The best cost at some time of a run.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Checkpoint {
    /// The time since the start.
    pub elapsed: Duration,
    /// The cost of the best plan.
    pub cost: f64,
}

/// The result of a run, however it ended.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outcome {
    /// The best plan.
    pub plan: Plan,
    /// The run's seed.
    pub seed: u64,
    /// The iterations that it made.
    pub iterations: u64,
    /// Why it ended. `Budget` stands for the limit on iterations.
    pub stop_reason: StopReason,
    /// Its wall-clock time.
    pub elapsed: Duration,
    /// The first plan, at most a few hundred improvements, and the end.
    pub history: Vec<Checkpoint>,
}

/// Plans routes by `method`. However short the run, the plan is valid.
pub fn solve(network: &Network, method: &Method, options: &Options) -> Result<Outcome, Error> {
    let (started, threads) = (Instant::now(), options.threads.unwrap_or(1));
    InputError::require_threads(threads)?;
    InputError::require(
        options.iterations != Some(0),
        "the number of iterations",
        "at least 1",
        0,
    )?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let pool = pool.map_err(|cause| InputError::threads_refused(threads, cause))?;
    let options = &with_a_limit(options.clone(), method, network.tasks.len());
    let (graph, seed) = (Graph::new(network), options.seed.unwrap_or_else(Rng::fresh_seed));
    let (clock, units) =
        (Clock::new(started, options, network.tasks.len()), Units::new(network, &graph));

    // It needs no table of distances, so there is a plan even if the run ends during the set-up.
    let mut services = greedy::nearest_first(network, &graph, &units);
    let (mut history, mut iterations) = (Vec::new(), 0);
    if !services.is_empty()
        && let Some(instance) = pool.install(|| Instance::new(network, &graph, &units, &clock))?
    {
        let (mut run, rng) = (Run::new(&instance, &units, &clock, options), &mut Rng::new(seed));
        let first = instance.routes_of(network, &services);
        pool.install(|| match &method.0 {
            Kind::Auto(auto) => auto.search(first, &mut run, rng),
            Kind::Maens(maens) => maens.search(&mut run, rng),
            Kind::RdgMaens(cooperative) => cooperative.search(&mut run, rng),
            Kind::PathScanning => scanning::search(&mut run),
        });
        if !run.best.is_empty() {
            services = instance.services_of(network, &run.best);
        }
        (history, iterations) = (run.history, run.iterations);
    }
    let stop_reason = if options.iterations == Some(iterations) {
        StopReason::Budget
    } else {
        clock.reason_to_stop().unwrap_or(StopReason::Finished)
    };
    let (plan, elapsed) = (Plan::new(network, &graph, &services), started.elapsed());
    history.push(Checkpoint { elapsed, cost: plan.cost });
    Ok(Outcome { plan, seed, iterations, stop_reason, elapsed, history })
}

fn with_a_limit(options: Options, method: &Method, tasks: usize) -> Options {
    match method.0 {
        _ if options.time_limit.is_some() || options.iterations.is_some() => options,
        Kind::Auto(_) => options.time_limit(Duration::from_secs(10 + tasks as u64 / 100)),
        Kind::Maens(_) | Kind::RdgMaens(_) => options.iterations(GENERATIONS),
        Kind::PathScanning => options,
    }
}

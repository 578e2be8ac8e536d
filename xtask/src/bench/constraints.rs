//! The own time of `auto` beside SLSQP's under sparse constraints, and `auto` alone on many more.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use lsgo_cc::{Auto, solve};
use lsgo_core::{Bounds, ConstrainedProblem, Constraints, Options, Problem, Rng};

use super::memory::{in_own_process, print_peak};
use super::planted::Planted;
use super::{median, print_header, print_row};
use crate::peers::{Peers, SLSQP, Task};

const ROUNDS: u64 = 3;
const EVALUATIONS_PER_VARIABLE: u64 = 300;
const BOX_RADIUS: f64 = 5.0;

/// The start has this in every variable, and is infeasible.
const START: f64 = 2.0;

/// A run ends at a feasible point within this share of the minimum.
const ACCURACY_BESIDE_PEER: f64 = 1e-3;
const ACCURACY_ALONE: f64 = 1e-6;

/// Run auto under sparse constraints, and print its figures and the peak memory in MB
#[derive(clap::Args)]
pub struct Args {
    dimension: usize,
}

struct Trial {
    planted: Planted,
    start: Vec<f64>,
    budget: u64,
    target: f64,
    objective_time: Mutex<Duration>,
}

struct Figures {
    /// The share by which the best feasible value exceeds the minimum.
    error: f64,
    evaluations: u64,
    own_seconds: f64,
}

impl Figures {
    fn cells(&self) -> [String; 3] {
        let Self { error, evaluations, own_seconds } = self;
        [format!("{error:.1e}"), evaluations.to_string(), format!("{own_seconds:.3}")]
    }
}

impl Trial {
    fn new(dimension: usize, accuracy: f64, seed: u64) -> Self {
        let planted = Planted::new(dimension, &mut Rng::new(seed));
        Self {
            start: vec![START; dimension],
            budget: EVALUATIONS_PER_VARIABLE * dimension as u64,
            target: planted.minimum * (1.0 + accuracy),
            planted,
            objective_time: Mutex::default(),
        }
    }

    fn problem(&self) -> Result<impl Problem> {
        let bounds = Bounds::uniform(self.start.len(), -BOX_RADIUS, BOX_RADIUS)?;
        let constraints = Constraints::new(self.start.len(), 0)?;
        Ok(ConstrainedProblem::new(bounds, constraints, |x, values| {
            let called = Instant::now();
            let value = self.planted.evaluate(x, values);
            *self.objective_time.lock().map_err(|_| "a call panicked")? += called.elapsed();
            Ok(value)
        }))
    }

    fn figures(&self, best_value: f64, evaluations: u64, own_time: Duration) -> Figures {
        let error = best_value / self.planted.minimum - 1.0;
        Figures { error, evaluations, own_seconds: own_time.as_secs_f64() }
    }

    fn objective_time(&self) -> Result<Duration> {
        Ok(*self.objective_time.lock().map_err(|_| anyhow!("a call panicked"))?)
    }

    fn run_auto(&self, seed: u64) -> Result<Figures> {
        let options = Options::new(self.budget).start(self.start.clone()).target(self.target);
        let before = self.objective_time()?;
        let outcome = solve(&self.problem()?, &Auto::default(), &options.seed(seed))?;
        let own_time = outcome.elapsed.saturating_sub(self.objective_time()? - before);
        let value = if outcome.violation == 0.0 { outcome.best_value } else { f64::INFINITY };
        Ok(self.figures(value, outcome.evaluations, own_time))
    }

    fn run_slsqp(&self, peers: &Peers, seed: u64) -> Result<Figures> {
        let task = Task {
            problem: &self.problem()?,
            start: Some(&self.start),
            seed,
            budget: self.budget,
            target: self.target,
            seconds: f64::INFINITY,
        };
        let trace = peers.run(SLSQP, &task)?;
        Ok(self.figures(trace.best(), trace.evaluations, trace.own_time))
    }
}

pub(super) fn run(args: &super::Args) -> Result<()> {
    beside_slsqp(args.beside_slsqp as usize, &Peers::new(args.python.clone()))?;
    let size = args.alone.to_string();
    let figures = in_own_process(&["constrained-run", &size])?;
    let titles = ["error", "evaluations", "own seconds", "objective's seconds", "MB"];
    print_header(&format!("auto on {size} variables with as many constraints"), &titles);
    print_row(&figures.split_whitespace().collect::<Vec<_>>());
    Ok(())
}

fn beside_slsqp(dimension: usize, peers: &Peers) -> Result<()> {
    let titles = ["instance", "method", "error", "evaluations", "own seconds"];
    print_header(&format!("{dimension} variables with as many constraints"), &titles);
    let mut ratios = Vec::new();
    for seed in 1..=ROUNDS {
        let trial = Trial::new(dimension, ACCURACY_BESIDE_PEER, seed);
        let ours = trial.run_auto(seed)?;
        let theirs = trial.run_slsqp(peers, seed)?;
        for (method, figures) in [("auto", &ours), ("SLSQP", &theirs)] {
            print_row(&[&[seed.to_string(), method.to_owned()], &figures.cells()[..]].concat());
        }
        let has_arrived = ours.error <= ACCURACY_BESIDE_PEER;
        ratios.push(if has_arrived {
            ours.own_seconds / theirs.own_seconds
        } else {
            f64::INFINITY
        });
    }
    println!("\nThe own time of auto over that of SLSQP has the median {:.3}.", median(ratios));
    Ok(())
}

pub fn measure(args: &Args) -> Result<()> {
    let trial = Trial::new(args.dimension, ACCURACY_ALONE, 1);
    let figures = trial.run_auto(1)?;
    println!("{} {:.3}", figures.cells().join(" "), trial.objective_time()?.as_secs_f64());
    print_peak()
}

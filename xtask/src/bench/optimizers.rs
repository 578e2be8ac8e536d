//! The time that optimizers and whole algorithms add to a near-free objective, against pypop7's DE.

use std::hint::black_box;

use anyhow::Result;
use lsgo_cc::catalog::{ALGORITHMS, OPTIMIZERS};
use lsgo_cc::{Algorithm, Standalone, solve};
use lsgo_core::{Bounds, ObjectiveError, Options, Partition, Problem};

use super::{median, print_header, print_row, seconds_per_call};
use crate::python::{Environment, Server};

const DIMENSION: usize = 1000;
const BUDGET: u64 = 300_000;
const PEER_BUDGET: u64 = 10_000;
const ROUNDS: usize = 3;

/// It declares no terms, so every evaluation is of a full point.
struct Sphere {
    bounds: Bounds,
    structure: Partition,
}

impl Problem for Sphere {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn evaluate(&self, point: &[f64]) -> Result<f64, ObjectiveError> {
        let point = ndarray::aview1(point);
        Ok(point.dot(&point))
    }

    /// Groups of 50, for the algorithms with ideal grouping.
    fn structure(&self) -> Option<&Partition> {
        Some(&self.structure)
    }
}

pub(super) fn run() -> Result<()> {
    eprintln!("Installing pypop7...");
    let environment = Environment::create()?;
    environment.pip(&["install", "pypop7==0.0.82"])?;
    let mut peer = Server::start(&environment, include_str!("../../python/pypop7_peer.py"))?;
    let variables: Vec<usize> = (0..DIMENSION).collect();
    let structure = Partition::new(DIMENSION, variables.chunks(50).map(<[usize]>::to_vec))?;
    let sphere = Sphere { bounds: Bounds::uniform(DIMENSION, -5.0, 5.0)?, structure };
    let mut compare = |name: &str, algorithm: &dyn Algorithm| -> Result<()> {
        let mut rounds = Vec::new();
        for _ in 0..ROUNDS {
            let theirs = peer.ask(&format!("{DIMENSION} {PEER_BUDGET}"))?[0];
            rounds.push((own_seconds(&sphere, algorithm)?, theirs));
        }
        let of = |figure: fn(&(f64, f64)) -> f64| median(rounds.iter().map(figure));
        let (ours, theirs) = (1e6 * of(|round| round.0), 1e6 * of(|round| round.1));
        let ratio = of(|round| round.1 / round.0);
        print_row(&[name, &format!("{ours:.2}"), &format!("{theirs:.1}"), &format!("{ratio:.1}")]);
        Ok(())
    };
    let titles = |first| [first, "own µs", "pypop7 DE µs", "ratio"];
    print_header("Own time per evaluation: optimizers on all 1000 variables", &titles("optimizer"));
    for entry in OPTIMIZERS.entries() {
        compare(entry.name(), &Standalone::new(entry.build()?))?;
    }
    print_header("Own time per evaluation: algorithms", &titles("algorithm"));
    ALGORITHMS.entries().iter().try_for_each(|entry| compare(entry.name(), &*entry.build()?))
}

/// Per call of a run, less the time of a bare call. The evaluator's work counts as the run's.
fn own_seconds(sphere: &Sphere, algorithm: &dyn Algorithm) -> Result<f64> {
    let outcome = solve(sphere, algorithm, &Options::new(BUDGET).seed(1))?;
    // Not the best point: its squares may be subnormal, which is slow and would flatter the run.
    let point = [1.0; DIMENSION];
    let hundred_calls = seconds_per_call(|| {
        (0..100).try_for_each(|_| {
            sphere.evaluate(black_box(&point)).map(|value| {
                black_box(value);
            })
        })?;
        Ok(())
    })?;
    Ok(outcome.elapsed.as_secs_f64() / outcome.objective_calls as f64 - hundred_calls / 100.0)
}

//! The evaluations that `auto` and SciPy's `least_squares` need for the same cost.

use anyhow::{Context, Result, ensure};
use lsgo_cc::{Auto, solve};
use lsgo_core::Options;
use lsgo_study::Table;
use rayon::prelude::*;

use super::Args;
use super::archive::{Archive, Entry, Key};
use super::fits::{Definition, FITS, Fit};
use super::standing::RELATIVE_TOLERANCE;
use crate::bench::median;
use crate::peers::{LEAST_SQUARES, Peers, Task};

/// A cost that is this near to SciPy's counts as the same.
const ABSOLUTE_TOLERANCE: f64 = 1e-12;

/// More evaluations than SciPy's own rules allow at the usual sizes.
const PEER_BUDGET: u64 = 1_000_000_000;

/// SciPy's method draws no random numbers.
const PEER_SEED: u64 = 0;

/// `auto` may use so many times SciPy's evaluations.
const ALLOWANCE: u64 = 5;

/// The shares of SciPy's evaluations that `auto` aims at.
const SPARSE_GOAL: f64 = 1.0 / 20.0;
const DENSE_GOAL: f64 = 1.5;

pub(super) fn run(args: &Args, peers: &Peers, archive: &Archive) -> Result<()> {
    for &number in &args.problems {
        ensure!((1..=FITS.len()).contains(&(number as usize)), "least-squares has no f{number}");
    }
    let chosen = (1..).zip(&FITS).filter(|&(number, _)| args.wants_problem(number));
    let row = |(number, definition): (u32, &Definition)| {
        let dimension = args.dimension.unwrap_or(definition.dimension);
        let fit = definition.build(dimension, args.instance)?;
        let theirs = run_peer(number, &fit, args, peers, archive)?;
        if args.only_peers { Ok(Vec::new()) } else { row(number, definition, &fit, theirs, args) }
    };
    let chosen: Vec<_> = chosen.collect();
    let rows: Vec<_> = chosen.into_par_iter().with_max_len(1).map(row).collect::<Result<_>>()?;
    if args.only_peers {
        return Ok(());
    }
    let titles = ["variables", "SciPy's cost", "SciPy", "auto", "ratio", "goal", "met"];
    let mut table = Table::new(&["problem"], titles);
    for row in rows {
        table.push(row);
    }
    println!("## Least squares\n");
    println!("Evaluations until SciPy's final cost; for auto, the median of {:?}.", args.seeds);
    println!("\n{}", table.markdown());
    Ok(())
}

fn target(cost: f64) -> f64 {
    cost + ABSOLUTE_TOLERANCE.max(RELATIVE_TOLERANCE * cost)
}

/// SciPy's final cost, and the evaluations after which it was first that near to it.
fn run_peer(
    number: u32,
    fit: &Fit,
    args: &Args,
    peers: &Peers,
    archive: &Archive,
) -> Result<Entry> {
    let name = format!("least-squares:f{number}");
    let seconds = args.peer_seconds.unwrap_or(f64::INFINITY);
    let key = Key {
        problem: &name,
        dimension: fit.start.len(),
        instance: args.instance,
        peer: LEAST_SQUARES,
        seed: PEER_SEED,
        budget: PEER_BUDGET,
    };
    if let Some(kept) = archive.get(key, seconds) {
        return Ok(kept);
    }
    let task = Task {
        problem: &*fit.problem,
        start: Some(&fit.start),
        seed: PEER_SEED,
        budget: PEER_BUDGET,
        target: f64::NEG_INFINITY,
        seconds,
    };
    eprintln!("Running {} on {name}...", LEAST_SQUARES.name);
    let trace =
        peers.run(LEAST_SQUARES, &task).with_context(|| format!("SciPy failed on {name}"))?;
    let evaluations = trace.evaluations_to_reach(target(trace.best()));
    let entry = Entry {
        value: trace.best(),
        evaluations: evaluations.with_context(|| format!("SciPy has no finite cost on {name}"))?,
        stopped_at_seconds: trace.is_out_of_time.then_some(seconds),
    };
    archive.add(key, entry).map(|()| entry)
}

/// Runs `auto`, and sets it beside `theirs`.
fn row(
    number: u32,
    definition: &Definition,
    fit: &Fit,
    theirs: Entry,
    args: &Args,
) -> Result<Vec<String>> {
    let budget = ALLOWANCE * theirs.evaluations;
    let target = target(theirs.value);
    let options = Options::new(budget).start(fit.start.clone()).target(target);
    let run = |&seed| {
        let outcome = solve(&*fit.problem, &Auto::default(), &options.clone().seed(seed))?;
        Ok(if outcome.best_value <= target { outcome.evaluations as f64 } else { f64::INFINITY })
    };
    let ours = median(args.seeds.iter().map(run).collect::<Result<Vec<_>>>()?);
    let ratio = ours / theirs.evaluations as f64;
    let goal = if definition.is_sparse { SPARSE_GOAL } else { DENSE_GOAL };
    let note = if theirs.stopped_at_seconds.is_some() { " [out of time]" } else { "" };
    Ok(vec![
        format!("f{number}: {}", definition.description),
        fit.start.len().to_string(),
        format!("{:.4e}{note}", theirs.value),
        theirs.evaluations.to_string(),
        if ours.is_finite() { ours.to_string() } else { format!("over {budget}") },
        format!("{ratio:.3}"),
        goal.to_string(),
        if ratio <= goal { "yes" } else { "no" }.to_owned(),
    ])
}

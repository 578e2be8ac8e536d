//! `auto` beside `decc-g` on many variables, each run in a process of its own.

use anyhow::Result;
use lsgo_bench::Instance;
use lsgo_cc::catalog::ALGORITHMS;
use lsgo_cc::{Options, solve};

use super::memory::{in_own_process, print_peak};
use super::{print_header, print_row};

const EVALUATIONS_PER_VARIABLE: u64 = 100;

/// Run one algorithm, and print its error, its µs per evaluation and the peak memory in MB
#[derive(clap::Args)]
pub struct Args {
    algorithm: String,
    problem: String,
    dimension: usize,
}

pub(super) fn run() -> Result<()> {
    let titles = ["problem", "variables", "algorithm", "error", "µs per evaluation", "MB"];
    print_header(&format!("{EVALUATIONS_PER_VARIABLE} evaluations per variable"), &titles);
    for problem in ["cec2013:f4", "cec2013:f8"] {
        for dimension in ["10000", "100000"] {
            for algorithm in ["auto", "decc-g"] {
                let figures = in_own_process(&["scaled-run", algorithm, problem, dimension])?;
                let figures: Vec<_> = figures.split_whitespace().collect();
                print_row(&[&[problem, dimension, algorithm], &figures[..]].concat());
            }
        }
    }
    Ok(())
}

pub fn measure(args: &Args) -> Result<()> {
    let problem = Instance::new(args.problem.parse()?).with_dimension(args.dimension).problem()?;
    let budget = EVALUATIONS_PER_VARIABLE * args.dimension as u64;
    let outcome =
        solve(&*problem, &*ALGORITHMS.get(&args.algorithm)?, &Options::new(budget).seed(1))?;
    let microseconds = 1e6 * outcome.elapsed.as_secs_f64() / budget as f64;
    println!("{:.2e} {microseconds:.1}", outcome.error.unwrap_or(outcome.best_value));
    print_peak()
}

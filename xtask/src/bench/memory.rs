//! The peak memory of runs, each in a process of its own. It needs Linux's `/proc`.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use lsgo_cc::catalog::ALGORITHMS;
use lsgo_cc::{Options, solve};

use super::{print_header, print_row};

const PROBLEM: &str = "cec2013:f8";
const BUDGETS: [u64; 2] = [300_000, 3_000_000];

/// Run one algorithm, and print the process's peak memory in MB
#[derive(clap::Args)]
pub struct Args {
    algorithm: String,
    budget: u64,
}

pub(super) fn run() -> Result<()> {
    let [short, long] = BUDGETS.map(|budget| format!("{:e} evaluations", budget as f64));
    print_header(&format!("Peak resident memory on {PROBLEM}, MB"), &["algorithm", &short, &long]);
    for entry in ALGORITHMS.entries() {
        let mut row = vec![entry.name().to_owned()];
        for budget in BUDGETS {
            row.push(in_own_process(&["peak-memory", entry.name(), &budget.to_string()])?);
        }
        print_row(&row);
    }
    Ok(())
}

/// What this program prints when it is started again with these `arguments`.
pub fn in_own_process(arguments: &[&str]) -> Result<String> {
    let output = Command::new(std::env::current_exe()?).args(arguments).output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?.trim().to_owned())
}

pub fn measure(args: &Args) -> Result<()> {
    let algorithm = ALGORITHMS.get(&args.algorithm)?;
    solve(&lsgo_bench::problem(PROBLEM)?, &*algorithm, &Options::new(args.budget).seed(1))?;
    print_peak()
}

pub fn print_peak() -> Result<()> {
    let status = std::fs::read_to_string("/proc/self/status").context("this needs Linux")?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
    let kibibytes: f64 = peak.context("the system does not report VmHWM")?.trim().parse()?;
    println!("{:.1}", kibibytes * 1024.0 / 1e6);
    Ok(())
}

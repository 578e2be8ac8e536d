//! Speed against the peers, side by side, and memory. The results are Markdown tables.

pub mod constraints;
mod evaluation;
pub mod memory;
mod optimizers;
mod organizers;
mod planted;
mod python;
mod runs;
pub mod scale;
pub mod studies;
mod workers;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;

use self::organizers::Organizers;

/// Measure speed against the peers, which are installed in a throwaway Python environment
#[derive(clap::Args)]
pub struct Args {
    /// What to measure [default: everything]
    parts: Vec<Part>,

    /// For constraints: the variables of the runs beside SLSQP
    #[arg(long, value_name = "N", default_value = "500", value_parser = clap::value_parser!(u32).range(4..=5000))]
    beside_slsqp: u32,

    /// For constraints: the variables of the run of auto alone
    #[arg(long, value_name = "N", default_value = "10000", value_parser = clap::value_parser!(u32).range(4..=1_000_000))]
    alone: u32,

    /// For constraints: install SciPy for this interpreter, in place of a throwaway one
    #[arg(long, value_name = "FILE")]
    python: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    /// Full evaluations of CEC'2013 against the organizers' C++
    Evaluation,
    /// Whole decc-i runs against the C++'s evaluations alone
    Runs,
    /// Whole auto runs against the same
    Auto,
    /// auto and decc-g on 10,000 and 100,000 variables
    Scale,
    /// The optimizers' own time per evaluation against pypop7's DE
    Optimizers,
    /// The peak memory of runs
    Memory,
    /// A study on one thread and on two, and a report over 10,000 runs
    Studies,
    /// The Python package against SciPy, pycma, pypop7 and cec2013lsgo
    Python,
    /// auto on a slow objective, with one worker and with 16
    Workers,
    /// The own time of auto against SLSQP's under sparse constraints, and its memory under many
    Constraints,
}

pub fn run(args: &Args) -> Result<()> {
    let wants = |part| args.parts.is_empty() || args.parts.contains(&part);
    if wants(Part::Evaluation) || wants(Part::Runs) || wants(Part::Auto) {
        let mut organizers = Organizers::install()?;
        if wants(Part::Evaluation) {
            evaluation::run(&mut organizers)?;
        }
        if wants(Part::Runs) {
            runs::decc(&mut organizers)?;
        }
        if wants(Part::Auto) {
            runs::auto(&mut organizers)?;
        }
    }
    if wants(Part::Scale) {
        scale::run()?;
    }
    if wants(Part::Optimizers) {
        optimizers::run()?;
    }
    if wants(Part::Memory) {
        memory::run()?;
    }
    if wants(Part::Studies) {
        studies::run()?;
    }
    if wants(Part::Python) {
        python::run()?;
    }
    if wants(Part::Workers) {
        workers::run()?;
    }
    if wants(Part::Constraints) {
        constraints::run(args)?;
    }
    Ok(())
}

/// The seconds per call of `work`, over at least 20 ms.
fn seconds_per_call(mut work: impl FnMut() -> Result<()>) -> Result<f64> {
    let (started, mut calls) = (Instant::now(), 0.0);
    while started.elapsed().as_millis() < 20 {
        work()?;
        calls += 1.0;
    }
    Ok(started.elapsed().as_secs_f64() / calls)
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}

fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

fn print_header(title: &str, cells: &[impl AsRef<str>]) {
    println!("\n## {title}\n");
    print_row(cells);
    println!("|---|{}", "--:|".repeat(cells.len() - 1));
}

fn print_row(cells: &[impl AsRef<str>]) {
    println!("| {} |", cells.iter().map(AsRef::as_ref).collect::<Vec<_>>().join(" | "));
}

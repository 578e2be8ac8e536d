//! `lsgo carp`.

mod check;
mod json;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use indicatif::{ProgressBar, ProgressStyle};
use lsgo_carp::{
    Coordinates, Fault, Method, Network, Options, Progress, ReadError, Reader, Report, StopReason,
    solve,
};

use crate::problem::{count, seconds, size};
use crate::status::Status;
use crate::{console, input, monitor, output_file};

/// The steps of the progress bar.
const STEPS: f64 = 1000.0;

/// Plan routes that serve the streets of a road network, such as for gritting
#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Args {
    /// A table of streets with the columns from, to, cost and demand, or an instance of the literature
    file: PathBuf,

    /// The vertex where routes start and end [default: the file's]
    #[arg(long, value_name = "VERTEX")]
    depot: Option<String>,

    /// The most that one route may serve [default: the file's]
    #[arg(long, value_name = "Q")]
    capacity: Option<f64>,

    /// auto, rdg-maens, maens or path-scanning, with settings if any: rdg-maens:groups=3,alpha=5
    #[arg(long, value_name = "NAME", default_value = "auto")]
    algorithm: String,

    /// Stop after so many seconds [default for auto: 10, and 1 more for every 100 tasks]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,

    /// Stop after N moves of auto, or N generations of the others; the seed then fixes the result
    #[arg(long, value_name = "N", value_parser = count)]
    iterations: Option<u64>,

    /// Fix the random numbers [default: a fresh seed, which is printed]
    #[arg(long, value_name = "S", value_parser = count)]
    seed: Option<u64>,

    /// Work on K groups of routes at once
    #[arg(long, value_name = "K", default_value = "1", value_parser = size)]
    threads: usize,

    /// Also draw the routes and the convergence in an HTML page
    #[arg(long, value_name = "FILE", value_parser = |text: &str| output_file::check(text, &["html", "htm"]))]
    report: Option<PathBuf>,

    /// Where the page draws the vertices: a table with the columns vertex, x and y [default: a computed layout]
    #[arg(long, value_name = "FILE", requires = "report")]
    coordinates: Option<PathBuf>,

    /// Do not search, but verify and re-cost the routes in this JSON file
    #[arg(long, value_name = "FILE", conflicts_with_all = ["algorithm", "time_limit", "iterations", "seed", "report"])]
    check: Option<PathBuf>,

    /// Print one JSON object, which --check reads
    #[arg(long)]
    json: bool,
}

impl Args {
    fn network(&self) -> Result<Network> {
        let mut reader = Reader::default();
        if let Some(depot) = &self.depot {
            reader = reader.depot(depot);
        }
        if let Some(capacity) = self.capacity {
            reader = reader.capacity(capacity);
        }
        let refusal = match reader.read(input::open(&self.file)?) {
            Ok(network) => return Ok(input::told(network)),
            Err(refusal) => refusal,
        };
        let ReadError::Network { error, .. } = &refusal else { bail!(refusal) };
        match error.fault {
            Fault::NoDepot => bail!("{refusal}; give it with --depot"),
            Fault::NoCapacity => bail!("{refusal}; give it with --capacity"),
            _ => bail!(refusal),
        }
    }

    fn coordinates(&self, network: &Network) -> Result<Option<Coordinates>> {
        let Some(path) = &self.coordinates else { return Ok(None) };
        Ok(Some(input::told(Coordinates::read(input::open(path)?, network)?)))
    }

    /// The time that has been `spent` on reading counts toward the limit.
    fn options(&self, spent: Duration, bar: ProgressBar) -> Result<Options> {
        let options =
            Options::default().threads(self.threads).interrupt(&monitor::interrupt_on_ctrl_c()?);
        let options = self.seed.into_iter().fold(options, Options::seed);
        let options = self.iterations.into_iter().fold(options, Options::iterations);
        bar.set_style(ProgressStyle::with_template("{wide_bar} {percent} %  {msg}  {elapsed}")?);
        bar.set_message("finding the distances");
        bar.enable_steady_tick(Duration::from_millis(100));
        let options = options.on_progress(move |&Progress { best_cost, done, .. }| {
            bar.set_position((STEPS * done) as u64);
            bar.set_message(format!("best {best_cost:.*}", if best_cost < 1e4 { 2 } else { 0 }));
        });
        let left = self.time_limit.map(|limit| limit.saturating_sub(spent));
        Ok(left.into_iter().fold(options, Options::time_limit))
    }
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let started = Instant::now();
    let (method, name): (Method, _) = (args.algorithm.parse()?, super::normalized(&args.algorithm));
    output_file::require_apart([&args.report], [&Some(args.file.clone()), &args.coordinates])?;
    let network = args.network()?;
    if let Some(path) = &args.check {
        return check::run(path, &network, args.json);
    }
    let coordinates = args.coordinates(&network)?;
    let bar = ProgressBar::new(STEPS as u64);
    let outcome = solve(&network, &method, &args.options(started.elapsed(), bar.clone())?);
    bar.finish_and_clear();
    let outcome = outcome?;
    if outcome.history.len() == 1 && !outcome.plan.routes.is_empty() {
        console::tell("note", "the run ended before the search began, so this is a greedy plan");
    }
    let title = format!("{name} on {}", args.file.file_name().unwrap_or_default().display());
    let report =
        coordinates.iter().fold(Report::new(&title, &network, &outcome), Report::coordinates);
    let printed = if args.json {
        console::print_json(&json::plan(&name, &network, &outcome))
    } else {
        console::print(report.text())
    };
    if let Some(path) = &args.report {
        output_file::write(path, &report.html())?;
    }
    printed?;
    let is_interrupted = outcome.stop_reason == StopReason::Interrupted;
    Ok(if is_interrupted { Status::Interrupted } else { Status::Finished })
}

//! `lsgo run`.

mod method;
mod report;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use lsgo_bench::Instance;
use lsgo_cc::solve;
use lsgo_core::{Accounting, Options, Rng};

use self::method::MethodArgs;
use self::report::Report;
use crate::problem::{ProblemArgs, count, size};
use crate::status::{Status, conclude};
use crate::{console, monitor, output_file};

/// Minimize a problem
#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Args {
    /// The most evaluations, such as 3e6 [default: the suite's]
    #[arg(long, value_name = "N", value_parser = count)]
    budget: Option<u64>,

    /// Fix the run [default: a fresh seed, which is printed]
    #[arg(long, value_name = "S", value_parser = count)]
    seed: Option<u64>,

    /// Spread batches over K threads; the result stays the same
    #[arg(long, value_name = "K", default_value = "1", value_parser = size)]
    threads: usize,

    /// strict charges every call; published leaves out what the method's authors left out
    #[arg(long, value_name = "KIND", default_value = "strict")]
    accounting: Accounting,

    /// Recompute every term at every point; the result stays the same
    #[arg(long)]
    full_evaluation: bool,

    /// Stop at the first value at or below this one
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    target: Option<f64>,

    /// Stop after so many seconds
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,

    /// Where to record the best value [default: the suite's, and the budget]
    #[arg(long, value_name = "N,N,...", value_delimiter = ',', value_parser = count)]
    milestones: Option<Vec<u64>>,

    /// Also show the work on each group, and the value's separable and non-separable part over time
    #[arg(long)]
    details: bool,

    /// Also draw the run in an HTML page: its convergence, and where the budget went
    #[arg(long, value_name = "FILE", value_parser = |text: &str| output_file::check(text, &["html", "htm"]))]
    report: Option<PathBuf>,

    /// Print one JSON object, with the best point
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    problem: ProblemArgs,

    #[command(flatten)]
    method: MethodArgs,
}

fn seconds(text: &str) -> Result<Duration> {
    let limit =
        text.trim().parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    limit.filter(|limit| !limit.is_zero()).context("it must be a number of seconds above 0")
}

impl Args {
    fn options(&self, instance: &Instance, budget: u64) -> Options {
        let usual = || instance.milestones().into_iter().chain([budget]).collect();
        let options = Options::new(budget)
            .seed(self.seed.unwrap_or_else(Rng::fresh_seed))
            .threads(self.threads)
            .accounting(self.accounting)
            .full_evaluation(self.full_evaluation)
            .target(self.target.unwrap_or(f64::NEG_INFINITY))
            .milestones(self.milestones.clone().unwrap_or_else(usual));
        self.time_limit.into_iter().fold(options, Options::time_limit)
    }
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let (instance, function) = args.problem.build()?;
    let (name, mut algorithm) = args.method.build(instance.dimension())?;
    let settings = super::list::settings_object(&mut *algorithm);
    let budget = args.budget.unwrap_or(instance.budget());
    let options = args.options(&instance, budget);
    let result =
        monitor::watch(options, Some(budget), |options| solve(&*function, &*algorithm, options))?;
    conclude(result, |outcome| {
        let report = Report {
            args,
            instance: &instance,
            problem: &*function,
            algorithm: &name,
            budget,
            outcome,
        };
        let printed = if args.json {
            console::print_json(&report.json(settings))
        } else {
            console::print(report.text())
        };
        if let Some(path) = &args.report {
            output_file::write(
                path,
                &lsgo_study::run_page(&format!("{name} on {instance}"), outcome),
            )?;
        }
        printed
    })
}

//! `lsgo run`.

mod method;
mod report;
mod trace;

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use lsgo_bench::Instance;
use lsgo_cc::solve;
use lsgo_core::{Accounting, Options, Outcome};
use lsgo_study::plot::{interaction_matrix, sparsity};
use lsgo_study::run_page;

use self::method::MethodArgs;
use self::report::Report;
use crate::problem::{count, seconds};
use crate::status::{Status, conclude};
use crate::subject::{Subject, SubjectArgs};
use crate::{best_point, budget, console, input, monitor, output_file};

/// Minimize a built-in problem, or your own program
#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Args {
    /// The most evaluations, such as 3e6, or inf [default: the journal's, the suite's, or 1000 per variable]
    #[arg(long, value_name = "N", value_parser = budget::parse)]
    budget: Option<u64>,

    /// Start from this point: a file of --save, or a row or a column of numbers
    #[arg(long, value_name = "FILE")]
    start: Option<PathBuf>,

    /// Look for the highest value
    #[arg(long)]
    maximize: bool,

    /// strict charges every call; published leaves out what the method's authors left out
    #[arg(long, value_name = "KIND", default_value = "strict")]
    accounting: Accounting,

    /// Stop at the first value at or below this one; with --maximize, at or above
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    target: Option<f64>,

    /// Stop after so many seconds
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,

    /// Where to record the best value [default: the suite's, and the budget]
    #[arg(long, value_name = "N,N,...", value_delimiter = ',', value_parser = count)]
    milestones: Option<Vec<u64>>,

    /// Also show the work on each group, each turn of auto, and the value's separable and non-separable part over time
    #[arg(long)]
    details: bool,

    /// Also draw the run in an HTML page: its convergence, and where the budget went
    #[arg(long, value_name = "FILE", value_parser = |text: &str| output_file::check(text, &["html", "htm"]))]
    report: Option<PathBuf>,

    /// Also draw which part of the answer depends on which variable, or else the groups, as SVG or HTML
    #[arg(long, value_name = "FILE", value_parser = output_file::drawing_path)]
    plot: Option<PathBuf>,

    /// Also save the best point, as CSV or JSON
    #[arg(long, value_name = "FILE", value_parser = best_point::path)]
    save: Option<PathBuf>,

    /// Print one JSON object, with the best point
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    subject: SubjectArgs,

    #[command(flatten)]
    method: MethodArgs,
}

/// The usual budget of a program.
const EVALUATIONS_PER_VARIABLE: u64 = 1000;

/// The milestones of a program that has no budget.
const POWERS_OF_TEN: RangeInclusive<u32> = 3..=12;

impl Args {
    /// The options, and their budget if they have one.
    fn options(&self, subject: &Subject) -> Result<(Options, Option<u64>)> {
        let (instance, dimension) =
            (subject.instance.as_ref(), subject.problem.bounds().dimension());
        let usual = instance.map_or(EVALUATIONS_PER_VARIABLE * dimension as u64, Instance::budget);
        let (options, budget) = self.subject.options(subject, self.budget, usual)?;
        let budget = budget::finite(budget);
        let milestones = || match (instance, budget) {
            (Some(instance), _) => instance.milestones().into_iter().chain(budget).collect(),
            (None, Some(budget)) => [25, 5, 1].map(|divisor| (budget / divisor).max(1)).into(),
            (None, None) => POWERS_OF_TEN.map(|power| 10u64.pow(power)).collect(),
        };
        let start = self
            .start
            .as_ref()
            .map(|path| input::read_point(path, dimension, &subject.names))
            .transpose()?;
        let options = options
            .accounting(self.accounting)
            .maximize(self.maximize)
            .milestones(self.milestones.clone().unwrap_or_else(milestones));
        let options = start.or(subject.start.clone()).into_iter().fold(options, Options::start);
        let options = self.target.into_iter().fold(options, Options::target);
        Ok((self.time_limit.into_iter().fold(options, Options::time_limit), budget))
    }
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    output_file::require_apart([&args.save, &args.report, &args.plot], args.subject.files())?;
    // A start that has changed would keep the journal from resuming.
    output_file::require_apart([&args.save], args.subject.journal.as_ref().map(|_| &args.start))?;
    let subject = args.subject.build()?;
    let (name, mut algorithm) = args.method.build(subject.problem.bounds().dimension())?;
    let settings = super::list::settings_object(&mut *algorithm);
    let (options, budget) = args.options(&subject)?;
    if budget.is_none() && args.time_limit.is_none() && args.target.is_none() {
        console::tell("note", "with no budget, time limit or target, the run goes on until Ctrl-C");
    }
    let result = monitor::watch(options, budget, args.subject.workers, |options| {
        solve(&*subject.problem, &*algorithm, options)
    })?;
    conclude(subject.name_open_variable(result)?, |outcome| {
        let report = Report { args, subject: &subject, algorithm: &name, budget, outcome };
        // Each output is tried, so that one which fails loses nothing.
        let saved = args.save.iter().try_for_each(|path| report.best().save(path));
        let printed = if args.json {
            console::print_json(&report.json(settings))
        } else {
            console::print(report.text(saved.is_ok()))
        };
        let title = format!("{name} on {}", subject.title);
        let page = |path: &PathBuf| output_file::write(path, &run_page(&title, outcome));
        let reported = args.report.iter().try_for_each(page);
        let plotted = args.plot.iter().try_for_each(|path| plot(path, &title, &subject, outcome));
        saved.and(reported).and(plotted).and(printed)
    })
    .map(|status| subject.audit(status))
}

/// Draws the finest structure that the run has found.
fn plot(path: &Path, title: &str, subject: &Subject, outcome: &Outcome) -> Result<()> {
    let drawing = match (sparsity(title, outcome), &outcome.findings.partition) {
        (Some(drawing), _) => drawing,
        (None, Some(groups)) => interaction_matrix(title, groups, subject.problem.structure())?,
        (None, None) => {
            let path = path.display();
            let note = format!("the run found neither a pattern nor groups to draw in {path}");
            console::tell("note", note);
            return Ok(());
        }
    };
    output_file::write_drawing(path, title, &drawing)
}

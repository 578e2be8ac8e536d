//! `auto` against the published records, and against the best of the five papers.

use std::cmp::Ordering;
use std::path::PathBuf;

use anyhow::{Context, Result};
use lsgo_bench::{Instance, Suite};
use lsgo_study::{Folder, Results, Run, Study, Table, published};

use crate::{studies, workspace_root};

/// An error below this counts as 0, and a mean within this share of the record as a tie.
const ZERO: f64 = 1e-8;
const TIE: f64 = 0.01;

/// Run `auto` on CEC'2013 and CEC'2010, and set its means beside the published records
#[derive(clap::Args)]
pub struct Args {
    /// The runs on each function
    #[arg(long, default_value = "5", value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,

    /// The study's seed, from which those of the runs follow
    #[arg(long, default_value = "2028")]
    seed: u64,

    /// A redrawn instance, or 0 for the official one
    #[arg(long, default_value = "0", value_name = "K")]
    instance: u64,

    /// The evaluations of a run. The records had 3e6
    #[arg(long, default_value = "3000000")]
    budget: u64,

    /// The suites
    #[arg(default_values = ["cec2013", "cec2010"])]
    suites: Vec<Suite>,

    /// Where runs are kept for later calls [default: target/records]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<()> {
    let out = args.out.clone().unwrap_or_else(|| workspace_root().join("target/records"));
    for &suite in &args.suites {
        let folder = Folder::new(
            out.join(format!("{suite}-{}-{}-{}", args.instance, args.seed, args.budget)),
        );
        let study = Study::default()
            .runs(args.runs.into())
            .seed(args.seed)
            .budget(args.budget)
            .algorithm("auto")?;
        let instances = suite.problems().map(|id| Instance::new(id).with_draw(args.instance));
        let results =
            studies::run(&instances.fold(study, Study::instance), &folder, &suite.to_string())?;
        print_table(suite, &results, args.runs.into())?;
    }
    Ok(())
}

fn print_table(suite: Suite, results: &Results, runs: usize) -> Result<()> {
    let titles = ["mean", "worst run", "misplaced", "record", "held by", "five papers", "outcome"];
    let (mut table, mut outcomes) = (Table::new(&[&suite.to_string()], titles), Vec::new());
    for (id, problem) in suite.problems().zip(results.problems()) {
        let cell = results.cell(&problem.label, "auto").context("a function has no runs")?;
        let runs = &cell.runs[..runs];
        let errors = || runs.iter().map(Run::score).map(floored);
        let mean = errors().sum::<f64>() / runs.len() as f64;
        let misplaced = runs.iter().filter_map(|run| run.grouping?.misplaced).max();
        let (record, holder) = record(&id.to_string()).context("a function has no record")?;
        let outcome = compare(mean, record);
        table.push([
            format!("f{}", id.number()),
            shown(mean),
            shown(errors().fold(0.0, f64::max)),
            misplaced.map(|count| count.to_string()).unwrap_or_default(),
            shown(record),
            holder,
            best_of_papers(&id.to_string()).map(shown).unwrap_or_default(),
            match outcome {
                Ordering::Less => "win".to_owned(),
                Ordering::Equal => "tie".to_owned(),
                Ordering::Greater => format!("loss, {:.2} times", mean / record.max(ZERO)),
            },
        ]);
        outcomes.push(outcome);
    }
    let [wins, ties, losses] = [Ordering::Less, Ordering::Equal, Ordering::Greater]
        .map(|wanted| outcomes.iter().filter(|&&outcome| outcome == wanted).count());
    println!("{}\nWins, ties and losses: {wins}, {ties}, {losses}.\n", table.markdown());
    Ok(())
}

/// The mean, and its algorithm with an asterisk if the figure is in doubt.
fn record(problem: &str) -> Option<(f64, String)> {
    let rows = include_str!("../data/records.csv").lines().map(|line| line.split(',').collect());
    let row: Vec<_> = rows.into_iter().find(|row: &Vec<_>| row[0] == problem)?;
    let mark = if row[4].is_empty() { "" } else { "*" };
    Some((row[1].parse().ok()?, format!("{}{mark}", row[2])))
}

fn best_of_papers(problem: &str) -> Option<f64> {
    let means = published::figures().iter().filter(|figure| {
        (figure.problem, figure.part, figure.statistic, figure.doubt) == (problem, "", "mean", None)
    });
    means.map(|figure| figure.value).reduce(f64::min)
}

fn floored(error: f64) -> f64 {
    if error < ZERO { 0.0 } else { error }
}

fn shown(error: f64) -> String {
    if error < ZERO { "0".to_owned() } else { format!("{error:.2e}") }
}

fn compare(mean: f64, record: f64) -> Ordering {
    let (mean, record) = (floored(mean), floored(record));
    if (mean - record).abs() <= TIE * record { Ordering::Equal } else { mean.total_cmp(&record) }
}

#[test]
fn tiny_errors_and_close_means_tie() {
    let outcomes = [(9e-9, 1e-20), (100.9, 100.0), (101.1, 100.0), (0.0, 6e-8), (2e-8, 0.0)];
    let outcomes = outcomes.map(|(mean, record)| compare(mean, record) as i8);
    assert_eq!(outcomes, [0, 0, 1, -1, 1]);
    assert_eq!(record("cec2013:f4"), Some((989.0, "DG2-CMAES*".to_owned())));
}

//! `lsgo group`.

use std::path::PathBuf;

use anyhow::Result;
use lsgo_cc::catalog::{DEFAULT_GROUPING, GROUPINGS};
use lsgo_core::{Options, Outcome, Partition, Problem, StopReason};
use lsgo_grouping::{Accuracy, find_groups};
use lsgo_study::plot::interaction_matrix;

use crate::problem::ProblemKeys;
use crate::status::{Status, conclude};
use crate::subject::{Subject, SubjectArgs};
use crate::{budget, console, format, monitor, output_file};

/// Find which variables of a built-in problem, or of your own program, interact
#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Args {
    /// A grouping, with settings if any: dg:epsilon=1e-6 (see `lsgo list`)
    #[arg(long, value_name = "NAME", default_value = DEFAULT_GROUPING)]
    method: String,

    /// The most evaluations [default: no limit]
    #[arg(long, value_name = "N", value_parser = budget::parse)]
    budget: Option<u64>,

    /// Also draw the interaction matrix, found beside true, as SVG or in an HTML page
    #[arg(long, value_name = "FILE", value_parser = output_file::drawing_path)]
    plot: Option<PathBuf>,

    /// Print one JSON object, which `lsgo run --groups` reads
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    subject: SubjectArgs,
}

/// The JSON keys of a partition.
#[derive(serde::Serialize)]
pub(super) struct PartitionKeys<'a> {
    groups: &'a [Vec<usize>],
    separable: &'a [usize],
    undecided: &'a [usize],
    evaluations: u64,
    accuracy: Option<f64>,
    misplaced: Option<usize>,
}

/// A grouping's answer and cost, with its accuracy where the truth is known.
pub(super) struct Found<'a> {
    pub(super) partition: &'a Partition,
    pub(super) evaluations: u64,
    pub(super) accuracy: Option<Accuracy>,
}

impl<'a> Found<'a> {
    pub(super) fn new(partition: &'a Partition, outcome: &Outcome, problem: &dyn Problem) -> Self {
        let accuracy = problem.structure().and_then(|truth| Accuracy::new(partition, truth).ok());
        Self { partition, evaluations: outcome.findings.grouping_evaluations, accuracy }
    }

    pub(super) fn keys(&self) -> PartitionKeys<'a> {
        PartitionKeys {
            groups: self.partition.groups(),
            separable: self.partition.separable(),
            undecided: self.partition.undecided(),
            evaluations: self.evaluations,
            accuracy: self.accuracy.map(Accuracy::share),
            misplaced: self.accuracy.map(|accuracy| accuracy.misplaced),
        }
    }
}

#[derive(serde::Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    problem: &'a ProblemKeys,
    method: &'a str,
    seed: u64,
    stop_reason: String,
    seconds: f64,
    names: &'a [String],
    #[serde(flatten)]
    partition: PartitionKeys<'a>,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    output_file::require_apart([&args.plot], args.subject.files())?;
    let subject = args.subject.build()?;
    let function = &*subject.problem;
    let (grouping, method) = (GROUPINGS.get(&args.method)?, super::normalized(&args.method));
    if grouping.traits().is_dynamic {
        console::tell("note", "this grouping changes during a run; these are its first groups");
    }
    let options = args
        .subject
        .options(&subject, args.budget, Options::NO_BUDGET)?
        .0
        .journal_setting("grouping", &method);
    let options = subject.start.clone().into_iter().fold(options, Options::start);
    let result = monitor::watch(options, None, args.subject.workers, |options| {
        find_groups(function, &*grouping, options)
    })?;
    let nothing = Partition::incomplete(function.bounds().dimension(), [])?;
    conclude(subject.name_open_variable(result)?, |outcome| {
        let partition = outcome.findings.partition.as_ref().unwrap_or(&nothing);
        let found = Found::new(partition, outcome, function);
        let printed = if args.json {
            console::print_json(&Json {
                problem: &subject.keys,
                method: &method,
                seed: outcome.seed,
                stop_reason: outcome.stop_reason.to_string(),
                seconds: outcome.elapsed.as_secs_f64(),
                names: &subject.names,
                partition: found.keys(),
            })
        } else {
            console::print(text(&subject, &method, outcome, &found))
        };
        if let Some(path) = &args.plot {
            let title = format!("{method} on {}", subject.title);
            let drawing = interaction_matrix(&title, partition, function.structure())?;
            output_file::write_drawing(path, &title, &drawing)?;
        }
        printed
    })
    .map(|status| subject.audit(status))
}

fn text(subject: &Subject, method: &str, outcome: &Outcome, found: &Found<'_>) -> String {
    let partition = found.partition;
    let groups = partition.groups().iter().enumerate();
    let groups = groups.map(|(index, group)| (format!("group {index}"), &group[..]));
    let others = [("separable", partition.separable()), ("undecided", partition.undecided())];
    let lists = groups.chain(others.map(|(label, variables)| (label.to_owned(), variables)));
    let list = |variables: &[usize]| match &subject.names[..] {
        [] => format::indices(variables),
        names => variables
            .iter()
            .map(|&variable| format::printable(&names[variable]))
            .collect::<Vec<_>>()
            .join(", "),
    };
    let row = |(label, variables): (String, &[usize])| {
        vec![label, format!("({})", variables.len()), list(variables)]
    };
    let rows: Vec<_> = lists.filter(|(_, variables)| !variables.is_empty()).map(row).collect();
    let was_cut_short = outcome.stop_reason != StopReason::Finished;
    let facts = [
        Some(("found", format::partition(partition))),
        found.accuracy.map(|accuracy| ("accuracy", format::accuracy(accuracy))),
        Some(("evaluations", format::count(found.evaluations))),
        was_cut_short
            .then(|| ("note", format!("the grouping was cut short ({})", outcome.stop_reason))),
        Some(("seed", outcome.seed.to_string())),
        Some(("time", format!("{:.2} s", outcome.elapsed.as_secs_f64()))),
    ];
    let (lists, facts) = (format::table("lrl", &rows), format::facts(facts.into_iter().flatten()));
    format!("{method} on {}\n\n{lists}\n\n{facts}", subject.title)
}

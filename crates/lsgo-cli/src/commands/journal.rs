//! `lsgo journal`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::Result;
use lsgo_core::{Form, JournalSummary};

use crate::best_point::{self, BestPoint, Vector};
use crate::status::Status;
use crate::subject::NAME_LABEL;
use crate::{budget, console, format, output_file};

/// Show the best point of a journal, also while its run is going
#[derive(clap::Args)]
pub(crate) struct Args {
    /// The file that `lsgo run --journal` or a library call writes
    file: PathBuf,

    /// Also save the best point, as CSV or JSON
    #[arg(long, value_name = "FILE", value_parser = best_point::path)]
    save: Option<PathBuf>,

    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(serde::Serialize)]
struct Json<'a> {
    running: bool,
    evaluations: u64,
    budget: Option<u64>,
    seed: u64,
    settings: BTreeMap<&'a str, &'a str>,
    #[serde(flatten)]
    best: BestPoint<'a>,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    output_file::require_apart([&args.save], [&Some(args.file.clone())])?;
    let summary = JournalSummary::read(&args.file)?;
    let JournalSummary { is_running, evaluations, budget, seed, violation, .. } = summary;
    let budget = budget::finite(budget);
    let (names, labels): (Vec<_>, Vec<_>) =
        summary.labels.iter().partition(|label| label.0 == NAME_LABEL);
    let names: Vec<_> = names.into_iter().map(|label| label.1.clone()).collect();
    let settings =
        labels.into_iter().chain(&summary.settings).map(|(name, text)| (&name[..], &text[..]));
    let best = BestPoint {
        best_value: summary.best_value,
        feasible: violation == 0.0,
        violation,
        constraints: &summary.constraints,
        names: if names.len() == summary.best_point.len() { &names } else { &[] },
        best_point: &summary.best_point,
        vector: Vector::new(summary.form, &summary.vector),
    };
    args.save.iter().try_for_each(|path| best.save(path))?;
    if args.json {
        console::print_json(&Json {
            running: is_running,
            evaluations,
            budget,
            seed,
            settings: settings.collect(),
            best,
        })?;
        return Ok(Status::Finished);
    }
    let of_budget = budget.map_or(String::new(), |budget| format!(" of {}", format::count(budget)));
    let state = if is_running { "running" } else { "not running" };
    let mut facts = best.facts();
    facts.extend((summary.form != Form::Value).then(|| ("answer", summary.form.to_string())));
    facts.push(("evaluations", format!("{}{of_budget}, {state}", format::count(evaluations))));
    facts.push(("seed", seed.to_string()));
    facts.extend(settings.map(|(name, text)| (name, format::printable(text))));
    let blocks: Vec<_> = best.text().into_iter().chain([format::facts(facts)]).collect();
    console::print(blocks.join("\n\n")).map(|()| Status::Finished)
}

//! `lsgo report`.

use std::path::PathBuf;

use anyhow::Result;
use lsgo_study::{Folder, Results};
use serde_json::json;

use crate::console;
use crate::status::Status;

/// The gaps that are told on the terminal. The page has all.
const GAPS_TOLD: usize = 8;

/// Write a study's tables, significance tests and plots into its folder
#[derive(clap::Args)]
pub(crate) struct Args {
    /// The folder that `lsgo study` filled, wholly or in part
    #[arg(value_name = "DIR")]
    folder: PathBuf,

    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let results = Results::load(&Folder::new(&args.folder))?;
    results.write_report(&args.folder)?;
    let (page, gaps) = (args.folder.join("report.html"), results.gaps());
    let revisions = results.revision_notes();
    if args.json {
        let report = page.to_string_lossy();
        console::print_json(&json!({ "report": report, "gaps": gaps, "revisions": revisions }))?;
        return Ok(Status::Finished);
    }
    revisions.iter().for_each(|note| console::tell("note", note));
    gaps.iter().take(GAPS_TOLD).for_each(|gap| console::tell("note", gap));
    if gaps.len() > GAPS_TOLD {
        console::tell("note", format_args!("the report lists {} more", gaps.len() - GAPS_TOLD));
    }
    let ranking = results.ranking().map(|table| table.plain() + "\n").unwrap_or_default();
    console::print(format_args!(
        "{ranking}wrote {}, with CSV files, tables and plots beside it",
        page.display()
    ))?;
    Ok(Status::Finished)
}

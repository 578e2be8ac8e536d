//! `lsgo eval`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use lsgo_input::NumberRows;

use crate::problem::{ProblemArgs, ProblemKeys};
use crate::status::Status;
use crate::{console, input};

/// Print a problem's value at each point of a file
#[derive(clap::Args)]
pub(crate) struct Args {
    /// One point a line; - reads standard input
    #[arg(long, value_name = "FILE")]
    points: PathBuf,

    /// Print one JSON object
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    problem: ProblemArgs,
}

#[derive(serde::Serialize)]
struct Json {
    #[serde(flatten)]
    problem: ProblemKeys,
    values: Vec<f64>,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let (instance, function) = args.problem.build()?;
    let lines = input::open(&args.points)?.expecting("text with a row of numbers for each point");
    let mut file = NumberRows::new(lines, Some(instance.dimension()));
    let mut values = Vec::new();
    while let Some(point) = file.next_row()? {
        input::tell(&file.take_notes());
        if point.len() != instance.dimension() {
            let found = crate::format::counted(point.len() as u64, "value");
            bail!(file.error(format_args!("the point has {found}, which does not fit {instance}")));
        }
        let value = function.evaluate(&point)?;
        if args.json {
            values.push(value);
        } else {
            console::print(format_args!("{value:?}"))?;
        }
    }
    if args.json {
        console::print_json(&Json { problem: (&instance).into(), values })?;
    }
    Ok(Status::Finished)
}

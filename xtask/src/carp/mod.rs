//! Arc routing against the best known costs. Runs with a time limit go one at a time.

pub mod mei2014;
pub mod shelf;

use std::path::PathBuf;

use anyhow::Result;
use lsgo_study::Table;

use self::shelf::{Shelf, known};
use crate::workspace_root;

/// Measure arc routing on public instances, and on generated towns
#[derive(clap::Args)]
pub struct Args {
    /// What to measure [default: everything]
    parts: Vec<Part>,

    /// A folder with the public instances under their usual names, at any depth
    #[arg(long, value_name = "DIR")]
    instances: PathBuf,

    #[arg(long, default_value = "11")]
    seed: u64,

    /// Where results are kept for later calls. Empty it when the search has changed [default: target/carp]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    /// gdb, val and egl, 10 s each
    Small,
    /// Hefei-10 and Beijing-10, 300 s each
    Large,
    /// A town of 30,000 tasks in 300 s, against path scanning
    Town,
    /// With and without grouping, 15 s each
    Grouping,
}

fn above(cost: f64, reference: f64) -> String {
    format!("{:.2} %", 100.0 * (cost / reference - 1.0))
}

pub fn run(args: &Args) -> Result<()> {
    let runs = args.out.clone().unwrap_or_else(|| workspace_root().join("target/carp"));
    let shelf = Shelf { instances: args.instances.clone(), runs };
    let wants = |part| args.parts.is_empty() || args.parts.contains(&part);
    let mut cases = Vec::new();
    for (part, prefixes, limit) in [
        (Part::Small, &["gdb", "val", "egl-e", "egl-s"][..], "10s"),
        (Part::Large, &["Hefei-10", "Beijing-10"], "300s"),
    ] {
        cases.extend(
            known(prefixes)
                .into_iter()
                .filter(|_| wants(part))
                .map(|known| (known.name, known.best, limit)),
        );
    }
    if wants(Part::Town) {
        cases.push((
            "town-30000",
            shelf.run("town-30000", "path-scanning", "1", args.seed)?.cost,
            "300s",
        ));
    }
    let mut table = Table::new(
        &["instance"],
        ["auto", "best known, or path scanning", "above it", "seconds", "MB"],
    );
    for &(name, reference, limit) in &cases {
        let run = shelf.run(name, "auto", limit, args.seed)?;
        table.push([
            name.to_owned(),
            run.cost.to_string(),
            reference.to_string(),
            above(run.cost, reference),
            format!("{:.1}", run.seconds),
            format!("{:.0}", run.megabytes),
        ]);
    }
    if !cases.is_empty() {
        println!("{}", table.markdown());
    }
    if wants(Part::Grouping) {
        grouping(&shelf, args.seed)?;
    }
    Ok(())
}

fn grouping(shelf: &Shelf, seed: u64) -> Result<()> {
    let mut table = Table::new(&["instance"], ["tasks", "whole", "in groups", "difference"]);
    for (name, tasks) in
        [("egl-g2-C", 375), ("Hefei-10", 1212), ("Beijing-10", 3584), ("town-9000", 9000)]
    {
        let cost = |size: usize| {
            Ok::<_, anyhow::Error>(
                shelf.run(name, &format!("auto:group-size={size}"), "15s", seed)?.cost,
            )
        };
        let (whole, grouped) = (cost(tasks)?, cost((tasks / 2).min(500))?);
        table.push([
            name.to_owned(),
            tasks.to_string(),
            whole.to_string(),
            grouped.to_string(),
            above(grouped, whole),
        ]);
    }
    println!("{}", table.markdown());
    Ok(())
}

//! The project's chores.

mod ablate;
mod bench;
mod carp;
mod compare;
mod compatibility;
mod distortions;
mod import_cec2013;
mod peers;
mod python;
mod records;
mod reproduce;
mod slurm;
mod studies;
mod town;

use std::path::Path;

use anyhow::Result;
use clap::Parser;

/// The project's chores.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    Ablate(ablate::Args),
    Bench(bench::Args),
    Carp(carp::Args),
    Compare(compare::Args),
    Compatibility(compatibility::Args),
    Distortions(distortions::Args),
    ImportCec2013(import_cec2013::Args),
    Records(records::Args),
    Reproduce(reproduce::Args),
    Slurm(slurm::Args),
    Town(town::Args),
    #[command(hide = true)]
    CarpRun(carp::shelf::Args),
    #[command(hide = true)]
    ConstrainedRun(bench::constraints::Args),
    #[command(hide = true)]
    PeakMemory(bench::memory::Args),
    #[command(hide = true)]
    ReportMemory(bench::studies::Args),
    #[command(hide = true)]
    ScaledRun(bench::scale::Args),
}

/// Runs the chore that the command line names.
pub fn main() -> Result<()> {
    match Task::parse() {
        Task::Ablate(args) => ablate::run(&args),
        Task::Bench(args) => bench::run(&args),
        Task::Carp(args) => carp::run(&args),
        Task::Town(args) => town::run(&args),
        Task::Compare(args) => compare::run(&args),
        Task::Compatibility(args) => compatibility::run(&args),
        Task::Distortions(args) => distortions::run(&args),
        Task::Records(args) => records::run(&args),
        Task::Reproduce(args) => reproduce::run(&args),
        Task::Slurm(args) => slurm::run(&args),
        Task::CarpRun(args) => carp::shelf::measure(&args),
        Task::ConstrainedRun(args) => bench::constraints::measure(&args),
        Task::PeakMemory(args) => bench::memory::measure(&args),
        Task::ReportMemory(args) => bench::studies::measure(&args),
        Task::ScaledRun(args) => bench::scale::measure(&args),
        Task::ImportCec2013(args) => import_cec2013::run(&args),
    }
}

fn workspace_root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies in the workspace")
}

//! The project's chores.

mod bench;
mod import_cec2013;
mod python;
mod reproduce;
mod slurm;

use std::path::Path;

use anyhow::Result;
use clap::Parser;

/// The project's chores.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    Bench(bench::Args),
    ImportCec2013(import_cec2013::Args),
    Reproduce(reproduce::Args),
    Slurm(slurm::Args),
    #[command(hide = true)]
    PeakMemory(bench::memory::Args),
    #[command(hide = true)]
    ReportMemory(bench::studies::Args),
}

/// Runs the chore that the command line names.
pub fn main() -> Result<()> {
    match Task::parse() {
        Task::Bench(args) => bench::run(&args),
        Task::Reproduce(args) => reproduce::run(&args),
        Task::Slurm(args) => slurm::run(&args),
        Task::PeakMemory(args) => bench::memory::measure(&args),
        Task::ReportMemory(args) => bench::studies::measure(&args),
        Task::ImportCec2013(args) => import_cec2013::run(&args),
    }
}

fn workspace_root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies in the workspace")
}

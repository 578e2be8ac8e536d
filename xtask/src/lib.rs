//! The project's chores.

mod import_cec2013;
mod python;

use std::path::Path;

use anyhow::Result;
use clap::Parser;

/// The project's chores.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    ImportCec2013(import_cec2013::Args),
}

/// Runs the chore that the command line names.
pub fn main() -> Result<()> {
    match Task::parse() {
        Task::ImportCec2013(args) => import_cec2013::run(&args),
    }
}

fn workspace_root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies in the workspace")
}

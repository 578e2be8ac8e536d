//! The `lsgo` command.

mod best_point;
mod budget;
mod commands;
mod console;
mod format;
mod input;
mod monitor;
mod output_file;
mod problem;
mod program;
mod status;
mod subject;

use std::process::ExitCode;

use clap::Parser;

use crate::commands::{carp, eval, group, journal, list, report, run, study};

/// Large-scale black-box optimization by cooperative coevolution.
#[derive(Parser)]
#[command(name = "lsgo", version, after_help = "Start with: lsgo run cec2013:f8")]
enum Command {
    List(list::Args),
    Eval(eval::Args),
    Group(Box<group::Args>),
    Run(Box<run::Args>),
    Journal(journal::Args),
    Study(study::Args),
    Report(report::Args),
    Carp(carp::Args),
    #[command(hide = true)]
    Watchdog,
}

fn main() -> ExitCode {
    status::exit_code(match Command::parse() {
        Command::List(args) => list::run(&args),
        Command::Eval(args) => eval::run(&args),
        Command::Group(args) => group::run(&args),
        Command::Run(args) => run::run(&args),
        Command::Journal(args) => journal::run(&args),
        Command::Watchdog => program::watchdog::run(),
        Command::Carp(args) => carp::run(&args),
        Command::Study(args) => study::run(&args),
        Command::Report(args) => report::run(&args),
    })
}

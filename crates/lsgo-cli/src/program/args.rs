//! The arguments that describe a user's program.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use lsgo_core::{Bounds, Constraints, Form};

use super::{Program, Shape, Watchdog};
use crate::input::{self, Variables};
use crate::problem::{seconds, size};

#[derive(clap::Args)]
#[command(next_help_heading = "Your own program, in place of PROBLEM")]
#[command(group(clap::ArgGroup::new("form").conflicts_with("distort")))]
#[command(group(clap::ArgGroup::new("with_equalities").args(["equalities", "linear"]).multiple(true)))]
pub(crate) struct ProgramArgs {
    /// The lower bound of each of --dimension variables [default: -inf]
    #[arg(long, value_name = "L", allow_hyphen_values = true, requires = "command")]
    lower: Option<f64>,

    /// Their upper bound [default: inf]
    #[arg(long, value_name = "U", allow_hyphen_values = true, requires = "command")]
    upper: Option<f64>,

    /// A table with a row for each variable: the columns lower and upper, and if you like name and start
    #[arg(long, value_name = "FILE", conflicts_with_all = ["lower", "upper"], requires = "command")]
    pub(crate) bounds: Option<PathBuf>,

    /// In place of the value, it answers with M residuals; half the sum of their squares is minimized
    #[arg(long, value_name = "M", value_parser = size, group = "form")]
    residuals: Option<usize>,

    /// In place of the value, it answers with the M terms whose sum that is
    #[arg(long, value_name = "M", value_parser = size, group = "form")]
    terms: Option<usize>,

    /// It answers with the value and then its derivative by each variable
    #[arg(long, group = "form")]
    gradient: bool,

    /// After that, it answers with M constraint values that hold at or below 0
    #[arg(long, value_name = "M", value_parser = size, requires = "command")]
    inequalities: Option<usize>,

    /// After those, with E that hold at 0
    #[arg(long, value_name = "E", value_parser = size, requires = "command")]
    equalities: Option<usize>,

    /// How far from 0 an equality still holds [default: 1e-6]
    #[arg(long, value_name = "T", requires = "with_equalities", allow_hyphen_values = true)]
    tolerance: Option<f64>,

    /// The longest that one answer may take, with the program's start
    #[arg(long, value_name = "SECONDS", value_parser = seconds, requires = "command")]
    timeout: Option<Duration>,

    /// What a crash or a time-out does [default: stop]
    #[arg(long, value_name = "ACTION", ignore_case = true, requires = "command")]
    on_failure: Option<OnFailure>,

    /// It reads one point a line, answers each with a line that has the value, and flushes
    #[arg(last = true, value_name = "PROGRAM", conflicts_with_all = ["name", "instance", "shift", "instruction_set"])]
    command: Vec<OsString>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum OnFailure {
    /// End the run, with the best point so far
    Stop,
    /// Count the point as NaN, and start the program again
    Skip,
}

impl ProgramArgs {
    /// The program and its arguments in one line, if there is one.
    pub(crate) fn title(&self) -> Option<String> {
        let words: Vec<_> = self.command.iter().map(|word| word.to_string_lossy()).collect();
        (!words.is_empty()).then(|| words.join(" "))
    }

    fn form(&self) -> Form {
        match (self.residuals, self.terms) {
            (Some(count), _) => Form::Residuals(count),
            (_, Some(count)) => Form::Terms(count),
            _ if self.gradient => Form::Gradient,
            _ => Form::Value,
        }
    }

    /// Refuses what a built-in problem would silently ignore.
    pub(crate) fn require_none_for_built_in(&self) -> Result<()> {
        ensure!(
            self.form() == Form::Value,
            "--residuals, --terms and --gradient say what your own -- PROGRAM answers with; \
             a built-in problem takes none of them"
        );
        ensure!(
            self.tolerance.is_none() || self.equalities.is_some(),
            "--tolerance is for your own -- PROGRAM; with a built-in problem it is 1e-6"
        );
        Ok(())
    }

    pub(crate) fn variables(&self, dimension: Option<usize>) -> Result<Variables> {
        match (&self.bounds, dimension) {
            (Some(path), _) => {
                let variables = input::read_bounds(path)?;
                let rows = variables.bounds.dimension();
                let dimension = dimension.unwrap_or(rows);
                ensure!(
                    rows == dimension,
                    "{} has {rows} variables, but --dimension is {dimension}",
                    path.display()
                );
                Ok(variables)
            }
            (None, Some(dimension)) => {
                let lower = self.lower.unwrap_or(f64::NEG_INFINITY);
                let upper = self.upper.unwrap_or(f64::INFINITY);
                let bounds = Bounds::uniform(dimension, lower, upper)?;
                Ok(Variables { bounds, names: Vec::new(), start: None })
            }
            (None, None) => bail!("a program needs --dimension N, or else --bounds FILE"),
        }
    }

    /// Starts the first copy, so that a program which is missing is refused before the run.
    pub(crate) fn start(&self, bounds: Bounds) -> Result<Program> {
        let constraints =
            Constraints::new(self.inequalities.unwrap_or(0), self.equalities.unwrap_or(0))?;
        let constraints =
            self.tolerance.into_iter().try_fold(constraints, Constraints::with_tolerance)?;
        let program = Program {
            command: self.command.clone(),
            shape: Shape::new(self.form(), constraints, bounds.dimension()),
            bounds,
            timeout: self.timeout,
            skips_failures: self.on_failure == Some(OnFailure::Skip),
            idle: Default::default(),
            watchdog: Watchdog::start()?,
            has_answered: false.into(),
            has_hinted: false.into(),
            failures: 0.into(),
            failures_in_a_row: 0.into(),
        };
        let first = program.start()?;
        program.idle().push(first);
        Ok(program)
    }
}

//! The arguments that choose a built-in problem.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use lsgo_bench::{Distortion, Error, Instance, InstructionSet, ProblemId};
use lsgo_core::{InputError, Problem, SettingValue, parse_count};

use crate::{console, input};

#[derive(clap::Args)]
#[command(next_help_heading = "Problem")]
pub(crate) struct ProblemArgs {
    /// A function of a suite, such as cec2013:f8 (see `lsgo list`)
    #[arg(value_name = "PROBLEM")]
    name: Option<String>,

    /// The number of variables; a function's structure is scaled to it
    #[arg(long, value_name = "N", value_parser = size, allow_negative_numbers = true)]
    pub(crate) dimension: Option<usize>,

    /// Redraw shifts, permutation and rotations; 0 is the official instance
    #[arg(long, value_name = "K", default_value = "0", value_parser = count, allow_negative_numbers = true)]
    instance: u64,

    /// The organizers' shift vector, which the official instance of cec2008:f2 needs
    #[arg(long, value_name = "FILE")]
    shift: Option<PathBuf>,

    /// Make it rough, such as noise=1e-6,float32: offset, square-root, logarithm, float32, digits,
    /// input-digits, noise, additive-noise, failures, nan or uneven-box
    #[arg(long, value_name = "KIND[=NUMBER],...", default_value = "none")]
    pub(crate) distort: Distortion,

    /// avx512, avx2 or portable; all give the same bits [default: the fastest available]
    #[arg(long, value_name = "SET")]
    instruction_set: Option<InstructionSet>,
}

/// Reads a count such as `3e6`.
pub(crate) fn count(text: &str) -> Result<u64, InputError> {
    parse_count("it", text)
}

/// Reads a count of things in memory.
pub(crate) fn size(text: &str) -> Result<usize, InputError> {
    usize::parse("it", text)
}

/// Reads a time above 0.
pub(crate) fn seconds(text: &str) -> Result<Duration> {
    let limit =
        text.trim().parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    limit
        .filter(|limit| !limit.is_zero())
        .context("it must be a number of seconds above 0 and below 1e19")
}

impl ProblemArgs {
    pub(crate) fn instruction_set(&self) -> InstructionSet {
        self.instruction_set.unwrap_or_else(InstructionSet::best)
    }

    pub(crate) fn build(&self) -> Result<(Instance, Box<dyn Problem + Send>)> {
        let id: ProblemId = self
            .name
            .as_deref()
            .context("name a PROBLEM, such as cec2013:f8; run and group also take -- PROGRAM")?
            .parse()?;
        let dimension = self.dimension.unwrap_or(id.dimension());
        let mut instance = Instance::new(id).with_dimension(dimension).with_draw(self.instance);
        instance = instance.with_distortion(self.distort.clone());
        let would_be_official = instance.is_official();
        if let Some(path) = &self.shift {
            instance = instance.with_shift(input::read_vector(path)?);
        }
        let function = match instance.clone().with_instruction_set(self.instruction_set()).problem()
        {
            Err(error @ Error::ShiftMissing(_)) => bail!(
                "{error}. Give their file (schwefel_shift_func_data) with --shift FILE, \
                 or use a redrawn instance with --instance 1"
            ),
            result => result?,
        };
        if would_be_official && !instance.is_official() {
            console::tell(
                "note",
                "this shift is not the organizers', so the instance is not official",
            );
        }
        Ok((instance, function))
    }
}

/// The keys that say which problem a JSON result belongs to.
#[derive(serde::Serialize)]
pub(crate) struct ProblemKeys {
    problem: String,
    dimension: usize,
    instance: Option<u64>,
    official: bool,
    distortion: Option<String>,
}

fn name_of(distortion: &Distortion) -> Option<String> {
    (!distortion.is_none()).then(|| distortion.to_string())
}

impl ProblemKeys {
    pub(crate) fn of_program(command: String, dimension: usize, distortion: &Distortion) -> Self {
        let distortion = name_of(distortion);
        Self { problem: command, dimension, instance: None, official: false, distortion }
    }
}

impl From<&Instance> for ProblemKeys {
    fn from(instance: &Instance) -> Self {
        Self {
            problem: instance.id().to_string(),
            dimension: instance.dimension(),
            instance: Some(instance.draw()),
            official: instance.is_official(),
            distortion: name_of(instance.distortion()),
        }
    }
}

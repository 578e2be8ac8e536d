//! What an algorithm loses when clean functions are seen as real objectives are.

use anyhow::{Context, Result};
use lsgo_bench::{Distorted, Distortion, Instance, ProblemId};
use lsgo_cc::catalog::ALGORITHMS;
use lsgo_cc::{Algorithm, solve};
use lsgo_core::Options;
use lsgo_study::Table;
use rayon::prelude::*;

use crate::bench::median;

/// A smaller error counts as this one: the function is solved.
const ERROR_FLOOR: f64 = 1e-6;

pub const FUNCTIONS: &str = "cec2013:f1,cec2013:f2,cec2013:f4,cec2013:f5,cec2013:f8,cec2013:f9,\
    cec2013:f11,cec2013:f12,cec2013:f13,cec2013:f15,cec2010:f15,cec2010:f18";

/// None of the first six hides anything but round-off.
const DISTORTIONS: [&str; 11] = [
    "none",
    "uneven-box",
    "offset",
    "square-root",
    "logarithm",
    "failures",
    "float32",
    "digits",
    "input-digits",
    "noise=1e-6",
    "noise=1e-3",
];

/// Print an algorithm's level under each distortion: the mean of log10 of its median true errors
#[derive(clap::Args)]
pub struct Args {
    /// The algorithm, with settings if any
    #[arg(long, value_name = "NAME", default_value = "auto")]
    algorithm: String,

    /// Also show log10 of the median error on each function
    #[arg(long)]
    details: bool,

    #[command(flatten)]
    experiment: Experiment,
}

/// The runs that levels are made of. Another chore can flatten it into its own arguments.
#[derive(clap::Args)]
pub struct Experiment {
    /// The distortions, each as `lsgo run --distort` takes it
    #[arg(default_values = DISTORTIONS)]
    pub distortions: Vec<Distortion>,

    /// The functions, whose minima must be known
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', default_value = FUNCTIONS)]
    functions: Vec<ProblemId>,

    /// The number of variables
    #[arg(long, default_value = "100")]
    dimension: usize,

    /// A redrawn instance, or 0 for the official one
    #[arg(long, default_value = "77", value_name = "K")]
    instance: u64,

    /// The seeds of the runs
    #[arg(long, value_delimiter = ',', default_value = "1,2,3")]
    pub seeds: Vec<u64>,

    /// The evaluations per variable
    #[arg(long, default_value = "1000")]
    effort: u64,

    /// Give the runs no budget, and stop them after the batch that reaches that effort
    #[arg(long)]
    no_budget: bool,
}

impl Experiment {
    /// For each function, log10 of the median true error. Their mean is the [`level`].
    pub fn log_errors(
        &self,
        algorithm: &dyn Algorithm,
        distortion: &Distortion,
    ) -> Result<Vec<f64>> {
        let log_error = |&id: &ProblemId| {
            let instance =
                Instance::new(id).with_dimension(self.dimension).with_draw(self.instance);
            let error = |&seed: &u64| self.error(algorithm, &instance, distortion, seed);
            let errors: Vec<f64> = self.seeds.par_iter().map(error).collect::<Result<_>>()?;
            Ok(median(errors).max(ERROR_FLOOR).log10())
        };
        self.functions.par_iter().with_max_len(1).map(log_error).collect()
    }

    fn error(
        &self,
        algorithm: &dyn Algorithm,
        instance: &Instance,
        distortion: &Distortion,
        seed: u64,
    ) -> Result<f64> {
        let clean = instance.problem()?;
        clean.minimum().with_context(|| format!("the minimum of {instance} is unknown"))?;
        // Each seed gets an uneven box of its own.
        let problem = Distorted::new(clean, distortion.clone(), seed)?;
        let budget = self.effort.saturating_mul(self.dimension as u64);
        let options = match self.no_budget {
            true => Options::new(u64::MAX).stop_when(move |run| run.evaluations >= budget),
            false => Options::new(budget),
        };
        let options = options.seed(seed);
        let options = instance.start()?.into_iter().fold(options, Options::start);
        let error = solve(&problem, algorithm, &options)?.error;
        Ok(error.filter(|error| !error.is_nan()).unwrap_or(f64::INFINITY))
    }
}

/// Lower is better, and a step of 1 is one digit.
pub fn level(log_errors: &[f64]) -> f64 {
    log_errors.iter().sum::<f64>() / log_errors.len() as f64
}

pub fn run(args: &Args) -> Result<()> {
    let algorithm = ALGORITHMS.get(&args.algorithm)?;
    let experiment = &args.experiment;
    let shown = if args.details { experiment.functions.len() } else { 0 };
    let functions = experiment.functions[..shown].iter().map(ProblemId::to_string);
    let mut table = Table::new(&["distortion"], ["level".to_owned()].into_iter().chain(functions));
    for distortion in &experiment.distortions {
        let log_errors = experiment.log_errors(&*algorithm, distortion)?;
        let level = level(&log_errors);
        eprintln!("{distortion}: {level:.1}");
        let figures = [&level].into_iter().chain(&log_errors[..shown]);
        let cells = figures.map(|figure| format!("{figure:.1}"));
        table.push([distortion.to_string()].into_iter().chain(cells));
    }
    println!("{}", table.markdown());
    Ok(())
}

//! What each part of `auto` is worth: the results without it.

use anyhow::Result;
use lsgo_bench::{Instance, Suite};
use lsgo_cc::Auto;
use lsgo_study::Table;
use rayon::prelude::*;

use crate::compare::{is_level, run_auto};
use crate::distortions::{Experiment, FUNCTIONS, level};

/// Each mechanism has one that it is meant for.
const DISTORTIONS: [&str; 5] = ["none", "logarithm", "failures", "input-digits", "noise=1e-3"];

/// Groups on plateaus, which the usual functions lack.
const MORE_FUNCTIONS: &str = "cec2010:f11,cec2010:f16";

/// The evaluations per variable on the suite `classic`, and its instance.
const CLASSIC_EFFORT: u64 = 300;
const CLASSIC_INSTANCE: u64 = 2;

/// Switch each part of `auto` off in turn, and print its levels under some distortions
#[derive(clap::Args)]
#[command(
    mut_arg("distortions", |arg| arg.default_values(DISTORTIONS)),
    mut_arg("functions", |arg| arg.default_values([FUNCTIONS, MORE_FUNCTIONS]))
)]
pub struct Args {
    /// Only these parts
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', value_parser = Auto::default().parts())]
    parts: Vec<String>,

    #[command(flatten)]
    experiment: Experiment,
}

pub fn run(args: &Args) -> Result<()> {
    let experiment = &args.experiment;
    let is_chosen =
        |part: &&str| args.parts.is_empty() || args.parts.iter().any(|name| name == part);
    let parts = Auto::default().parts().into_iter().filter(is_chosen);
    let mut rows = Vec::new();
    for part in ["nothing"].into_iter().chain(parts) {
        let auto = Auto::default().without(part);
        let errors = experiment.distortions.iter().map(|one| experiment.log_errors(&auto, one));
        let levels: Vec<f64> = errors.map(|errors| Ok(level(&errors?))).collect::<Result<_>>()?;
        eprintln!("without {part}: {levels:.1?}");
        rows.push((part, levels, on_classic(&auto, &experiment.seeds)?));
    }

    let best = |problem: usize| rows.iter().map(|row| row.2[problem]).fold(f64::INFINITY, f64::min);
    let titles = experiment.distortions.iter().map(ToString::to_string);
    let mut table = Table::new(&["without"], titles.chain(["classic".to_owned()]));
    for (part, levels, classic) in &rows {
        let count = (0..classic.len()).filter(|&at| is_level(classic[at], best(at))).count();
        let cells = levels.iter().map(|level| format!("{level:.1}"));
        table.push([(*part).to_owned()].into_iter().chain(cells).chain([count.to_string()]));
    }
    println!("{}", table.markdown());
    println!("The last column counts the problems on which a row is level with the best row.");
    Ok(())
}

/// The median value on each problem.
fn on_classic(auto: &Auto, seeds: &[u64]) -> Result<Vec<f64>> {
    let instances: Vec<_> =
        Suite::Classic.problems().map(|id| Instance::new(id).with_draw(CLASSIC_INSTANCE)).collect();
    instances.par_iter().map(|instance| run_auto(auto, instance, CLASSIC_EFFORT, seeds)).collect()
}

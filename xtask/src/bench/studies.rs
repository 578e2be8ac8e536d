//! How studies scale with the cores, and what a large report costs.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use lsgo_study::{Folder, Results, RunOptions, Study};

use super::memory::{in_own_process, print_peak};
use super::{median, print_header, print_row};

const TIMED: &str =
    "problems = ['cec2010']\nalgorithms = ['decc-i', 'ccvil']\nruns = 2\nbudget = 2e5";
const ROUNDS: usize = 5;

/// Records of 1000 variables, with nearly the full length of history.
const LARGE: &str = "problems = ['cec2010']\ninstances = [0, 1]\nruns = 25\nbudget = 1e4\nalgorithms = \
    ['decc-i', 'cbcc1-i', 'cbcc2-i', 'decc-d', 'decc-ml', 'mlcc', 'ccpso2', 'cpso-s', 'fepcc', 'cc-20x5']";

/// Write a folder's report, and print the process's peak memory in MB
#[derive(clap::Args)]
pub struct Args {
    folder: PathBuf,
}

pub(super) fn run() -> Result<()> {
    let seconds = |threads| -> Result<f64> {
        let (folder, started) = (tempfile::tempdir()?, Instant::now());
        Study::from_toml(TIMED)?
            .run(&Folder::new(folder.path()), &RunOptions::default().threads(threads))?;
        Ok(started.elapsed().as_secs_f64())
    };
    let rounds: Vec<_> =
        (0..ROUNDS).map(|_| Ok([seconds(1)?, seconds(2)?])).collect::<Result<_>>()?;
    print_header("A study of 80 runs", &["one thread, s", "two threads, s", "ratio"]);
    let figures: [fn(&[f64; 2]) -> f64; 3] = [|s| s[0], |s| s[1], |s| s[0] / s[1]];
    print_row(&figures.map(|figure| format!("{:.2}", median(rounds.iter().map(figure)))));

    let folder = tempfile::tempdir()?;
    let runs =
        Study::from_toml(LARGE)?.run(&Folder::new(folder.path()), &RunOptions::default())?.done;
    let started = Instant::now();
    let peak = in_own_process(&["report-memory", &folder.path().to_string_lossy()])?;
    let (seconds, page) =
        (started.elapsed().as_secs_f64(), folder.path().join("report.html").metadata()?.len());
    print_header("A large report", &["runs", "seconds", "peak MB", "report.html, MB"]);
    print_row(&[
        runs.to_string(),
        format!("{seconds:.1}"),
        peak,
        format!("{:.1}", page as f64 / 1e6),
    ]);
    Ok(())
}

pub fn measure(args: &Args) -> Result<()> {
    Results::load(&Folder::new(&args.folder))?.write_report(&args.folder)?;
    print_peak()
}

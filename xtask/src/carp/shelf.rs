//! The user's folder of instances, and the runs on them, each in a process of its own.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use lsgo_carp::lsgo_input::Lines;
use lsgo_carp::{Options, Reader, check, solve};
use lsgo_study::write_atomically;

use crate::bench::memory::{in_own_process, print_peak};
use crate::town::Town;

/// The capacity in a generated town: about 50 streets.
const TOWN_CAPACITY: f64 = 1400.0;

/// A row of `data/carp.csv`.
pub struct Known {
    pub name: &'static str,
    pub best: f64,
    /// On EGL-G: the means of MAENS and RDG-MAENS, and the seconds of the latter.
    pub published: Vec<f64>,
}

/// The instances whose names start with one of the `prefixes`.
pub fn known(prefixes: &[&str]) -> Vec<Known> {
    let row = |line: &'static str| {
        let (name, figures) = line.split_once(',')?;
        let mut figures = figures.split(',').filter_map(|figure| figure.parse().ok());
        Some(Known { name, best: figures.next()?, published: figures.collect() })
    };
    let rows = include_str!("../../data/carp.csv").lines().filter_map(row);
    rows.filter(|known| prefixes.iter().any(|prefix| known.name.starts_with(prefix))).collect()
}

pub struct Shelf {
    pub instances: PathBuf,
    /// Where results are kept for later calls.
    pub runs: PathBuf,
}

pub struct Figures {
    pub cost: f64,
    pub seconds: f64,
    pub megabytes: f64,
}

fn find(folder: &Path, name: &str) -> Option<PathBuf> {
    let mut paths: Vec<_> =
        fs::read_dir(folder).ok()?.flatten().map(|entry| entry.path()).collect();
    paths.sort_by(|a, b| b.cmp(a));
    paths.into_iter().find_map(|path| match path.is_dir() {
        true => find(&path, name),
        false => {
            path.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case(name)).then_some(path)
        }
    })
}

impl Shelf {
    /// A run on the instance `name`, or on `town-TASKS`. Its `limit` is seconds as in `60s`, or iterations.
    pub fn run(&self, name: &str, method: &str, limit: &str, seed: u64) -> Result<Figures> {
        let kept =
            self.runs.join(format!("{name}_{}_{limit}_{seed}.txt", method.replace(':', "_")));
        if !kept.exists() {
            let path = if name.starts_with("town-") {
                Some(name.into())
            } else {
                find(&self.instances, name)
            };
            let path = path.with_context(|| {
                format!("{} has no file of the instance {name}", self.instances.display())
            })?;
            eprintln!("{method} on {name}, limit {limit}, seed {seed}");
            let figures = in_own_process(&[
                "carp-run",
                &path.to_string_lossy(),
                method,
                limit,
                &seed.to_string(),
            ])?;
            fs::create_dir_all(&self.runs)?;
            write_atomically(&kept, |out| out.write_all(figures.as_bytes()))?;
        }
        match fs::read_to_string(&kept)?
            .split_whitespace()
            .map(str::parse)
            .collect::<Result<Vec<f64>, _>>()
            .as_deref()
        {
            Ok(&[cost, seconds, megabytes]) => Ok(Figures { cost, seconds, megabytes }),
            _ => bail!("{} is damaged; delete it", kept.display()),
        }
    }
}

/// Solve one instance on one thread, and print the checked cost, the seconds and the peak memory in MB
#[derive(clap::Args)]
pub struct Args {
    instance: String,
    method: String,
    limit: String,
    seed: u64,
}

pub fn measure(args: &Args) -> Result<()> {
    let network =
        match args.instance.strip_prefix("town-").and_then(|tasks| tasks.parse::<usize>().ok()) {
            Some(tasks) => Town::new(2 * tasks / 3, tasks, 0, 1)?.network(TOWN_CAPACITY)?,
            None => Reader::default().read(Lines::open(&args.instance)?)?.value,
        };
    let options = Options::default().seed(args.seed);
    let options = match args.limit.strip_suffix('s') {
        Some(seconds) => options.time_limit(Duration::try_from_secs_f64(seconds.parse()?)?),
        None => options.iterations(args.limit.parse()?),
    };
    let outcome = solve(&network, &args.method.parse()?, &options)?;
    let verdict = check(&network, &outcome.plan.services());
    ensure!(verdict.faults.is_empty() && verdict.cost == outcome.plan.cost, "{verdict:?}");
    println!("{} {}", verdict.cost, outcome.elapsed.as_secs_f64());
    print_peak()
}

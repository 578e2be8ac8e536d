//! `auto` against the optimizers that a Python user would try, on the suite `applied`.

use std::fs;
use std::io::{BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::sync::OnceLock;

use anyhow::{Context, Result, anyhow, ensure};
use lsgo_bench::{Instance, ProblemId, Suite};
use lsgo_cc::{Auto, solve};
use lsgo_core::{Options, Problem};
use lsgo_study::{Table, write_atomically};
use rayon::prelude::*;

use crate::bench::median;
use crate::python::Environment;
use crate::workspace_root;

pub const PACKAGES: [&str; 3] = ["cma==4.6.0", "scipy==1.17.1", "pypop7==0.0.82"];
const METHODS: [&str; 6] =
    ["auto", "pycma-ipop", "pycma-diagonal", "scipy-lbfgsb", "scipy-de", "pypop7-mmes"];

/// A method within this share of the spread between the best and the worst counts as best too.
const TIE: f64 = 0.01;

/// Compare `auto` with pycma, SciPy and pypop7, which are installed in a throwaway environment
#[derive(clap::Args)]
pub struct Args {
    /// The seeds of the runs
    #[arg(long, value_delimiter = ',', default_value = "101,102,103")]
    seeds: Vec<u64>,

    /// The number of variables
    #[arg(long, default_value = "200")]
    dimension: usize,

    /// The evaluations per variable
    #[arg(long, default_value = "1000")]
    effort: u64,

    /// Where the peers' results are kept, so that they run only once [default: target/compare]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<()> {
    let out = args.out.clone().unwrap_or_else(|| workspace_root().join("target/compare"));
    fs::create_dir_all(&out)?;
    let (peers, budget) = (Peers::default(), args.effort * args.dimension as u64);
    let best_value = |id: ProblemId, method: &str, seed: u64| -> Result<f64> {
        let problem = Instance::new(id).with_dimension(args.dimension).problem()?;
        if method == METHODS[0] {
            return Ok(
                solve(&*problem, &Auto::default(), &Options::new(budget).seed(seed))?.best_value
            );
        }
        let name = format!("f{}-d{}-{budget}-{method}-{seed}.txt", id.number(), args.dimension);
        cached(&out.join(name), || peers.run(method, &*problem, budget, seed))
    };
    let mut table = Table::new(&["problem"], METHODS.into_iter().chain(["auto is"]));
    for id in Suite::Applied.problems() {
        let median_of = |method: &&str| -> Result<f64> {
            let runs = args.seeds.par_iter().map(|&seed| best_value(id, method, seed));
            Ok(median(runs.collect::<Result<Vec<_>>>()?))
        };
        let medians: Vec<f64> = METHODS.par_iter().map(median_of).collect::<Result<_>>()?;
        let cells = medians.iter().map(|value| format!("{value:.4e}"));
        let name = format!("f{}: {}", id.number(), id.description());
        table.push([name].into_iter().chain(cells).chain([standing(&medians)]));
    }
    println!("The median of the best values, over seeds {:?}.\n\n{}", args.seeds, table.markdown());
    Ok(())
}

/// How the first of the `medians` stands among them.
fn standing(medians: &[f64]) -> String {
    let best = medians.iter().copied().fold(f64::INFINITY, f64::min);
    let worst = medians.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let place = 1 + medians.iter().filter(|&&other| other < medians[0]).count();
    let behind = (medians[0] - best) / (worst - best);
    match place {
        1 => "best".to_owned(),
        _ if behind <= TIE => format!("tied (place {place})"),
        _ => format!("place {place}, {:.1} % of the spread behind", 100.0 * behind),
    }
}

fn cached(path: &Path, compute: impl FnOnce() -> Result<f64>) -> Result<f64> {
    if let Some(value) = fs::read_to_string(path).ok().and_then(|text| text.parse().ok()) {
        return Ok(value);
    }
    let value = compute()?;
    write_atomically(path, |out| write!(out, "{value:e}"))?;
    Ok(value)
}

/// Installed when the first one is needed.
#[derive(Default)]
struct Peers(OnceLock<Result<Environment>>);

impl Peers {
    fn environment(&self) -> Result<&Environment> {
        let install = || {
            eprintln!("Installing {}...", PACKAGES.join(", "));
            let environment = Environment::create()?;
            environment.pip(&[&["install"], &PACKAGES[..]].concat())?;
            Ok(environment)
        };
        self.0.get_or_init(install).as_ref().map_err(|error| anyhow!("{error:#}"))
    }

    /// The best value that the `peer` finds, by the same objective that `auto` gets.
    fn run(&self, peer: &str, problem: &dyn Problem, budget: u64, seed: u64) -> Result<f64> {
        let (n, limit) = (problem.bounds().dimension(), problem.bounds().upper()[0]);
        let mut child = self
            .environment()?
            .python()
            .args(["-c", include_str!("../python/compare_peers.py"), peer])
            .args([n.to_string(), limit.to_string(), budget.to_string(), seed.to_string()])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let mut requests = BufReader::new(child.stdout.take().context("no pipe")?);
        let mut answers = child.stdin.take().context("no pipe")?;
        let mut number = || -> Result<f64> {
            let mut bytes = [0; 8];
            requests.read_exact(&mut bytes).with_context(|| format!("{peer} ended early"))?;
            Ok(f64::from_ne_bytes(bytes))
        };
        let (mut best, mut spent) = (f64::INFINITY, 0);
        while spent < budget {
            let (count, mut values) = (number()? as u64, Vec::new());
            for _ in 0..count {
                // Round-off can leave a peer's point just outside the box.
                let point = (0..n).map(|_| Ok(number()?.clamp(-limit, limit)));
                let value = problem.evaluate(&point.collect::<Result<Vec<_>>>()?);
                let value = value.map_err(|error| anyhow!("{error}"))?;
                best = best.min(value);
                values.extend(value.to_ne_bytes());
            }
            answers.write_all(&values)?;
            spent += count;
        }
        ensure!(child.wait()?.success() && spent == budget, "{peer} failed");
        Ok(best)
    }
}

#[test]
fn a_tie_is_within_a_hundredth_of_the_spread() {
    assert_eq!(standing(&[1.0, 1.0, 5.0]), "best");
    assert_eq!(standing(&[-9.0, -10.0, 90.0]), "tied (place 2)");
    assert_eq!(standing(&[3.0, 1.0, 2.0, 101.0]), "place 3, 2.0 % of the spread behind");
}

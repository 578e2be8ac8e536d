//! `auto` against the optimizers that a Python user would try, on the suites `classic` and `applied`.

mod peers;

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use lsgo_bench::{Instance, Suite};
use lsgo_cc::{Auto, solve};
use lsgo_core::Options;
use lsgo_study::Table;
use rayon::prelude::*;

pub use self::peers::PACKAGES;
use self::peers::{Peer, Peers};
use crate::bench::median;
use crate::workspace_root;

/// `auto` is level with the best peer if it ends within this share of its value, or within that
/// distance of it, or lower.
const RELATIVE_TOLERANCE: f64 = 1e-3;
const ABSOLUTE_TOLERANCE: f64 = 1e-6;

/// Compare `auto` with SciPy, NLopt, pycma and pypop7, which are installed in a throwaway environment
#[derive(clap::Args)]
pub struct Args {
    /// The suites
    #[arg(default_values = ["classic", "applied"])]
    suites: Vec<Suite>,

    /// Only the problems with these numbers
    #[arg(long, value_name = "N,N,...", value_delimiter = ',')]
    problems: Vec<u32>,

    /// Only these peers, such as scipy-lbfgsb
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    peers: Vec<String>,

    /// The seeds of `auto`
    #[arg(long, value_delimiter = ',', default_value = "101,102,103")]
    seeds: Vec<u64>,

    /// The seeds of the peers [default: 101 on classic, and 101,102,103 on applied]
    #[arg(long, value_delimiter = ',')]
    peer_seeds: Option<Vec<u64>>,

    /// The number of variables [default: each problem's own]
    #[arg(long)]
    dimension: Option<usize>,

    /// A redrawn instance, or 0 for the official one
    #[arg(long, default_value = "0", value_name = "K")]
    instance: u64,

    /// The evaluations per variable [default: 30,300 on classic, and 1000 on applied]
    #[arg(long, value_delimiter = ',', value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
    effort: Option<Vec<u64>>,

    /// Where the peers' results are kept, so that they run only once [default: target/compare]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

/// What is run on one suite.
struct Contest {
    suite: Suite,
    instances: Vec<Instance>,
    peers: Vec<Peer>,
    peer_seeds: Vec<u64>,
    /// In evaluations per variable.
    efforts: Vec<u64>,
}

pub fn run(args: &Args) -> Result<()> {
    let contests = args.suites.iter().map(|&suite| Contest::new(suite, args));
    let contests: Vec<Contest> = contests.collect::<Result<_>>()?;
    let out = args.out.clone().unwrap_or_else(|| workspace_root().join("target/compare"));
    let peers = Peers::new(out)?;
    for contest in contests {
        let results = contest.peers.iter().map(|&peer| contest.run_peer(peer, &peers));
        let results: Vec<_> = results.collect::<Result<_>>()?;
        for mark in 0..contest.efforts.len() {
            contest.print_table(mark, &results, &args.seeds)?;
        }
    }
    Ok(())
}

/// A peer's median on each problem, at each effort.
type Medians = Vec<Vec<f64>>;

impl Contest {
    fn new(suite: Suite, args: &Args) -> Result<Self> {
        let (peers, peer_seeds, efforts): (&[Peer], &[u64], &[u64]) = match suite {
            Suite::Classic => (&peers::FROM_A_START, &[101], &[30, 300]),
            Suite::Applied => (&peers::IN_A_BOX, &[101, 102, 103], &[1000]),
            _ => bail!("the suites to compare on are classic and applied, not {suite}"),
        };
        let names: Vec<&str> = peers.iter().map(|peer| peer.name).collect();
        for name in &args.peers {
            ensure!(names.contains(&&**name), "the peers on {suite} are {names:?}, not {name}");
        }
        for &number in &args.problems {
            ensure!(suite.problems().any(|id| id.number() == number), "{suite} has no f{number}");
        }
        let instances = suite
            .problems()
            .filter(|id| args.problems.is_empty() || args.problems.contains(&id.number()))
            .map(|id| Instance::new(id).with_dimension(args.dimension.unwrap_or(id.dimension())))
            .map(|instance| instance.with_draw(args.instance));
        let is_chosen =
            |peer: &Peer| args.peers.is_empty() || args.peers.iter().any(|name| name == peer.name);
        Ok(Self {
            suite,
            instances: instances.collect(),
            peers: peers.iter().copied().filter(is_chosen).collect(),
            peer_seeds: args.peer_seeds.as_deref().unwrap_or(peer_seeds).to_vec(),
            efforts: args.effort.as_deref().unwrap_or(efforts).to_vec(),
        })
    }

    fn run_peer(&self, peer: Peer, peers: &Peers) -> Result<Medians> {
        let medians = |instance: &Instance| {
            let marks: Vec<u64> =
                self.efforts.iter().map(|&effort| budget(instance, effort)).collect();
            let runs = self.peer_seeds.iter().map(|&seed| peers.run(peer, instance, seed, &marks));
            let runs: Vec<Vec<f64>> = runs.collect::<Result<_>>()?;
            Ok((0..marks.len()).map(|mark| median(runs.iter().map(|run| run[mark]))).collect())
        };
        self.instances.par_iter().with_max_len(1).map(medians).collect()
    }

    /// Runs `auto` with the effort number `mark`, and sets it beside the peers' `results`.
    fn print_table(&self, mark: usize, results: &[Medians], seeds: &[u64]) -> Result<()> {
        let effort = self.efforts[mark];
        let ours = self
            .instances
            .par_iter()
            .map(|instance| run_auto(&Auto::default(), instance, effort, seeds));
        let ours: Vec<f64> = ours.collect::<Result<_>>()?;
        let methods = || ["auto"].into_iter().chain(self.peers.iter().map(|peer| peer.name));
        let mut table = Table::new(&["problem"], methods().chain(["auto is"]));
        let mut counts = vec![0; methods().count()];
        for (row, instance) in self.instances.iter().enumerate() {
            let theirs = results.iter().map(|medians| medians[row][mark]);
            let best = theirs.clone().fold(f64::INFINITY, f64::min);
            let values = || [ours[row]].into_iter().chain(theirs.clone());
            for (count, value) in counts.iter_mut().zip(values()) {
                *count += usize::from(is_level(value, best));
            }
            let name = format!("f{}: {}", instance.id().number(), instance.id().description());
            let cells = values().map(|value| format!("{value:.4e}"));
            table.push([name].into_iter().chain(cells).chain([standing(ours[row], best)]));
        }
        println!("## {} at {effort} evaluations per variable\n", self.suite);
        println!(
            "Medians of the best values, over the seeds {seeds:?} for auto and {:?} for the peers.",
            self.peer_seeds
        );
        println!("\n{}", table.markdown());
        let counts: Vec<String> =
            methods().zip(counts).map(|(method, count)| format!("{method} {count}")).collect();
        let total = self.instances.len();
        println!("Level with the best peer or lower, of {total}: {}.\n", counts.join(", "));
        Ok(())
    }
}

fn budget(instance: &Instance, effort: u64) -> u64 {
    effort.saturating_mul(instance.dimension() as u64)
}

/// The median of the best values.
pub fn run_auto(auto: &Auto, instance: &Instance, effort: u64, seeds: &[u64]) -> Result<f64> {
    let problem = instance.problem()?;
    let options = Options::new(budget(instance, effort));
    let options = instance.start()?.into_iter().fold(options, Options::start);
    let run = |&seed| Ok(solve(&*problem, auto, &options.clone().seed(seed))?.best_value);
    Ok(median(seeds.iter().map(run).collect::<Result<Vec<_>>>()?))
}

/// Whether a `value` is as good as the `best`, or better.
pub fn is_level(value: f64, best: f64) -> bool {
    value <= best + ABSOLUTE_TOLERANCE.max(RELATIVE_TOLERANCE * best.abs())
}

/// How `auto` stands to the `best` peer.
fn standing(ours: f64, best: f64) -> String {
    match (is_level(ours, best), is_level(best, ours)) {
        (true, true) => "level".to_owned(),
        (true, false) => "lower".to_owned(),
        (false, _) if ours - best < best.abs() => {
            format!("behind by {:.1} %", 100.0 * (ours - best) / best.abs())
        }
        (false, _) => format!("behind by {:.1e}", ours - best),
    }
}

#[test]
fn level_is_within_a_thousandth_or_a_millionth_near_zero() {
    for (ours, best, expected) in [
        (100.09, 100.0, "level"),
        (100.2, 100.0, "behind by 0.2 %"),
        (-99.91, -100.0, "level"),
        (-99.8, -100.0, "behind by 0.2 %"),
        (-101.0, -100.0, "lower"),
        (9e-7, 0.0, "level"),
        (2e-6, 1e-20, "behind by 2.0e-6"),
        (f64::NAN, 1.0, "behind by NaN"),
    ] {
        assert_eq!(standing(ours, best), expected);
    }
}

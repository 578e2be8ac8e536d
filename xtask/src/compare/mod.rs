//! `auto` against the optimizers that a Python user would try.

mod archive;
mod contest;
mod fits;
mod least_squares;
mod standing;

use std::path::PathBuf;

use anyhow::Result;
use lsgo_bench::Suite;

use self::archive::Archive;
use self::contest::Contest;
pub use self::contest::run_auto;
pub use self::standing::is_level;
use crate::peers::Peers;
use crate::workspace_root;

const RESULTS: &str = "xtask/data/peers.csv";

/// Compare `auto` with SciPy, NLopt, pycma and pypop7, which are installed in a throwaway environment
#[derive(clap::Args)]
pub struct Args {
    /// The suites
    #[arg(default_values = ["classic", "applied", "constrained", "least-squares"])]
    suites: Vec<Field>,

    /// Only the problems with these numbers
    #[arg(long, value_name = "N,N,...", value_delimiter = ',')]
    problems: Vec<u32>,

    /// Only these peers, such as scipy-lbfgsb
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    peers: Vec<String>,

    /// The seeds of `auto`
    #[arg(long, value_delimiter = ',', default_value = "101,102,103")]
    seeds: Vec<u64>,

    /// The seeds of the peers [default: 101,102,103 on applied, and otherwise 101]
    #[arg(long, value_delimiter = ',')]
    peer_seeds: Option<Vec<u64>>,

    /// The processor time of each run of a peer, or inf [default: 30 on constrained, and otherwise inf]
    #[arg(long, value_name = "SECONDS", value_parser = positive)]
    peer_seconds: Option<f64>,

    /// The number of variables [default: each problem's own]
    #[arg(long)]
    dimension: Option<usize>,

    /// A redrawn instance, or 0 for the official one
    #[arg(long, default_value = "0", value_name = "K")]
    instance: u64,

    /// The evaluations per variable [default: 30,300 on classic, 1000 on applied, 50,300 on constrained]
    #[arg(long, value_delimiter = ',', value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
    effort: Option<Vec<u64>>,

    /// Where the peers' results are kept, so that they run only once [default: xtask/data/peers.csv]
    #[arg(long, value_name = "FILE")]
    results: Option<PathBuf>,

    /// Add the peers' missing results, and do not run `auto`
    #[arg(long)]
    only_peers: bool,

    /// Install the peers for this interpreter, in place of a throwaway one
    #[arg(long, value_name = "FILE")]
    python: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Field {
    Classic,
    Applied,
    Constrained,
    LeastSquares,
}

impl Args {
    fn wants_problem(&self, number: u32) -> bool {
        self.problems.is_empty() || self.problems.contains(&number)
    }
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&number| number > 0.0).ok_or("it must be a number above 0")
}

pub fn run(args: &Args) -> Result<()> {
    let path = args.results.clone().unwrap_or_else(|| workspace_root().join(RESULTS));
    let archive = Archive::open(path)?;
    let peers = Peers::new(args.python.clone());
    let contest = |suite| Contest::new(suite, args)?.run(&peers, &archive);
    args.suites.iter().try_for_each(|field| match field {
        Field::Classic => contest(Suite::Classic),
        Field::Applied => contest(Suite::Applied),
        Field::Constrained => contest(Suite::Constrained),
        Field::LeastSquares => least_squares::run(args, &peers, &archive),
    })
}

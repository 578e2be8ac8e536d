//! The best values of `auto` and the peers on one suite, at given budgets.

use anyhow::{Context, Result, bail, ensure};
use lsgo_bench::{Instance, Suite};
use lsgo_cc::{Auto, solve};
use lsgo_core::Options;
use lsgo_study::Table;
use rayon::prelude::*;

use super::Args;
use super::archive::{Archive, Entry, Key};
use super::standing::{is_level, standing};
use crate::bench::median;
use crate::peers::{self, Peer, Peers, Task};

/// A peer is stopped this near to a known minimum, where no verdict can change any more.
const SOLVED: f64 = 1e-9;

/// What is run on a suite unless the command line says otherwise.
struct Defaults {
    peers: &'static [Peer],
    peer_seeds: &'static [u64],
    peer_seconds: f64,
    efforts: &'static [u64],
}

const CLASSIC: Defaults = Defaults {
    peers: &[peers::LBFGSB, peers::SLSQP, peers::CMA_IPOP, peers::BOBYQA],
    peer_seeds: &[101],
    peer_seconds: f64::INFINITY,
    efforts: &[30, 300],
};

const APPLIED: Defaults = Defaults {
    peers: &[peers::CMA_IPOP, peers::CMA_DIAGONAL, peers::LBFGSB, peers::DE, peers::MMES],
    peer_seeds: &[101, 102, 103],
    peer_seconds: f64::INFINITY,
    efforts: &[1000],
};

const CONSTRAINED: Defaults = Defaults {
    peers: &[peers::SLSQP, peers::CMA_LAGRANGIAN, peers::COBYQA],
    peer_seeds: &[101],
    peer_seconds: 30.0,
    efforts: &[50, 300],
};

pub(super) struct Contest<'a> {
    args: &'a Args,
    suite: Suite,
    instances: Vec<Instance>,
    peers: Vec<Peer>,
    peer_seeds: &'a [u64],
    peer_seconds: f64,
    /// In evaluations per variable.
    efforts: &'a [u64],
}

/// A peer's runs on one problem at one effort.
struct Cell {
    median: f64,
    /// The fewest evaluations of a run that ran out of time.
    stopped_after: Option<u64>,
}

/// A peer's cell on each problem, at each effort.
type Column = Vec<Vec<Cell>>;

impl Cell {
    fn new(runs: impl Iterator<Item = Entry> + Clone) -> Self {
        let stopped = runs.clone().filter(|run| run.stopped_at_seconds.is_some());
        Self {
            median: median(runs.map(|run| run.value)),
            stopped_after: stopped.map(|run| run.evaluations).min(),
        }
    }

    fn text(&self) -> String {
        let note = self.stopped_after.map(|evaluations| format!(" [{evaluations}]"));
        value_text(self.median) + &note.unwrap_or_default()
    }
}

fn value_text(value: f64) -> String {
    if value == f64::INFINITY { "infeasible".to_owned() } else { format!("{value:.4e}") }
}

impl<'a> Contest<'a> {
    pub(super) fn new(suite: Suite, args: &'a Args) -> Result<Self> {
        let defaults = match suite {
            Suite::Classic => CLASSIC,
            Suite::Applied => APPLIED,
            Suite::Constrained => CONSTRAINED,
            _ => bail!("{suite} has no peers"),
        };
        let names: Vec<&str> = defaults.peers.iter().map(|peer| peer.name).collect();
        for name in &args.peers {
            ensure!(names.contains(&&**name), "the peers on {suite} are {names:?}, not {name}");
        }
        for &number in &args.problems {
            ensure!(suite.problems().any(|id| id.number() == number), "{suite} has no f{number}");
        }
        let instances = suite
            .problems()
            .filter(|id| args.wants_problem(id.number()))
            .map(|id| Instance::new(id).with_dimension(args.dimension.unwrap_or(id.dimension())))
            .map(|instance| instance.with_draw(args.instance));
        let is_chosen =
            |peer: &Peer| args.peers.is_empty() || args.peers.iter().any(|name| name == peer.name);
        Ok(Self {
            args,
            suite,
            instances: instances.collect(),
            peers: defaults.peers.iter().copied().filter(is_chosen).collect(),
            peer_seeds: args.peer_seeds.as_deref().unwrap_or(defaults.peer_seeds),
            peer_seconds: args.peer_seconds.unwrap_or(defaults.peer_seconds),
            efforts: args.effort.as_deref().unwrap_or(defaults.efforts),
        })
    }

    pub(super) fn run(&self, peers: &Peers, archive: &Archive) -> Result<()> {
        let columns = self.peers.iter().map(|&peer| self.column(peer, peers, archive));
        let columns: Vec<Column> = columns.collect::<Result<_>>()?;
        if self.args.only_peers {
            return Ok(());
        }
        (0..self.efforts.len()).try_for_each(|mark| self.print_table(mark, &columns))
    }

    fn column(&self, peer: Peer, peers: &Peers, archive: &Archive) -> Result<Column> {
        let cells = |instance: &Instance| {
            let run = |&seed| self.run_peer(peer, instance, seed, peers, archive);
            let runs: Vec<_> = self.peer_seeds.iter().map(run).collect::<Result<_>>()?;
            let cell = |mark: usize| Cell::new(runs.iter().map(|run| run[mark]));
            Ok((0..self.efforts.len()).map(cell).collect())
        };
        self.instances.par_iter().with_max_len(1).map(cells).collect()
    }

    /// The result at each effort. No peer knows its budget, so one run serves them all.
    fn run_peer(
        &self,
        peer: Peer,
        instance: &Instance,
        seed: u64,
        peers: &Peers,
        archive: &Archive,
    ) -> Result<Vec<Entry>> {
        let name = instance.id().to_string();
        let key = |&effort| Key {
            problem: &name,
            dimension: instance.dimension(),
            instance: instance.draw(),
            peer,
            seed,
            budget: budget(instance, effort),
        };
        let keys: Vec<Key<'_>> = self.efforts.iter().map(key).collect();
        if let Some(kept) = keys.iter().map(|&key| archive.get(key, self.peer_seconds)).collect() {
            return Ok(kept);
        }
        let problem = instance.problem()?;
        let start = instance.start()?;
        let task = Task {
            problem: &*problem,
            start: start.as_deref(),
            seed,
            budget: keys.iter().map(|key| key.budget).max().unwrap_or(1),
            target: problem.minimum().map_or(f64::NEG_INFINITY, |minimum| minimum + SOLVED),
            seconds: self.peer_seconds,
        };
        eprintln!("Running {} on {instance}...", peer.name);
        let trace = peers.run(peer, &task);
        let trace = trace.with_context(|| format!("{} failed on {instance}", peer.name))?;
        let keep = |key: Key<'_>| {
            let is_cut_short = trace.is_out_of_time && trace.evaluations < key.budget;
            let entry = Entry {
                value: trace.best_within(key.budget),
                evaluations: trace.evaluations.min(key.budget),
                stopped_at_seconds: is_cut_short.then_some(self.peer_seconds),
            };
            archive.add(key, entry).map(|()| entry)
        };
        keys.into_iter().map(keep).collect()
    }

    /// Runs `auto` with the effort number `mark`, and sets it beside the peers' `columns`.
    fn print_table(&self, mark: usize, columns: &[Column]) -> Result<()> {
        let effort = self.efforts[mark];
        let seeds = &self.args.seeds;
        let run = |instance| best_values(&Auto::default(), instance, effort, seeds);
        let ours = self.instances.par_iter().with_max_len(1).map(run);
        let ours: Vec<Vec<f64>> = ours.collect::<Result<_>>()?;
        let methods = || ["auto"].into_iter().chain(self.peers.iter().map(|peer| peer.name));
        let mut table = Table::new(&["problem"], methods().chain(["auto is"]));
        let mut counts = vec![0; methods().count()];
        let mut missed = Vec::new();
        for (row, (instance, runs)) in self.instances.iter().zip(&ours).enumerate() {
            let ours = median(runs.iter().copied());
            let cells = columns.iter().map(|column| &column[row][mark]);
            let theirs = cells.clone().map(|cell| cell.median);
            let best = theirs.clone().fold(f64::INFINITY, f64::min);
            for (count, value) in counts.iter_mut().zip([ours].into_iter().chain(theirs)) {
                *count += usize::from(is_level(value, best));
            }
            if best < f64::INFINITY && runs.contains(&f64::INFINITY) {
                missed.push(format!("f{}", instance.id().number()));
            }
            let name = format!("f{}: {}", instance.id().number(), instance.id().description());
            let texts = [name, value_text(ours)].into_iter().chain(cells.map(Cell::text));
            table.push(texts.chain([standing(ours, best)]));
        }
        println!("## {} at {effort} evaluations per variable\n", self.suite);
        println!(
            "Medians of the best values, over the seeds {seeds:?} for auto and {:?} for the peers.",
            self.peer_seeds
        );
        if columns.iter().flatten().any(|cells| cells[mark].stopped_after.is_some()) {
            println!("[N] marks a peer that the limit on its time stopped after N evaluations.");
        }
        println!("\n{}", table.markdown());
        let counts: Vec<String> =
            methods().zip(counts).map(|(method, count)| format!("{method} {count}")).collect();
        let total = self.instances.len();
        println!("Level with the best peer or lower, of {total}: {}.\n", counts.join(", "));
        if !missed.is_empty() {
            println!("A peer is feasible, and a run of auto is not, on {}.\n", missed.join(", "));
        } else if self.suite == Suite::Constrained {
            println!("Every run of auto is feasible wherever a peer is.\n");
        }
        Ok(())
    }
}

fn budget(instance: &Instance, effort: u64) -> u64 {
    effort.saturating_mul(instance.dimension() as u64)
}

/// The best feasible value with each of the `seeds`, or +∞.
fn best_values(auto: &Auto, instance: &Instance, effort: u64, seeds: &[u64]) -> Result<Vec<f64>> {
    let problem = instance.problem()?;
    let options = Options::new(budget(instance, effort));
    let options = instance.start()?.into_iter().fold(options, Options::start);
    let run = |&seed| {
        let outcome = solve(&*problem, auto, &options.clone().seed(seed))?;
        Ok(if outcome.violation == 0.0 { outcome.best_value } else { f64::INFINITY })
    };
    seeds.iter().map(run).collect()
}

/// The median of the best values.
pub fn run_auto(auto: &Auto, instance: &Instance, effort: u64, seeds: &[u64]) -> Result<f64> {
    best_values(auto, instance, effort, seeds).map(median)
}

//! Running a peer on one of our problems, and keeping its results.

use std::fs;
use std::io::{BufReader, ErrorKind, Read, Write};
use std::path::PathBuf;
use std::process::{Child, Stdio};
use std::sync::{Mutex, OnceLock, PoisonError};

use anyhow::{Context, Result, anyhow, ensure};
use lsgo_bench::Instance;
use lsgo_core::Problem;
use lsgo_study::write_atomically;

use crate::python::Environment;

const SCRIPT: &str = include_str!("../../python/compare_peers.py");

/// Part of the name of each kept result. Raise it when the script's settings change.
const SCRIPT_REVISION: u32 = 1;

/// A peer is stopped this near to a known minimum, where no verdict can change any more.
const SOLVED: f64 = 1e-9;

const CMA: &str = "cma==4.6.0";
const NLOPT: &str = "nlopt==2.11.0";
const PYPOP: &str = "pypop7==0.0.82";
const SCIPY: &str = "scipy==1.17.1";

/// The peers whose own time is measured too.
pub const PACKAGES: [&str; 3] = [CMA, PYPOP, SCIPY];

#[derive(Clone, Copy)]
pub(super) struct Peer {
    /// As the script knows it.
    pub(super) name: &'static str,
    package: &'static str,
}

const fn peer(name: &'static str, package: &'static str) -> Peer {
    Peer { name, package }
}

pub(super) const FROM_A_START: [Peer; 4] = [
    peer("scipy-lbfgsb", SCIPY),
    peer("scipy-slsqp", SCIPY),
    peer("pycma-ipop", CMA),
    peer("nlopt-bobyqa", NLOPT),
];

pub(super) const IN_A_BOX: [Peer; 5] = [
    peer("pycma-ipop", CMA),
    peer("pycma-diagonal", CMA),
    peer("scipy-lbfgsb", SCIPY),
    peer("scipy-de", SCIPY),
    peer("pypop7-mmes", PYPOP),
];

pub(super) struct Peers {
    /// It holds a file for each result.
    folder: PathBuf,
    /// Made when the first result is missing.
    environment: OnceLock<Result<Environment>>,
    installed: Mutex<Vec<&'static str>>,
}

impl Peers {
    pub(super) fn new(folder: PathBuf) -> Result<Self> {
        fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;
        Ok(Self { folder, environment: OnceLock::new(), installed: Mutex::default() })
    }

    /// The best value that `peer` has found after each of `marks` evaluations. No peer knows its
    /// budget, so one run serves all marks.
    pub(super) fn run(
        &self,
        peer: Peer,
        instance: &Instance,
        seed: u64,
        marks: &[u64],
    ) -> Result<Vec<f64>> {
        let path = |mark: &u64| self.folder.join(file_name(peer, instance, seed, *mark));
        let kept = |mark| fs::read_to_string(path(mark)).ok()?.parse::<f64>().ok();
        if let Some(values) = marks.iter().map(kept).collect() {
            return Ok(values);
        }
        let values = self.compute(peer, instance, seed, marks);
        let values = values.with_context(|| format!("{} failed on {instance}", peer.name))?;
        for (mark, value) in marks.iter().zip(&values) {
            write_atomically(&path(mark), |out| write!(out, "{value:e}"))?;
        }
        Ok(values)
    }

    /// An environment that has the package of `peer`.
    fn environment(&self, peer: Peer) -> Result<&Environment> {
        let environment = self.environment.get_or_init(Environment::create);
        let environment = environment.as_ref().map_err(|error| anyhow!("{error:#}"))?;
        let mut installed = self.installed.lock().unwrap_or_else(PoisonError::into_inner);
        if !installed.contains(&peer.package) {
            eprintln!("Installing {}...", peer.package);
            // Some of the others use SciPy, and would bring another version of it.
            environment.pip(&["install", SCIPY, peer.package])?;
            installed.push(peer.package);
        }
        Ok(environment)
    }

    fn compute(
        &self,
        peer: Peer,
        instance: &Instance,
        seed: u64,
        marks: &[u64],
    ) -> Result<Vec<f64>> {
        let problem = instance.problem()?;
        let start = instance.start()?.unwrap_or_default();
        let mut python = self.environment(peer)?.python();
        eprintln!("Running {} on {instance}...", peer.name);
        python.args(["-c", SCRIPT, peer.name, &seed.to_string()]);
        let mut script = Script(python.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?);
        let mut requests = BufReader::new(script.0.stdout.take().context("no pipe")?);
        let answers = script.0.stdin.as_mut().context("no pipe")?;
        for list in [problem.bounds().lower(), problem.bounds().upper(), &start] {
            send(answers, list)?;
        }
        let mut tally = Tally::new(marks, problem.minimum());
        serve(&*problem, &mut tally, &mut requests, answers)?;
        ensure!(tally.is_over() || script.0.wait()?.success(), "its script ended with an error");
        // With its pipe closed first, it would complain.
        drop(script);
        Ok(tally.best_values)
    }
}

fn file_name(peer: Peer, instance: &Instance, seed: u64, mark: u64) -> String {
    let id = instance.id();
    let size = instance.dimension();
    let problem = format!("{}-f{}-d{size}-i{}", id.suite(), id.number(), instance.draw());
    let version = peer.package.rsplit('=').next().unwrap_or_default();
    format!("{problem}_{}_{version}-r{SCRIPT_REVISION}_s{seed}_{mark}.txt", peer.name)
}

/// A peer's process, which goes on until it is ended.
struct Script(Child);

impl Drop for Script {
    fn drop(&mut self) {
        // It may have ended by itself.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// A peer's evaluations, and its best value within each mark.
struct Tally<'a> {
    marks: &'a [u64],
    best_values: Vec<f64>,
    spent: u64,
    target: f64,
}

impl<'a> Tally<'a> {
    fn new(marks: &'a [u64], minimum: Option<f64>) -> Self {
        let target = minimum.map_or(f64::NEG_INFINITY, |minimum| minimum + SOLVED);
        Self { marks, best_values: vec![f64::INFINITY; marks.len()], spent: 0, target }
    }

    fn add(&mut self, value: f64) {
        self.spent += 1;
        for (best, &mark) in self.best_values.iter_mut().zip(self.marks) {
            if self.spent <= mark {
                *best = best.min(value);
            }
        }
    }

    fn is_over(&self) -> bool {
        let is_solved = self.best_values.iter().any(|&best| best <= self.target);
        is_solved || self.marks.iter().all(|&mark| self.spent >= mark)
    }
}

/// Answers a peer's requests until the `tally` is over, or the peer has no more.
fn serve(
    problem: &dyn Problem,
    tally: &mut Tally<'_>,
    requests: &mut impl Read,
    answers: &mut impl Write,
) -> Result<()> {
    let bounds = problem.bounds();
    while let Some(mut points) = receive(requests)? {
        let mut values = Vec::new();
        for point in points.chunks_mut(bounds.dimension()) {
            // Round-off can leave a peer's point just outside the box.
            for ((x, &lower), &upper) in point.iter_mut().zip(bounds.lower()).zip(bounds.upper()) {
                *x = x.clamp(lower, upper);
            }
            let value = problem.evaluate(point).map_err(|error| anyhow!("{error}"))?;
            tally.add(value);
            if tally.is_over() {
                return Ok(());
            }
            values.push(value);
        }
        send(answers, &values)?;
    }
    Ok(())
}

/// Writes a list: its length and its numbers, all as native doubles.
fn send(pipe: &mut impl Write, numbers: &[f64]) -> Result<()> {
    let list = [numbers.len() as f64].into_iter().chain(numbers.iter().copied());
    Ok(pipe.write_all(&list.flat_map(f64::to_ne_bytes).collect::<Vec<_>>())?)
}

/// Reads a list, unless the pipe has been closed.
fn receive(pipe: &mut impl Read) -> Result<Option<Vec<f64>>> {
    let mut length = [0; size_of::<f64>()];
    match pipe.read_exact(&mut length) {
        Err(error) if error.kind() == ErrorKind::UnexpectedEof => return Ok(None),
        result => result?,
    }
    let mut bytes = vec![0; size_of::<f64>() * f64::from_ne_bytes(length) as usize];
    pipe.read_exact(&mut bytes)?;
    Ok(Some(bytes.as_chunks().0.iter().copied().map(f64::from_ne_bytes).collect()))
}

#[test]
fn each_mark_counts_its_own_calls_even_within_a_batch() {
    use lsgo_core::{Bounds, FnProblem};

    let problem = FnProblem::new(Bounds::uniform(1, 0.0, 9.0).unwrap(), |x| x[0]);
    let mut requests = Vec::new();
    send(&mut requests, &[12.0, 7.0, 6.0]).unwrap();
    send(&mut requests, &[8.0, 5.0, 4.0]).unwrap();
    let best_values = |marks: &[u64], minimum| {
        let mut tally = Tally::new(marks, minimum);
        serve(&problem, &mut tally, &mut &requests[..], &mut Vec::new()).unwrap();
        tally.best_values
    };
    assert_eq!(best_values(&[1, 2, 5], None), [9.0, 7.0, 5.0]);
    assert_eq!(best_values(&[100], None), [4.0]);
    assert_eq!(best_values(&[2, 100], Some(6.0)), [7.0, 6.0]);
}

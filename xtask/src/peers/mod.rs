//! Running an optimizer from PyPI on one of our problems.

mod exchange;
mod trace;

use std::io::BufReader;
use std::path::PathBuf;
use std::process::{Child, Stdio};
use std::sync::{Mutex, OnceLock, PoisonError};

use anyhow::{Context, Result, anyhow, ensure};
use lsgo_core::Problem;

pub use self::trace::Trace;
use crate::python::Environment;

const SCRIPT: &str = include_str!("../../python/compare_peers.py");

/// Part of each kept result. Raise it when the script's settings change.
const SCRIPT_REVISION: u32 = 1;

/// The script's exit status when its time is up.
const OUT_OF_TIME: i32 = 3;

const CMA: &str = "cma==4.6.0";
const NLOPT: &str = "nlopt==2.11.0";
const PYPOP: &str = "pypop7==0.0.82";
const SCIPY: &str = "scipy==1.17.1";

/// The peers whose own time is measured too.
pub const PACKAGES: [&str; 3] = [CMA, PYPOP, SCIPY];

pub const BOBYQA: Peer = peer("nlopt-bobyqa", NLOPT);
pub const CMA_DIAGONAL: Peer = peer("pycma-diagonal", CMA);
pub const CMA_IPOP: Peer = peer("pycma-ipop", CMA);
pub const CMA_LAGRANGIAN: Peer = peer("pycma-lagrangian", CMA);
pub const COBYQA: Peer = peer("scipy-cobyqa", SCIPY);
pub const DE: Peer = peer("scipy-de", SCIPY);
pub const LBFGSB: Peer = peer("scipy-lbfgsb", SCIPY);
pub const LEAST_SQUARES: Peer = peer("scipy-least-squares", SCIPY);
pub const MMES: Peer = peer("pypop7-mmes", PYPOP);
pub const SLSQP: Peer = peer("scipy-slsqp", SCIPY);

#[derive(Clone, Copy)]
pub struct Peer {
    /// As the script knows it.
    pub name: &'static str,
    package: &'static str,
}

const fn peer(name: &'static str, package: &'static str) -> Peer {
    Peer { name, package }
}

impl Peer {
    /// That of its package, and of its settings.
    pub fn version(self) -> String {
        format!("{}-r{SCRIPT_REVISION}", self.package.rsplit('=').next().unwrap_or_default())
    }
}

/// What a peer is to do. It is told neither the budget nor the target.
pub struct Task<'a> {
    pub problem: &'a dyn Problem,
    pub start: Option<&'a [f64]>,
    pub seed: u64,
    pub budget: u64,
    /// A feasible value that ends the run.
    pub target: f64,
    /// The processor time that the peer may use. It may be infinite.
    pub seconds: f64,
}

pub struct Peers {
    interpreter: Option<PathBuf>,
    /// Made for the first run.
    environment: OnceLock<Result<Environment>>,
    installed: Mutex<Vec<&'static str>>,
}

impl Peers {
    /// They are installed for the given Python `interpreter`, or else in a throwaway environment.
    pub fn new(interpreter: Option<PathBuf>) -> Self {
        Self { interpreter, environment: OnceLock::new(), installed: Mutex::default() }
    }

    pub fn run(&self, peer: Peer, task: &Task<'_>) -> Result<Trace> {
        let mut python = self.environment(peer)?.python();
        python.args(["-c", SCRIPT, peer.name, &task.seed.to_string(), &task.seconds.to_string()]);
        let mut script = Script(python.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?);
        let mut requests = BufReader::new(script.0.stdout.take().context("no pipe")?);
        let answers = script.0.stdin.as_mut().context("no pipe")?;
        let mut trace = exchange::serve(task, &mut requests, answers)?;
        if !trace.has_ended(task) {
            let status = script.0.wait()?;
            trace.is_out_of_time = status.code() == Some(OUT_OF_TIME);
            ensure!(status.success() || trace.is_out_of_time, "its script ended with {status}");
        }
        // With its pipe closed first, it would complain.
        drop(script);
        Ok(trace)
    }

    /// An environment that has the package of `peer`.
    fn environment(&self, peer: Peer) -> Result<&Environment> {
        let create =
            || self.interpreter.as_deref().map_or_else(Environment::create, Environment::existing);
        let environment = self.environment.get_or_init(create);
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

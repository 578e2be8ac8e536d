//! Tries `lsgo study --slurm` on a real Slurm of one node. Its daemons listen on loopback only, keep
//! their files in a temporary folder, and end with the test.

use std::fs;
use std::net::TcpListener;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};

use crate::workspace_root;

const PACKAGES: &str = "slurmctld slurmd slurm-client munge";
const SHARDS: &str = "3";
/// It has all that `sbatch` would cut or misread in a line of a script.
const JOB_NAME: &str = r#"Bob's "hetjob" #1 a\b"#;
const STUDY: &str = r#"
problems = ["cec2010:f9", "cec2013:f7"]
dimensions = [60]
algorithms = ["decc-dg", "miccc-3"]
runs = 4
budget = 2e4
"#;

/// Check that a study on a real single-node Slurm equals a local one (needs root, and Debian's
/// slurmctld, slurmd, slurm-client and munge)
#[derive(clap::Args)]
pub struct Args {
    /// The lsgo command to try [default: build it]
    #[arg(long, value_name = "FILE")]
    lsgo: Option<PathBuf>,
}

struct Cluster {
    daemons: Vec<Child>,
    folder: tempfile::TempDir,
}

impl Cluster {
    fn start() -> Result<Self> {
        let mut cluster = Self { daemons: Vec::new(), folder: tempfile::tempdir()? };
        let root = cluster.folder.path().display().to_string();
        fs::write(cluster.path("slurm.conf"), configuration(&root)?)?;
        output(
            cluster.command("mungekey").args(["--create", &format!("--keyfile={root}/munge.key")]),
        )?;
        let files = ["socket", "key-file", "pid-file", "seed-file"]
            .into_iter()
            .zip(["socket", "key", "pid", "seed"]);
        let munge: Vec<_> =
            files.map(|(flag, file)| format!("--{flag}={root}/munge.{file}")).collect();
        // --force lets munged use a socket in a folder that only its owner can enter.
        cluster.spawn(
            "munged",
            ["--foreground", "--force"].into_iter().chain(munge.iter().map(String::as_str)),
        )?;
        cluster.wait_for("munged", |cluster| Ok(cluster.path("munge.socket").exists()))?;
        cluster.spawn("slurmctld", ["-D"])?;
        cluster.spawn("slurmd", ["-D", "-N", "localhost"])?;
        cluster.wait_for("an idle node", |cluster| {
            Ok(output(cluster.command("sinfo").args(["--noheader", "--format=%t"]))
                .is_ok_and(|state| state.trim() == "idle"))
        })?;
        Ok(cluster)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        let search_path = format!("{}:/usr/sbin", std::env::var("PATH").unwrap_or_default());
        command
            .env("SLURM_CONF", self.path("slurm.conf"))
            .env("PATH", search_path)
            .stdin(Stdio::null());
        command
    }

    fn spawn<'a>(
        &mut self,
        program: &str,
        arguments: impl IntoIterator<Item = &'a str>,
    ) -> Result<()> {
        let log = fs::File::options().create(true).append(true).open(self.path("daemons.log"))?;
        let daemon =
            self.command(program).args(arguments).stdout(log.try_clone()?).stderr(log).spawn();
        self.daemons
            .push(daemon.with_context(|| format!("cannot start {program}; install {PACKAGES}"))?);
        Ok(())
    }

    fn wait_for(&self, what: &str, is_there: impl Fn(&Self) -> Result<bool>) -> Result<()> {
        let started = Instant::now();
        while !is_there(self)? {
            if started.elapsed() > Duration::from_secs(120) {
                bail!(
                    "waited in vain for {what}:\n{}",
                    fs::read_to_string(self.path("daemons.log"))?
                );
            }
            std::thread::sleep(Duration::from_millis(200));
        }
        Ok(())
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        for daemon in self.daemons.iter_mut().rev() {
            // Slurm's daemons end their helpers only on a signal that they can catch.
            let _ = Command::new("kill")
                .arg(daemon.id().to_string())
                .status()
                .map_err(|_| daemon.kill());
            let _ = daemon.wait();
        }
    }
}

fn configuration(root: &str) -> Result<String> {
    let listeners = [TcpListener::bind("127.0.0.1:0")?, TcpListener::bind("127.0.0.1:0")?];
    let (controller, node) = (listeners[0].local_addr()?.port(), listeners[1].local_addr()?.port());
    Ok(format!(
        "ClusterName=lsgo\nSlurmctldHost=localhost(127.0.0.1)\nSlurmctldPort={controller}\nSlurmdPort={node}\n\
         SlurmUser=root\nAuthInfo=socket={root}/munge.socket\nMailProg=/bin/true\n\
         CommunicationParameters=NoCtldInAddrAny,NoInAddrAny\n\
         ProctrackType=proctrack/linuxproc\nTaskPlugin=task/none\nMpiDefault=none\n\
         SelectType=select/cons_tres\nSelectTypeParameters=CR_CPU\nSlurmdParameters=config_overrides\n\
         StateSaveLocation={root}/state\nSlurmdSpoolDir={root}/spool\n\
         SlurmctldPidFile={root}/slurmctld.pid\nSlurmdPidFile={root}/slurmd.pid\n\
         NodeName=localhost NodeAddr=127.0.0.1 CPUs=2\nPartitionName=main Nodes=localhost Default=YES\n"
    ))
}

fn output(command: &mut Command) -> Result<String> {
    let program = command.get_program().to_string_lossy().into_owned();
    let output =
        command.output().with_context(|| format!("cannot start {program}; install {PACKAGES}"))?;
    ensure!(
        output.status.success(),
        "{program} failed: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(String::from_utf8(output.stdout)?)
}

fn build() -> Result<PathBuf> {
    let status = Command::new(env!("CARGO"))
        .args(["build", "--release", "--bin", "lsgo"])
        .current_dir(workspace_root())
        .status()?;
    ensure!(status.success(), "cannot build lsgo");
    // This program lies in the same profile's folder of examples.
    Ok(std::env::current_exe()?.ancestors().nth(2).context("no target folder")?.join("lsgo"))
}

pub fn run(args: &Args) -> Result<()> {
    let lsgo = std::path::absolute(args.lsgo.clone().map_or_else(build, Ok)?)?;
    let cluster = Cluster::start()?;
    let (study, local, shared) = (
        cluster.path("study.toml"),
        cluster.path("local"),
        cluster.path("it's 100% $shared; really"),
    );
    fs::write(&study, STUDY)?;
    let desk = cluster.path("my 100%j desk");
    fs::create_dir(&desk)?;
    let start = |out: &Path, flags: &[&str]| {
        let mut command = cluster.command(&lsgo);
        command.current_dir(&desk).env("SBATCH_ARRAY_INX", "7-9");
        output(command.arg("study").arg(&study).arg("--out").arg(out).args(flags))
    };
    start(&local, &[])?;
    let name = format!("--sbatch=--job-name={JOB_NAME}");
    let flags = ["--slurm", SHARDS, "--sbatch=--time=5 -o task %a.log", &name];
    print!("{}", start(&shared, &flags)?);
    // Jobs in the queue must not depend on the user's file.
    fs::remove_file(&study)?;
    cluster.wait_for("the jobs to end", |cluster| {
        Ok(output(cluster.command("squeue").arg("--noheader"))?.is_empty())
    })?;
    let listing = ["--noheader", "--array", "--states=COMPLETED", "--format=%j"];
    let jobs = output(cluster.command("squeue").args(listing))?;
    ensure!(jobs.lines().count().to_string() == SHARDS, "not all tasks completed:\n{jobs}");
    ensure!(jobs.lines().all(|name| name == JOB_NAME), "the jobs have another name:\n{jobs}");
    ensure!(desk.join("task 0.log").exists(), "the logs are not in the user's folder");

    for folder in [&local, &shared] {
        output(cluster.command(&lsgo).arg("report").arg(folder))?;
    }
    for file in ["runs.csv", "curves.csv", "report.html"] {
        ensure!(fs::read(local.join(file))? == fs::read(shared.join(file))?, "{file} differs");
    }
    println!("{SHARDS} tasks on Slurm gave the same report as one local process");
    Ok(())
}

//! A Python environment that is thrown away after use.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

pub struct Environment {
    folder: TempDir,
    interpreter: PathBuf,
}

impl Environment {
    pub fn create() -> Result<Self> {
        let folder = TempDir::new()?;
        run(Command::new("python3").args(["-m", "venv"]).arg(folder.path().join("venv")))?;
        let executable = if cfg!(windows) { "venv/Scripts/python" } else { "venv/bin/python" };
        Ok(Self { interpreter: folder.path().join(executable), folder })
    }

    /// The environment of an existing `interpreter`, which keeps what is installed in it.
    pub fn existing(interpreter: &Path) -> Result<Self> {
        Ok(Self { folder: TempDir::new()?, interpreter: std::path::absolute(interpreter)? })
    }

    /// The folder that commands run in. Whatever they write there is removed with it.
    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub fn python(&self) -> Command {
        let mut command = Command::new(&self.interpreter);
        command.current_dir(self.folder());
        // Numerical libraries would otherwise take all cores.
        command.envs([("OMP_NUM_THREADS", "1"), ("OPENBLAS_NUM_THREADS", "1")]);
        command
    }

    pub fn pip(&self, arguments: &[&str]) -> Result<()> {
        run(self
            .python()
            .args(["-m", "pip", "--quiet", "--disable-pip-version-check"])
            .args(arguments))
    }
}

fn run(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(status.success(), "{command:?} ended with {status}");
    Ok(())
}

/// A script that answers each line of its input with a line of numbers.
pub struct Server {
    child: Child,
    answers: BufReader<ChildStdout>,
}

impl Server {
    pub fn start(environment: &Environment, script: &str) -> Result<Self> {
        let mut python = environment.python();
        let mut child =
            python.args(["-c", script]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let answers = BufReader::new(child.stdout.take().context("no pipe")?);
        Ok(Self { child, answers })
    }

    pub fn ask(&mut self, request: &str) -> Result<Vec<f64>> {
        writeln!(self.child.stdin.as_mut().context("no pipe")?, "{request}")?;
        let mut answer = String::new();
        ensure!(self.answers.read_line(&mut answer)? > 0, "the peer ended without an answer");
        let number = |word: &str| word.parse().with_context(|| format!("the peer said: {answer}"));
        answer.split_whitespace().map(number).collect()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // Waiting closes the script's input, which ends it.
        let _ = self.child.wait();
    }
}

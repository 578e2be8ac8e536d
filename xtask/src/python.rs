//! A Python environment that is thrown away after use.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

pub struct Environment(TempDir);

impl Environment {
    pub fn create() -> Result<Self> {
        let folder = TempDir::new()?;
        run(Command::new("python3").args(["-m", "venv"]).arg(folder.path().join("venv")))?;
        Ok(Self(folder))
    }

    /// The folder that commands run in. Whatever they write there is removed with it.
    pub fn folder(&self) -> &Path {
        self.0.path()
    }

    pub fn python(&self) -> Command {
        let executable = if cfg!(windows) { "venv/Scripts/python" } else { "venv/bin/python" };
        let mut command = Command::new(self.folder().join(executable));
        command.current_dir(self.folder());
        command
    }

    pub fn pip(&self, arguments: &[&str]) -> Result<()> {
        run(self.python().args(["-m", "pip", "--quiet"]).args(arguments))
    }
}

fn run(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(status.success(), "{command:?} ended with {status}");
    Ok(())
}

//! `cargo xtask compatibility`: programs that were written against a release must still compile.
//!
//! Rustdoc describes the libraries of both versions. Those of each are [linked](link) into one, and
//! the [signatures] of their public items are compared. `cargo-semver-checks` alone would not do:
//! it takes an item that has moved to another crate for missing, and does not compare types.

mod link;
mod names;
mod notation;
mod rustdoc;
mod signatures;
#[cfg(test)]
mod tests;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use sha2::{Digest, Sha256};
use tempfile::TempDir;

use crate::workspace_root;

/// The commit of each release.
const RELEASES: &[&str] = &[
    "0199b41f3c5cd1491338090b077c5c226a74d55d", // release 1
];

/// Check that the libraries keep the public interface of every release
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: &Args) -> Result<()> {
    let folder = folder();
    fs::create_dir_all(&folder)?;
    let build = folder.join("build");
    // The releases come first, so that nothing is left of one whose build was interrupted.
    let releases = RELEASES.iter().map(|commit| describe_release(commit, &build));
    let releases = releases.collect::<Result<Vec<_>>>()?;
    let present = link::link(&rustdoc::describe(workspace_root(), &build)?)?;

    let mut is_compatible = true;
    for (commit, release) in RELEASES.iter().zip(releases) {
        println!("Against the release {commit}:");
        let release = link::link(&release)?;
        let comparison = signatures::compare(&release, &present);
        for change in &comparison.changes {
            println!("{change}\n");
        }
        println!("{} of {} signatures differ", comparison.changes.len(), comparison.released);
        is_compatible &= comparison.changes.is_empty();
    }
    ensure!(is_compatible, "a released interface has changed; see above");
    Ok(())
}

/// Where builds and descriptions are kept between calls.
fn folder() -> PathBuf {
    workspace_root().join("target/compatibility")
}

/// A release is built once for each toolchain, whose format the descriptions have.
fn describe_release(commit: &str, build: &Path) -> Result<Vec<Value>> {
    let toolchain = Sha256::digest(output(cargo(workspace_root()).arg("--version"))?);
    let kept = folder().join(format!("{commit}-{toolchain:.8x}.json"));
    if let Some(libraries) =
        fs::read(&kept).ok().and_then(|kept| serde_json::from_slice(&kept).ok())
    {
        return Ok(libraries);
    }
    let archive =
        output(Command::new("git").args(["archive", commit]).current_dir(workspace_root()))
            .context(
                "the release is not in this clone; a shallow one needs git fetch --unshallow",
            )?;
    let source = TempDir::new_in(folder())?;
    tar::Archive::new(&archive[..]).unpack(&source)?;
    // All versions share the built dependencies, but Cargo would take one's libraries for another's.
    rustdoc::clean(source.path(), build)?;
    let libraries = rustdoc::describe(source.path(), build)?;
    rustdoc::clean(source.path(), build)?;
    fs::write(kept, serde_json::to_vec(&libraries)?)?;
    Ok(libraries)
}

fn cargo(workspace: &Path) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.current_dir(workspace);
    command
}

/// The standard output of a `command` that must succeed.
fn output(command: &mut Command) -> Result<Vec<u8>> {
    command.stderr(Stdio::inherit());
    let output = command.output().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(output.status.success(), "{command:?} ended with {}", output.status);
    Ok(output.stdout)
}

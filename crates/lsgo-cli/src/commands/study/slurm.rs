//! A study as a job array on Slurm.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::ErrorKind;
use std::path::{Path, absolute};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use lsgo_study::write_atomically;
use serde_json::json;

use super::Args;
use crate::console;
use crate::problem::size;
use crate::status::Status;

/// Slurm's own limit for MaxArraySize.
const MAX_TASKS: usize = 4_000_001;

#[derive(clap::Args)]
#[command(next_help_heading = "Slurm")]
pub(super) struct SlurmArgs {
    /// Submit the study as a job array of N shards
    #[arg(long, value_name = "N", value_parser = size)]
    slurm: Option<usize>,

    /// An option for the job, such as --sbatch=--time=2:00:00; may be repeated
    #[arg(long, value_name = "OPTION", requires = "slurm", allow_hyphen_values = true)]
    sbatch: Vec<String>,

    /// Print the job's script, and do not submit it
    #[arg(long, requires = "slurm", visible_alias = "dry-run", conflicts_with = "json")]
    print_script: bool,
}

impl SlurmArgs {
    pub(super) fn is_wanted(&self) -> bool {
        self.slurm.is_some()
    }

    pub(super) fn check(&self) -> Result<()> {
        let tasks = self.slurm.unwrap_or(1);
        ensure!((1..=MAX_TASKS).contains(&tasks), "--slurm must be 1 to {MAX_TASKS}, not {tasks}");
        for option in &self.sbatch {
            let is_option = option.starts_with('-') && !option.contains(char::is_control);
            ensure!(
                is_option,
                "--sbatch takes one line such as --time=2:00:00, not '{}'",
                option.escape_debug()
            );
        }
        Ok(())
    }
}

/// `text` as one word of a POSIX shell.
pub(super) fn quote(text: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "/._-".contains(c);
    if !text.is_empty() && text.chars().all(is_plain) {
        text.to_owned()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

fn quote_path(path: &Path) -> Result<String> {
    let path = absolute(path)?;
    Ok(quote(path.to_str().with_context(|| format!("{} is not Unicode", path.display()))?))
}

fn script(args: &Args, study: &Path) -> Result<String> {
    let (tasks, threads) = (args.slurm.slurm.unwrap_or(1), args.threads.unwrap_or(1));
    let usual = [
        "--job-name=lsgo".to_owned(),
        format!("--array=0-{}", tasks - 1),
        format!("--cpus-per-task={threads}"),
        "--requeue".to_owned(),
    ];
    let options: String = usual
        .iter()
        .chain(&args.slurm.sbatch)
        .map(|option| format!("#SBATCH {option}\n"))
        .collect();
    let (program, study, out) =
        (quote_path(&std::env::current_exe()?)?, quote_path(study)?, quote_path(&args.out)?);
    let shift = args.shift.as_deref().map(quote_path).transpose()?;
    let shift = shift.map(|path| format!(" --shift {path}")).unwrap_or_default();
    Ok(format!(
        "#!/bin/sh\n{options}exec {program} study {study} --out {out}{shift} \\\n    \
         --threads {threads} --shard \"$SLURM_ARRAY_TASK_ID/{tasks}\"\n"
    ))
}

/// Saves `text` under a name that follows from it, so that queued jobs never see it change.
fn save(folder: &Path, extension: &str, text: &str) -> Result<std::path::PathBuf> {
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    let path = folder.join(format!("{:016x}.{extension}", hasher.finish()));
    write_atomically(&path, |out| out.write_all(text.as_bytes()))?;
    Ok(path)
}

/// Submits the study whose file has this `text`, or prints the script.
pub(super) fn submit(args: &Args, text: &str) -> Result<Status> {
    let folder = absolute(args.out.join("slurm"))?;
    std::fs::create_dir_all(&folder)
        .with_context(|| format!("cannot create {}", folder.display()))?;
    let script = script(args, &save(&folder, "toml", text)?)?;
    if args.slurm.print_script {
        return console::print(script.trim_end()).map(|()| Status::Finished);
    }
    let path = save(&folder, "sh", &script)?;
    // Slurm writes the logs to the folder that a job is submitted from.
    let answer =
        match Command::new("sbatch").arg("--parsable").arg(&path).current_dir(&folder).output() {
            Ok(output) if output.status.success() => {
                Ok(String::from_utf8_lossy(&output.stdout).into_owned())
            }
            Ok(output) => Err(format!(
                "sbatch refused the job: {}",
                String::from_utf8_lossy(&output.stderr).trim()
            )),
            Err(error) if error.kind() == ErrorKind::NotFound => {
                Err("sbatch is not on this machine's PATH".to_owned())
            }
            Err(error) => Err(format!("cannot start sbatch: {error}")),
        };
    // The answer is the job's number, and perhaps a semicolon and the cluster.
    match answer.as_deref().map(|answer| answer.trim().split(';').next().unwrap_or_default()) {
        Ok(job) if args.json => console::print_json(&json!({ "job": job }))?,
        Ok(job) => console::print(format_args!(
            "submitted job array {job}; its logs go to {}",
            folder.display()
        ))?,
        Err(reason) => {
            console::tell(
                "error",
                format_args!("{reason}. Nothing was submitted; the script is {}", path.display()),
            );
            return Ok(Status::Failed);
        }
    }
    Ok(Status::Finished)
}

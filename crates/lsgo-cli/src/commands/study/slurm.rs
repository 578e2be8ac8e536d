//! A study as a job array on Slurm.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::ErrorKind;
use std::path::{Path, absolute};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use lsgo_study::write_atomically;
use serde_json::json;

use super::Args;
use super::job_options::JobOptions;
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
    /// The options of the job, if one is wanted.
    pub(super) fn job(&self, threads: Option<usize>) -> Result<Option<JobOptions>> {
        let Some(tasks) = self.slurm else { return Ok(None) };
        ensure!((1..=MAX_TASKS).contains(&tasks), "--slurm must be 1 to {MAX_TASKS}, not {tasks}");
        let here = std::env::current_dir().context("cannot tell the working folder")?;
        JobOptions::new(tasks, threads, &self.sbatch, &here).map(Some)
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

fn script(args: &Args, job: &JobOptions, study: &Path) -> Result<String> {
    let JobOptions { tasks, threads, directives } = job;
    let options: String = directives.iter().map(|option| format!("#SBATCH {option}\n")).collect();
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

/// Submits the `script` from the `folder` for its logs. Gives the job's number, or why there is none.
fn sbatch(script: &Path, folder: &Path) -> Result<String, String> {
    let mut command = Command::new("sbatch");
    // The environment would overrule the script's array.
    command.arg("--parsable").arg(script).current_dir(folder).env_remove("SBATCH_ARRAY_INX");
    let output = command.output().map_err(|error| match error.kind() {
        ErrorKind::NotFound => "sbatch is not on this machine's PATH".to_owned(),
        _ => format!("cannot start sbatch: {error}"),
    })?;
    let remarks = String::from_utf8_lossy(&output.stderr);
    if !output.status.success() {
        return Err(format!("sbatch refused the job: {}", remarks.trim()));
    }
    remarks.lines().for_each(|remark| console::tell("note", remark));
    // The answer is the job's number, and perhaps a semicolon and the cluster.
    let answer = String::from_utf8_lossy(&output.stdout);
    Ok(answer.trim().split(';').next().unwrap_or_default().to_owned())
}

/// Submits the study whose file has this `text`, or prints the script.
pub(super) fn submit(args: &Args, job: &JobOptions, text: &str) -> Result<Status> {
    let folder = absolute(args.out.join("slurm"))?;
    std::fs::create_dir_all(&folder)
        .with_context(|| format!("cannot create {}", folder.display()))?;
    let script = script(args, job, &save(&folder, "toml", text)?)?;
    if args.slurm.print_script {
        return console::print(script.trim_end()).map(|()| Status::Finished);
    }
    let path = save(&folder, "sh", &script)?;
    let logs = job.logs().unwrap_or_else(|| folder.display().to_string());
    match sbatch(&path, &folder) {
        Ok(number) if args.json => console::print_json(&json!({ "job": number }))?,
        Ok(number) if number.is_empty() => console::print("sbatch named no job")?,
        Ok(number) => {
            console::print(format_args!("submitted job array {number}; its logs go to {logs}"))?
        }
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

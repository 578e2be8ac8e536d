//! `lsgo study`.

mod directive;
mod job_options;
mod slurm;

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use indicatif::{ProgressBar, ProgressStyle};
use lsgo_study::{Error, Event, Folder, RunOptions, Shard, Study, Tally};
use serde_json::json;

use self::slurm::SlurmArgs;
use crate::problem::size;
use crate::status::Status;
use crate::{console, format, input, monitor};

/// Do many runs of several algorithms on several problems, and go on where an earlier try stopped
#[derive(clap::Args)]
pub(crate) struct Args {
    /// The study: problems, algorithms, runs, budget and seed
    #[arg(value_name = "FILE.toml")]
    file: PathBuf,

    /// The folder for the results. Runs that are there already are not done again
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    /// Do only part I of N, counted from 0. The parts may run at once, on one folder
    #[arg(long, value_name = "I/N", conflicts_with = "slurm")]
    shard: Option<Shard>,

    /// Do K runs at once [default: all cores; with --slurm, 1 for each task]
    #[arg(long, value_name = "K", value_parser = size)]
    threads: Option<usize>,

    /// The organizers' shift vector, which the official instance of cec2008:f2 needs
    #[arg(long, value_name = "FILE")]
    shift: Option<PathBuf>,

    /// Print one JSON object
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    slurm: SlurmArgs,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let text = input::read_study(&args.file, Study::MAX_FILE_BYTES)?;
    let study = Study::from_toml(&text).with_context(|| args.file.display().to_string())?;
    let shift = args.shift.as_deref().map(input::read_vector).transpose()?;
    let study = shift.into_iter().fold(study, Study::shift);
    let options = args.threads.into_iter().fold(RunOptions::default(), RunOptions::threads);
    let (bar, folder) = (progress_bar()?, Folder::new(&args.out));
    let options = options.shard(args.shard.unwrap_or_default()).on_event(observer(bar.clone()));
    if let Some(job) = args.slurm.job(args.threads)? {
        explain(study.prepare(&folder, &options.threads(job.threads)))?;
        return slurm::submit(args, &job, &text);
    }
    let tally = study.run(&folder, &options.interrupt(&monitor::interrupt_on_ctrl_c()?));
    bar.finish_and_clear();
    let Tally { done, reused, failed, missing, .. } = explain(tally)?;
    if args.json {
        console::print_json(
            &json!({ "done": done, "reused": reused, "failed": failed, "missing": missing }),
        )?;
    } else {
        let counts =
            [(reused, "there already"), (failed, "failed"), (missing, "left for next time")];
        let others = counts.iter().filter(|(count, _)| *count > 0);
        let others: String = others
            .map(|&(count, state)| format!(", {} {state}", format::count(count as u64)))
            .collect();
        let folder = slurm::quote(&args.out.to_string_lossy());
        console::print(format_args!(
            "{} done{others}\nnext: lsgo report {folder}",
            format::counted(done as u64, "run")
        ))?;
    }
    Ok(match (missing, failed) {
        (0, 0) => Status::Finished,
        (0, _) => Status::Failed,
        _ => Status::Interrupted,
    })
}

fn explain<T>(result: Result<T, Error>) -> Result<T> {
    match result {
        Err(Error::Problem(error @ lsgo_bench::Error::ShiftMissing(_))) => bail!(
            "{error}. Give their file (schwefel_shift_func_data) with --shift FILE, \
             or leave that function out, or set instances = [1]"
        ),
        result => Ok(result?),
    }
}

fn progress_bar() -> Result<ProgressBar> {
    let style =
        ProgressStyle::with_template("{wide_bar} {percent} %  {prefix}/{msg} runs  {eta} left")?;
    Ok(ProgressBar::no_length().with_style(style).with_prefix("0"))
}

fn observer(bar: ProgressBar) -> impl Fn(Event<'_>) + Send + Sync {
    let stored = std::sync::Mutex::new(0);
    move |event| match event {
        Event::Planned { runs, evaluations, .. } => {
            bar.set_length(evaluations);
            bar.set_message(runs.to_string());
            bar.reset_eta();
        }
        Event::Advanced(evaluations) => bar.inc(evaluations),
        Event::Stored(record) => {
            if let Ok(mut stored) = stored.lock() {
                *stored += 1;
                bar.set_prefix(stored.to_string());
            }
            if let Some(failure) = &record.failure {
                let (run, algorithm, problem) =
                    (record.run, &record.algorithm.label, &record.problem.label);
                bar.suspend(|| {
                    console::tell(
                        "error",
                        format_args!("run {run} of {algorithm} on {problem} failed: {failure}"),
                    )
                });
            }
        }
        Event::SetAside(damage) => bar.suspend(|| {
            let (path, reason) = (damage.path.display(), &damage.reason);
            console::tell(
                "note",
                format_args!(
                    "{path} is damaged ({reason}); it was moved to damaged/ and is made again"
                ),
            );
        }),
        Event::OtherRevision { note, .. } => bar.suspend(|| console::tell("note", note)),
        _ => {}
    }
}

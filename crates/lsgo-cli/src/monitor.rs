//! Watching a run from the terminal: the progress bar and Ctrl-C.

use std::fmt::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressState, ProgressStyle};
use lsgo_core::{Batches, Interrupt, Options, Outcome, RunError, Stage};

use crate::status::Status;
use crate::{console, format};

const WITH_END: &str = "{wide_bar} {human_pos}/{human_len}  {state}  {eta} left";
const OPEN_ENDED: &str = "{spinner} {human_pos} evaluations  {state}  {elapsed}";

/// After so many batches, it is clear whether they keep the workers busy.
const TELLING_BATCHES: u64 = 200;

/// Like [`draw`], and says once if the run leaves most of so many `workers` idle.
pub(crate) fn watch(
    options: Options,
    length: Option<u64>,
    workers: usize,
    run: impl FnOnce(&Options) -> Result<Outcome, RunError>,
) -> Result<Result<Outcome, RunError>> {
    let has_looked = Arc::new(AtomicBool::new(false));
    let look = move |batches: &Batches| {
        if !has_looked.swap(true, Ordering::Relaxed)
            && let Some(advice) = batches.idle_workers(workers)
        {
            console::tell("note", advice);
        }
    };
    let look_early = look.clone();
    let options = options.on_progress(move |progress| {
        if progress.batches.count() == TELLING_BATCHES && progress.stage == Stage::Optimizing {
            look_early(progress.batches);
        }
    });
    let result = draw(options, length, run)?;
    result.iter().for_each(|outcome| look(&outcome.batches));
    Ok(result)
}

/// Calls `run` with `options` that stop at Ctrl-C and, if standard error is a terminal, draw a bar
/// of the given `length` there. A second Ctrl-C ends the process.
fn draw<T>(options: Options, length: Option<u64>, run: impl FnOnce(&Options) -> T) -> Result<T> {
    let options = options.interrupt(&interrupt_on_ctrl_c()?);
    let bar = length.map_or_else(ProgressBar::no_length, ProgressBar::new);
    if bar.is_hidden() {
        return Ok(run(&options));
    }
    let latest = Arc::new(Mutex::new(None::<(Stage, f64, f64)>));
    let shown = Arc::clone(&latest);
    let state = move |_: &ProgressState, out: &mut dyn Write| {
        if let Some((stage, value, violation)) = shown.lock().ok().and_then(|latest| *latest) {
            let warning = if violation > 0.0 { " (infeasible)" } else { "" };
            let _ = write!(out, "{stage}, best {}{warning}", format::value(value));
        }
    };
    let template = if length.is_some() { WITH_END } else { OPEN_ENDED };
    bar.set_style(ProgressStyle::with_template(template)?.with_key("state", state));
    bar.enable_steady_tick(Duration::from_millis(100));
    let position = bar.clone();
    let result = run(&options.on_progress(move |progress| {
        if let Ok(mut latest) = latest.lock() {
            *latest = Some((progress.stage, progress.best_value, progress.violation));
        }
        position.set_position(progress.evaluations);
    }));
    bar.finish_and_clear();
    Ok(result)
}

/// A flag that SIGTERM and the first Ctrl-C raise. A second Ctrl-C ends the process.
pub(crate) fn interrupt_on_ctrl_c() -> Result<Interrupt> {
    let interrupt = Interrupt::new();
    let flag = interrupt.clone();
    let handler = move || {
        if flag.is_raised() {
            std::process::exit(Status::Interrupted as i32);
        }
        flag.raise();
    };
    ctrlc::set_handler(handler).context("cannot listen for Ctrl-C")?;
    #[cfg(unix)]
    {
        use signal_hook::consts::{SIGTERM, SIGXFSZ};
        // A limit on the size of files then gives an error, like a full disk.
        let (mut signals, flag) =
            (signal_hook::iterator::Signals::new([SIGTERM, SIGXFSZ])?, interrupt.clone());
        std::thread::spawn(move || {
            signals.forever().filter(|&signal| signal == SIGTERM).for_each(|_| flag.raise())
        });
    }
    Ok(interrupt)
}

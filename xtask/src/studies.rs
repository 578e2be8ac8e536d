//! Running a study behind a progress bar.

use anyhow::{Result, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use lsgo_study::{Event, Folder, Results, RunOptions, Study};

/// Does the runs that are missing, and loads all that are in the `folder`.
pub fn run(study: &Study, folder: &Folder, title: &str) -> Result<Results> {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent} %  {eta} left")?;
    let bar = ProgressBar::no_length().with_style(style).with_message(title.to_owned());
    let shown = bar.clone();
    let options = RunOptions::default().on_event(move |event| match event {
        Event::Planned { evaluations, .. } => shown.set_length(evaluations),
        Event::Advanced(evaluations) => shown.inc(evaluations),
        Event::SetAside(damage) => shown
            .suspend(|| eprintln!("{} was set aside: {}", damage.path.display(), damage.reason)),
        Event::OtherRevision { note, .. } => shown.suspend(|| eprintln!("note: {note}")),
        _ => {}
    });
    let failed = study.run(folder, &options)?.failed;
    bar.finish_and_clear();
    ensure!(failed == 0, "{failed} runs failed; see lsgo report {}", folder.path().display());
    Ok(Results::load(folder)?)
}

//! Runs of two revisions of an algorithm are never mixed.

use std::fs;
use std::sync::{Arc, Mutex};

use lsgo_cc::Algorithm;
use lsgo_cc::catalog::ALGORITHMS;
use lsgo_core::{Bounds, Configurable, Evaluator, FnProblem, Rng, Stop};
use lsgo_study::{Error, Event, RunOptions, Shard, Study};

use crate::{Scratch, snapshot};

/// Its result is its revision.
#[derive(Debug)]
struct Changing(u32);

impl Configurable for Changing {}

impl Algorithm for Changing {
    fn run(&self, evaluator: &mut Evaluator<'_>, _: &mut Rng) -> Result<(), Stop> {
        evaluator.evaluate(&[self.0.into()]).map(drop)
    }

    fn revision(&self) -> u32 {
        self.0
    }
}

fn study(revision: u32, problems: &[&str], runs: usize) -> Study {
    let line = || FnProblem::new(Bounds::uniform(1, 0.0, 9.0).unwrap(), |x| x[0]);
    let study = Study::default().own_algorithm("mine", Changing(revision)).algorithm("random");
    let study = study.unwrap().runs(runs).budget(3);
    problems.iter().fold(study, |study, &label| study.own_problem(label, line()))
}

/// The runs that were done and reused, and what was told of revisions.
fn run(scratch: &Scratch, study: &Study) -> (usize, usize, String) {
    let notes = Arc::new(Mutex::new(String::new()));
    let told = Arc::clone(&notes);
    let options = RunOptions::default().on_event(move |event| {
        if let Event::OtherRevision { note, .. } = event {
            told.lock().unwrap().push_str(note);
        }
    });
    let tally = study.run(&scratch.folder(), &options).unwrap();
    (tally.done, tally.reused, notes.lock().unwrap().clone())
}

fn scores(scratch: &Scratch, algorithm: &str) -> Vec<f64> {
    scratch.results().cell("a", algorithm).unwrap().scores()
}

#[test]
fn a_complete_study_of_another_revision_is_reused_as_it_is() {
    let scratch = Scratch::with(&study(1, &["a"], 2));
    let before = snapshot(scratch.0.path());
    let (done, reused, note) = run(&scratch, &study(2, &["a"], 2));
    assert_eq!((done, reused), (0, 4));
    assert!(note.contains("of revision 1, and it has revision 2 now"), "{note}");
    assert!(snapshot(scratch.0.path()) == before);
    assert_eq!(run(&scratch, &study(1, &["a"], 3)), (2, 4, String::new()));
}

#[test]
fn more_runs_are_all_done_by_the_present_revision_and_the_others_stand_apart() {
    let scratch = Scratch::with(&study(1, &["a"], 2));
    let before = snapshot(&scratch.path("runs"));
    let (done, reused, note) = run(&scratch, &study(2, &["a"], 3));
    assert_eq!((done, reused), (4, 2));
    assert!(note.contains("runs of revision 1 are kept"), "{note}");
    let after = snapshot(&scratch.path("runs"));
    assert!(before.iter().all(|file| after.contains(file)));
    assert_eq!(scores(&scratch, "mine"), [2.0; 3]);
    assert_eq!(scores(&scratch, "mine (revision 1)"), [1.0; 2]);
    assert_eq!(scratch.results().gaps(), [""; 0]);
    let value = |label| scratch.folder().record("a", label, 0).unwrap().unwrap().best_value;
    assert_eq!(["mine", "mine (revision 1)"].map(value), [2.0, 1.0]);
    let tables = ["summary", "runs", "comparisons", "milestones", "ranking", "curves"];
    let others = ["report.html", "tables.md", "tables.tex", "plots/a.svg"].map(str::to_owned);
    for file in tables.map(|name| format!("{name}.csv")).iter().chain(&others) {
        assert!(scratch.report(file).contains("mine (revision 1)"), "{file}");
    }
    assert!(scratch.report("report.html").contains("revision 1 of mine stand apart"));

    run(&scratch, &study(3, &["a"], 4));
    fs::remove_file(scratch.path("study.json")).unwrap();
    for (label, expected) in [("mine", vec![3.0; 4]), ("mine (revision 2)", vec![2.0; 3])] {
        assert_eq!(scores(&scratch, label), expected);
    }
    assert_eq!(run(&scratch, &study(3, &["a"], 4)).0, 0);
}

#[test]
fn a_superseded_revision_keeps_no_problem_out_of_the_ranking() {
    let scratch = Scratch::with(&study(1, &["a"], 2));
    assert_eq!(run(&scratch, &study(2, &["a", "b"], 2)).0, 6);
    let tables = scratch.report("tables.md");
    assert!(tables.contains("results on 2 problems;") && tables.contains("is left out"));
    assert_eq!(scratch.report("ranking.csv").lines().count(), 3);
    assert_eq!(scratch.results().gaps(), [""; 0]);
}

#[test]
fn all_shards_go_on_with_the_same_revision() {
    let scratch = Scratch::with(&study(1, &["a"], 2));
    fs::remove_file(scratch.path("runs/a/mine/1.json")).unwrap();
    for index in 0..2 {
        let options = RunOptions::default().shard(Shard::new(index, 2).unwrap());
        assert_eq!(study(2, &["a"], 2).run(&scratch.folder(), &options).unwrap().done, 1);
    }
    assert_eq!(scores(&scratch, "mine"), [2.0; 2]);
}

#[test]
fn a_revision_without_runs_leaves_no_trace_in_the_report() {
    let scratch = Scratch::new();
    study(1, &["a"], 1).prepare(&scratch.folder(), &RunOptions::default()).unwrap();
    scratch.run(&study(2, &["a"], 1));
    assert!(!scratch.report("tables.md").contains("evision"));
}

#[test]
fn a_file_of_another_revision_is_not_taken_for_one_of_ours() {
    let [ours, theirs] = [1, 2].map(|revision| Scratch::with(&study(revision, &["a"], 2)));
    fs::copy(theirs.path("runs/a/mine/1.json"), ours.path("runs/a/mine/1.json")).unwrap();
    assert_eq!(scores(&ours, "mine"), [1.0]);
    assert!(ours.results().damaged()[0].reason.contains("revision of 'mine' is 1 there and 2"));
    let result = study(1, &["a"], 2).run(&ours.folder(), &RunOptions::default());
    assert!(matches!(result, Err(Error::Conflict { .. })));
}

#[test]
fn a_label_that_looks_like_a_revision_stays_the_users() {
    let both = |revision, runs| {
        study(revision, &["a"], runs).own_algorithm("mine (revision 1)", Changing(7))
    };
    let scratch = Scratch::with(&both(1, 1));
    scratch.run(&both(2, 2));
    assert_eq!(scores(&scratch, "mine (revision 1)"), [7.0; 2]);
    assert_eq!(scores(&scratch, "mine (revision 1)*"), [1.0]);
}

#[test]
fn a_folder_of_release_1_is_reused_whole_whatever_has_changed_since() {
    let scratch = Scratch::from_fixture("format-1-auto");
    let study = || Study::from_toml(include_str!("../fixtures/format-1-auto.toml")).unwrap();
    let has_changed = ALGORITHMS.get("auto").unwrap().revision() > 1;
    let (done, reused, note) = run(&scratch, &study());
    assert_eq!((done, reused, note.contains("runs of auto")), (0, 3, has_changed));
    let notes = scratch.results().revision_notes().concat();
    assert_eq!(notes.contains("runs of auto are of revision 1"), has_changed);

    let first = |label| scratch.results().cell("cec2010:f4:d4", label).unwrap().runs[0].clone();
    let stored = first("auto");
    scratch.run(&study().runs(2));
    assert_eq!(first(if has_changed { "auto (revision 1)" } else { "auto" }), stored);
}

#[test]
fn a_folder_of_format_2_opens_whole_and_goes_on() {
    let scratch = Scratch::from_fixture("format-2");
    assert_eq!(scratch.results().gaps(), [""; 0]);
    assert_eq!(scores(&scratch, "mine (revision 1)"), [1.0]);
    assert_eq!(run(&scratch, &study(2, &["a"], 3)).1, 4);
    assert_eq!(scores(&scratch, "mine"), [2.0; 3]);
}

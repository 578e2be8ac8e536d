//! Running, resuming and sharing a folder.

use std::fs;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use lsgo_cc::catalog::ALGORITHMS;
use lsgo_cc::{Algorithm, solve};
use lsgo_core::{
    Accounting, Bounds, Configurable, Evaluator, FnProblem, Interrupt, Options, Rng, Stop,
};
use lsgo_study::{Error, Event, RunOptions, Shard, Study};

use crate::{SMALL, Scratch, small, snapshot};

const FIRST_RUN: &str = "runs/cec2010_f9_d8/decc-dg/0.json";

#[test]
fn results_depend_neither_on_threads_nor_on_shards_nor_on_order() {
    let expected = Scratch::with(&small(3)).report("runs.csv");
    let sharded = Scratch::new();
    let do_shard = |index| {
        let options = RunOptions::default().threads(1 + index).shard(Shard::new(index, 5).unwrap());
        small(3).run(&sharded.folder(), &options).unwrap().done
    };
    let done = std::thread::scope(|scope| {
        [4, 2, 0, 1, 3]
            .map(|index| scope.spawn(move || do_shard(index)))
            .map(|shard| shard.join().unwrap())
    });
    assert_eq!((done, sharded.report("runs.csv")), ([2, 2, 3, 3, 2], expected.clone()));

    let other = SMALL
        .replace("'cec2010:f9', ", "'miccc:f3', ")
        .replace("'decc-dg', 'random'", "'random', 'de'");
    let other = Scratch::with(&Study::from_toml(&other).unwrap().runs(2)).report("runs.csv");
    let shared: Vec<_> =
        other.lines().filter(|row| row.starts_with("cec2008:f1:d8,random")).collect();
    assert!(shared.len() == 2 && shared.iter().all(|row| expected.contains(row)));
}

#[test]
fn the_seed_of_a_run_repeats_it_alone() {
    let scratch = Scratch::with(&small(2));
    let record = scratch.folder().record("cec2010:f9:d8", "decc-dg", 1).unwrap().unwrap();
    let problem =
        lsgo_bench::Instance::new("cec2010:f9".parse().unwrap()).with_dimension(8).build().unwrap();
    let alone = solve(
        &problem,
        &*ALGORITHMS.get("decc-dg").unwrap(),
        &Options::new(2000).seed(record.seed),
    );
    assert_eq!(alone.unwrap().best_point, record.best_point);
}

#[test]
fn two_processes_on_the_same_runs_do_each_once() {
    let scratch = Scratch::new();
    let tallies = std::thread::scope(|scope| {
        [(); 2].map(|()| scope.spawn(|| scratch.run(&small(10)))).map(|run| run.join().unwrap())
    });
    assert_eq!(tallies[0].done + tallies[1].done, 40);
    assert!(tallies.iter().all(|tally| tally.done + tally.reused == 40));
    assert!(
        snapshot(&scratch.path("runs")).iter().all(|(path, _)| path.extension().unwrap() == "json")
    );
}

#[test]
fn only_what_is_missing_is_done() {
    let (scratch, interrupt, stored) = (Scratch::new(), Interrupt::new(), AtomicU64::new(0));
    let flag = interrupt.clone();
    let options = RunOptions::default().threads(1).interrupt(&interrupt).on_event(move |event| {
        if matches!(event, Event::Stored(_)) && stored.fetch_add(1, Ordering::Relaxed) == 2 {
            flag.raise();
        }
    });
    let tally = small(2).run(&scratch.folder(), &options).unwrap();
    assert_eq!((tally.done, tally.missing), (3, 5));
    assert_eq!(
        scratch.results().gaps()[..2],
        [
            "5 runs of 8 are missing. The same lsgo study command does them.",
            "Missing: run 1 of decc-dg on cec2010:f9:d8."
        ]
    );
    // A killed process leaves its claim, in which an earlier version has drafted the record.
    fs::write(scratch.path("runs/cec2010_f9_d8/decc-dg/1.part"), "{".repeat(99_999)).unwrap();
    let counts = |study: &Study| Some(scratch.run(study)).map(|tally| (tally.reused, tally.done));
    assert_eq!(counts(&small(2)), Some((3, 5)));
    assert_eq!(counts(&small(3).algorithm("de").unwrap()), Some((8, 10)));
    assert_eq!(counts(&small(1)), Some((4, 0)));
    assert_eq!(
        scratch.report("runs.csv"),
        Scratch::with(&small(3).algorithm("de").unwrap()).report("runs.csv")
    );
}

#[test]
fn other_settings_are_refused_by_name_and_change_nothing() {
    let mine = |scale| {
        format!(
            "{SMALL}runs = 1\n[[custom]]\nlabel = 'mine'\nalgorithm = 'de'\nsettings.scale = {scale}"
        )
    };
    let scratch = Scratch::with(&Study::from_toml(&mine(0.5)).unwrap());
    for has_manifest in [true, false] {
        let before = snapshot(scratch.0.path());
        for (study, difference) in [
            (small(1).seed(2), "the seed is 1 there and 2 here"),
            (small(1).budget(99), "the budget is 2000 there and 99 here"),
            (
                small(1).accounting(Accounting::Published),
                "the accounting is \"strict\" there and \"published\" here",
            ),
            (small(1).milestones([5]), "is [80, 400, 2000] there and [5, 2000] here"),
            (
                Study::from_toml(&mine(0.7)).unwrap(),
                "scale of 'mine' is \"0.5\" there and \"0.7\" here",
            ),
        ] {
            let error = study.run(&scratch.folder(), &RunOptions::default()).unwrap_err();
            assert!(
                matches!(error, Error::Conflict { .. }) && error.to_string().contains(difference),
                "{error}"
            );
        }
        assert!(snapshot(scratch.0.path()) == before);
        assert_eq!(fs::remove_file(scratch.path("study.json")).is_ok(), has_manifest);
    }
}

#[test]
fn a_run_from_another_study_is_never_mixed_in() {
    let (scratch, other) = (Scratch::with(&small(1)), Scratch::with(&small(1).seed(2)));
    fs::copy(other.path(FIRST_RUN), scratch.path(FIRST_RUN)).unwrap();
    assert!(matches!(
        small(1).run(&scratch.folder(), &RunOptions::default()),
        Err(Error::Conflict { .. })
    ));
    assert!(scratch.results().damaged()[0].reason.contains("the seed is 1 there and 2 here"));
}

#[test]
fn a_damaged_file_is_named_set_aside_and_redone() {
    let scratch = Scratch::with(&small(2));
    let (expected, whole) =
        (scratch.report("runs.csv"), fs::read_to_string(scratch.path(FIRST_RUN)).unwrap());
    let neighbor =
        fs::read_to_string(scratch.path(&FIRST_RUN.replace("0.json", "1.json"))).unwrap();
    for (text, reason) in [
        (&whole[..whole.len() / 2], "it is cut short"),
        ("", "it is empty"),
        ("\0\0\0\0", "it cannot be read"),
        (
            &whole.replacen("\"objective_calls\":2", "\"objective_calls\":3", 1),
            "its checksum is wrong",
        ),
        (&neighbor, "it holds another run"),
    ] {
        fs::write(scratch.path(FIRST_RUN), text).unwrap();
        let damage = scratch.results().damaged()[0].clone();
        assert!(
            damage.path == Path::new(FIRST_RUN) && damage.reason.starts_with(reason),
            "{damage:?}"
        );
        assert_eq!(scratch.run(&small(2)).done, 1);
        assert!(snapshot(&scratch.path("damaged")).iter().any(|(_, kept)| kept == text.as_bytes()));
        assert_eq!(scratch.report("runs.csv"), expected);
    }
    fs::write(scratch.path("study.json"), "{").unwrap();
    assert_eq!((scratch.run(&small(2)).reused, scratch.results().gaps()), (8, vec![]));
}

#[test]
fn files_of_a_later_format_or_of_another_program_are_left_alone() {
    let (later, foreign) = (Scratch::with(&small(1)), Scratch::new());
    for (scratch, file, text, reason) in [
        (&later, FIRST_RUN, "{\"format\":99}", "needs a later version"),
        (&foreign, "study.json", "[]", "does not belong"),
    ] {
        fs::write(scratch.path(file), text).unwrap();
        let error = small(1).run(&scratch.folder(), &RunOptions::default()).unwrap_err();
        assert!(error.to_string().contains(reason), "{error}");
        assert_eq!(fs::read_to_string(scratch.path(file)).unwrap(), text);
    }
}

#[test]
fn a_run_that_cannot_be_stored_stops_the_study_and_keeps_the_others() {
    let scratch = Scratch::with(&small(1));
    let place = scratch.path("runs/cec2010_f9_d8/decc-dg/1.json");
    let blocked = place.clone();
    let options = RunOptions::default().threads(1).on_event(move |event| {
        if matches!(event, Event::Advanced(_)) {
            fs::create_dir_all(&blocked).unwrap();
        }
    });
    let error = small(2).run(&scratch.folder(), &options).unwrap_err();
    fs::remove_dir(place).unwrap();
    assert!(matches!(error, Error::Io { action: "write", .. }), "{error}");
    assert_eq!(scratch.run(&small(2)).reused, 4);
    assert_eq!(scratch.results().gaps(), [""; 0]);
}

#[derive(Debug)]
struct Broken;

impl Configurable for Broken {}

impl Algorithm for Broken {
    fn run(&self, _: &mut Evaluator<'_>, _: &mut Rng) -> Result<(), Stop> {
        panic!("a fault in the user's algorithm")
    }
}

#[test]
fn a_failed_run_stops_nothing_shows_in_the_report_and_is_tried_again() {
    let is_down = Arc::new(AtomicBool::new(true));
    let study = |is_down: Arc<AtomicBool>| {
        let bounds = || Bounds::uniform(2, 0.0, 1.0).unwrap();
        let simulator = move |x: &[f64]| {
            if is_down.load(Ordering::Relaxed) { panic!("no license") } else { x[0] }
        };
        let study = Study::default().own_problem("simulator", FnProblem::new(bounds(), simulator));
        let study = study.own_problem("void", FnProblem::new(bounds(), |_| f64::NAN));
        study.algorithm("de").unwrap().own_algorithm("broken", Broken).runs(1).budget(100)
    };
    let (scratch, study) = (Scratch::new(), study(Arc::clone(&is_down)));
    assert_eq!(Some(scratch.run(&study)).map(|tally| (tally.done, tally.failed)), Some((1, 3)));
    assert!(scratch.report("report.html").contains(
        "Run 0 of de on simulator failed: the objective failed at call 1: it panicked: no license"
    ));
    assert!(scratch.report("summary.csv").contains("\nvoid,de,1,inf,inf,inf,inf,,"));
    is_down.store(false, Ordering::Relaxed);
    assert_eq!(
        Some(scratch.run(&study)).map(|tally| (tally.done, tally.reused, tally.failed)),
        Some((1, 1, 2))
    );
}

#[test]
fn a_folder_of_format_1_opens_whole_and_goes_on() {
    const BEST: f64 = 1126482164769.9675;
    let scratch = Scratch::from_fixture("format-1");
    assert_eq!(scratch.results().gaps(), [""; 0]);
    let record = scratch.folder().record("cec2010:f4:d4", "decc-dg", 0).unwrap().unwrap();
    assert_eq!(
        (record.best_value, record.best_point.len(), record.history.scores.last()),
        (BEST, 4, Some(&BEST))
    );
    let study = Study::from_toml(include_str!("../fixtures/format-1.toml")).unwrap();
    assert_eq!(
        Some(scratch.run(&study.runs(3))).map(|tally| (tally.reused, tally.done)),
        Some((4, 2))
    );
    fs::remove_dir_all(scratch.path("runs")).unwrap();
    scratch.run(&Study::from_toml(include_str!("../fixtures/format-1.toml")).unwrap());
    assert_eq!(
        scratch.results().cell("cec2010:f4:d4", "decc-dg").unwrap().runs[0].seed,
        record.seed
    );
}

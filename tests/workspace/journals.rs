//! Resuming by replay.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use lsgo_bench::Instance;
use lsgo_cc::catalog::ALGORITHMS;
use lsgo_cc::{
    Algorithm, AskTell, Auto, Cooperative, Islands, RoundRobin, ShadeIls, Standalone, solve,
};
use lsgo_core::{
    Accounting, Bounds, ConstrainedProblem, Constraints, Evaluator, FnProblem, Form, Interrupt,
    Journal, JournalSummary, LinearConstraint, Note, Options, Outcome, Problem, RunError,
    StopReason, VectorProblem,
};
use lsgo_grouping::Fixed;
use lsgo_optim::{Jade, RandomSearch};
use proptest::prelude::*;
use tempfile::TempDir;

use crate::support::{Watched, algorithms, cube, fingerprint, pairs, run, scaled, seeded};

const RECORD: usize = 24;

fn scratch() -> (TempDir, PathBuf) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("journal");
    (folder, path)
}

fn bits(mut outcome: Outcome) -> String {
    outcome.replayed = 0;
    fingerprint(outcome)
}

fn with_holes(x: &[f64]) -> f64 {
    if x[0] > 4.0 { f64::NAN } else { pairs(x) }
}

#[test]
fn every_algorithm_resumes_twice_to_the_same_bits_and_repeats_no_call() {
    for (index, algorithm) in algorithms().enumerate() {
        let (_folder, path) = scratch();
        let accounting = [Accounting::Strict, Accounting::Published][index % 2];
        let options = Options::new(6000).accounting(accounting).milestones([500, 5000]);
        let unbroken = run(&Watched::new(cube(8), with_holes), algorithm, &options.clone().seed(7));
        let calls = AtomicU64::new(0);
        let leg = |options: Options, end| {
            let interrupt = Interrupt::new();
            let problem = Watched::new(cube(8), |x| {
                if calls.fetch_add(1, Ordering::Relaxed) + 1 == end {
                    interrupt.raise();
                }
                with_holes(x)
            });
            run(&problem, algorithm, &options.journal(&path).interrupt(&interrupt))
        };
        assert_eq!(
            leg(options.clone().seed(7).threads(3), 777).stop_reason,
            StopReason::Interrupted
        );
        leg(options.clone(), 3333);
        let resumed = leg(options.threads(2), u64::MAX);
        assert_eq!(calls.into_inner(), unbroken.objective_calls, "{algorithm}");
        assert!(resumed.replayed >= 3333, "{algorithm}");
        assert_eq!(bits(resumed), bits(unbroken), "{algorithm}");
    }
}

#[test]
fn every_algorithm_goes_on_with_a_larger_budget_whenever_it_was_broken_off() {
    for algorithm in algorithms() {
        let ((_first, finished), (_second, broken)) = (scratch(), scratch());
        let problem = Watched::new(cube(8), pairs);
        let leg = |path: &Path, budget| {
            run(&problem, algorithm, &Options::new(budget).seed(1).journal(path))
        };
        let (short, long) = (leg(&finished, 1501), leg(&finished, 4000));
        assert_eq!(
            (problem.take_values().len(), long.evaluations, long.replayed),
            (4000, 4000, 1501),
            "{algorithm}"
        );
        assert!(
            long.best_value <= short.best_value && long.notes.is_empty(),
            "{algorithm}: {:?}",
            long.notes
        );
        assert_eq!(bits(leg(&finished, 4000)), bits(long), "{algorithm}");
        assert!(problem.take_values().is_empty(), "{algorithm}");

        let early = Options::new(1501)
            .seed(1)
            .journal(&broken)
            .stop_when(|progress| progress.evaluations > 100);
        run(&problem, algorithm, &early);
        assert_eq!(bits(leg(&broken, 4000)), bits(leg(&finished, 4000)), "{algorithm}");
    }
}

#[test]
fn a_larger_budget_lets_auto_learn_what_it_had_not_come_to() {
    let ((_folder, path), problem) = (scratch(), FnProblem::new(cube(40), pairs));
    let leg = |budget| run(&problem, "auto", &Options::new(budget).seed(1).journal(&path)).findings;
    assert_eq!(leg(150).partition, None);
    assert_eq!(leg(20_000).partition.unwrap().groups().len(), 20);
}

#[test]
fn partial_evaluation_constraints_and_maximizing_resume_too() {
    let constrained =
        ConstrainedProblem::new(cube(6), Constraints::new(1, 1).unwrap(), |x, constraints| {
            constraints.copy_from_slice(&[x[0] - 0.5, x[2] + x[3]]);
            Ok(-pairs(x))
        });
    for problem in [&constrained as &dyn Problem, &scaled("cec2013:f8", 100)] {
        let ((_folder, path), options) = (scratch(), Options::new(9000).seed(1).maximize(true));
        let unbroken = run(problem, "auto", &options);
        let options = options.journal(&path);
        run(problem, "auto", &options.clone().stop_when(|progress| progress.evaluations > 4000));
        let (resumed, summary) =
            (run(problem, "auto", &options), JournalSummary::read(&path).unwrap());
        assert_eq!(
            (summary.best_value, &summary.constraints),
            (unbroken.best_value, &unbroken.constraints)
        );
        assert_eq!(bits(resumed), bits(unbroken));
    }
}

#[test]
fn another_run_and_another_file_are_refused_and_left_untouched() {
    let ((_folder, path), problem) = (scratch(), FnProblem::new(cube(4), pairs));
    let options = |budget| Options::new(budget).journal(&path);
    run(&problem, "de:population=20", &options(100).seed(1));
    let refuses = |problem: &dyn Problem, algorithm, options: Options, message: &str| {
        let before = fs::read(&path).unwrap();
        let error = solve(problem, &*ALGORITHMS.get(algorithm).unwrap(), &options).unwrap_err();
        assert!(
            matches!(error, RunError::Journal(_)) && error.to_string().contains(message),
            "{error}"
        );
        assert_eq!(fs::read(&path).unwrap(), before);
    };
    let same = "DE:population=2e1";
    for (options, message) in [
        (options(200).seed(2), "its seed is 1, not 2"),
        (options(99), "has a budget of 100"),
        (options(100).maximize(true), "its aim is to minimize, not to maximize"),
        (options(100).accounting(Accounting::Published), "its accounting is strict"),
        (options(100).start([0.0; 4]), "its starting point is unset, not given"),
        (options(100).journal_setting("mesh", "fine"), "its mesh is unset, not fine"),
    ] {
        refuses(&problem, same, options, message);
    }
    refuses(&problem, "de", options(100), "its algorithm is de:population=20, not de");
    refuses(&FnProblem::new(cube(5), pairs), same, options(100), "number of variables is 4, not 5");
    let wider = FnProblem::new(Bounds::new([-5.0; 4], [5.0, 5.0, 6.0, 5.0]).unwrap(), pairs);
    refuses(&wider, same, options(100), "its upper bound of variable 2 is 5.0, not 6.0");

    let holder = AskTell::new(cube(4), ALGORITHMS.get(same).unwrap(), options(200)).unwrap();
    refuses(&problem, same, options(200), "in use by another run");
    assert!(JournalSummary::read(&path).unwrap().is_running);
    drop(holder);
    assert!(!JournalSummary::read(&path).unwrap().is_running);

    let mut bytes = fs::read(&path).unwrap();
    bytes[40] ^= 1;
    for (bytes, message) in
        [(&bytes[..], "damaged header"), (b"l", "not a journal"), (&[b'x'; 999], "not a journal")]
    {
        fs::write(&path, bytes).unwrap();
        refuses(&problem, same, options(200), message);
    }
}

#[test]
fn algorithms_that_are_built_from_types_are_told_apart_by_parts_and_settings() {
    let with = |size| Fixed::default().with_size(size).unwrap();
    let cooperative = |size| Cooperative::new(with(size), RoundRobin, RandomSearch::default());
    let algorithms: [Box<dyn Algorithm>; 8] = [
        cooperative(2).into(),
        cooperative(3).into(),
        Cooperative::new(with(2), RoundRobin, Jade::default()).into(),
        Islands::new(cooperative(2)).and(with(3)).into(),
        Islands::new(cooperative(2)).and(with(4)).into(),
        Standalone::new(Jade::default()).into(),
        Standalone::new(RandomSearch::default()).into(),
        ShadeIls::default().into(),
    ];
    for (first, second) in (0..8).flat_map(|first| (0..8).map(move |second| (first, second))) {
        let ((_folder, path), problem) = (scratch(), FnProblem::new(cube(4), pairs));
        let options = Options::new(20).seed(1).journal(&path);
        solve(&problem, &*algorithms[first], &options).unwrap();
        assert_eq!(solve(&problem, &*algorithms[second], &options).is_ok(), first == second);
    }
    // Stored journals hold this name, so a setting that is added later must not change it.
    assert_eq!(
        algorithms[0].name(),
        "cooperative(Fixed,RoundRobin,RandomSearch):adoption=if-better,extra-members=0,\
         free-starts=true,groups=0,hybrid=false,packing=50,partners=context,phase-limit=0,phase=50,\
         population=50,populations=auto,review=false,size=2,weighting=0"
    );
}

#[test]
fn a_replay_that_diverges_says_so_and_goes_on_from_the_best_point() {
    let ((_folder, path), problem) = (scratch(), Watched::new(cube(4), pairs));
    // As if a release had changed the algorithm.
    let walk = |step: f64, budget| {
        let algorithm = |evaluator: &mut Evaluator<'_>, _: &mut _| {
            let start = evaluator.start().map_or(-4.0, |start| start[0]);
            (0..).try_for_each(|count| {
                evaluator.evaluate(&[start + f64::from(count) * step; 4]).map(drop)
            })
        };
        Evaluator::run(&problem, &Options::new(budget).journal(&path), algorithm).unwrap()
    };
    assert_eq!(walk(0.25, 13).best_point, [-1.0; 4]);
    let changed = walk(0.125, 20);
    assert_eq!((&changed.best_point[..], changed.evaluations), (&[-0.375; 4][..], 20));
    assert_eq!((&changed.notes[..], problem.take_values().len()), (&[Note::Diverged(13)][..], 20));
    assert_eq!(bits(walk(0.125, 20)), bits(changed));
    assert!(problem.take_values().is_empty());
}

#[test]
fn a_journal_has_24_bytes_for_an_evaluation_of_a_thousand_variables() {
    let ((_folder, path), problem) = (scratch(), scaled("cec2013:f1", 1000));
    run(&problem, "auto", &Options::new(30_000).seed(1).journal(&path));
    let fixed = fs::metadata(&path).unwrap().len() as usize - 30_000 * RECORD;
    assert!(fixed + 3_000_000 * RECORD < 73_000_000, "{fixed}");
}

#[test]
fn the_answers_of_a_batch_that_is_not_complete_are_kept() {
    let (_folder, path) = scratch();
    let open = || AskTell::new(cube(3), Auto::default(), Options::new(50).journal(&path)).unwrap();
    let mut first = open();
    let points = first.ask().unwrap().to_owned();
    first.tell_rows(&[5, 2], &[7.0, -1.0], &[]).unwrap();
    assert_eq!(JournalSummary::read(&path).unwrap().best_point, points.row(2).to_vec());
    drop(first);
    let (mut second, mut asked) = (open(), 0);
    while let Some(points) = second.ask() {
        asked += points.nrows();
        second.tell(&vec![3.0; second.waiting().len()]).unwrap();
    }
    assert_eq!((asked, second.finish().unwrap().best_value), (48, -1.0));
}

/// The run of `fixtures/journal-format-1`. It needs no random numbers, so no release changes it.
fn run_of_the_fixture(path: &Path, step: f64, budget: u64) -> Outcome {
    let problem =
        ConstrainedProblem::new(cube(5), Constraints::new(1, 0).unwrap(), |x, constraints| {
            constraints[0] = x[0] - 2.0;
            Ok(x.iter().sum())
        });
    let journal = Journal::new(path).setting("model", 3).label("name", "Höhe");
    let options = Options::new(budget).seed(9).maximize(true).start([-1.0; 5]).journal(journal);
    Evaluator::run(&problem, &options, |evaluator, _| {
        (0..).try_for_each(|count| {
            evaluator.evaluate(&[f64::from(count) * step, 0.1, 0.2, 0.3, 0.4]).map(drop)
        })
    })
    .unwrap()
}

/// It was run with a budget of 4 and steps of 0.25, and then with 12 and 0.5, so that it has a
/// record of each kind.
#[test]
fn a_journal_of_format_1_opens_whole() {
    let (_folder, path) = scratch();
    fs::write(&path, include_bytes!("../fixtures/journal-format-1")).unwrap();
    let summary = JournalSummary::read(&path).unwrap();
    assert_eq!((summary.evaluations, summary.budget, summary.seed), (12, 12, 9));
    assert_eq!(
        (summary.best_point, summary.constraints),
        (vec![2.0, 0.1, 0.2, 0.3, 0.4], vec![0.0])
    );
    assert_eq!(summary.labels, [("name".to_owned(), "Höhe".to_owned())]);
    let outcome = run_of_the_fixture(&path, 0.5, 13);
    assert_eq!(
        (outcome.replayed, outcome.evaluations, outcome.notes),
        (8, 13, vec![Note::Diverged(4)])
    );
    // It has only grown by the new budget and the new call, so release 1 can still read it.
    let fixture = include_bytes!("../fixtures/journal-format-1");
    let continued = fs::read(&path).unwrap();
    assert_eq!(continued[..fixture.len()], fixture[..]);
    assert_eq!(continued.len(), fixture.len() + 2 * (RECORD + 8));
    assert_eq!(run_of_the_fixture(&path, 0.5, 13).replayed, 9);
}

/// The run of `fixtures/journal-format-2`: residuals, both kinds of constraints, and a linear one
/// that bars the points from x₀ = 3 on.
fn run_of_the_second_fixture(path: &Path, step: f64, budget: u64) -> Outcome {
    let problem = VectorProblem::new(cube(2), Form::Residuals(3), |x, numbers| {
        numbers.copy_from_slice(&[x[0] - 4.0, x[1], 1.0, x[0] - 2.0, x[1] - 0.5]);
        Ok(())
    });
    let problem = problem.with_constraints(Constraints::new(1, 1).unwrap());
    let guard = LinearConstraint::new([(0, 1.0), (1, 1.0)], f64::NEG_INFINITY, 3.25);
    let options = Options::new(budget).seed(9).linear([guard.keep_feasible(true)]).journal(path);
    Evaluator::run(&problem, &options, |evaluator, _| {
        (0..).try_for_each(|count| evaluator.evaluate(&[f64::from(count) * step, 0.5]).map(drop))
    })
    .unwrap()
}

/// It was run with a budget of 4 and steps of 0.25, and then with 12 and 0.5.
#[test]
fn a_journal_of_format_2_opens_whole() {
    let (_folder, path) = scratch();
    fs::write(&path, include_bytes!("../fixtures/journal-format-2")).unwrap();
    let summary = JournalSummary::read(&path).unwrap();
    assert_eq!((summary.evaluations, summary.form), (12, Form::Residuals(3)));
    assert_eq!((summary.best_point, summary.best_value), (vec![2.0, 0.5], 2.625));
    assert_eq!(summary.vector, [-2.0, 0.5, 1.0]);
    assert_eq!(summary.constraints, [0.0, -0.75, 0.0]);
    let outcome = run_of_the_second_fixture(&path, 0.5, 13);
    assert_eq!((outcome.replayed, outcome.evaluations), (8, 13));
    assert_eq!((outcome.notes, outcome.vector), (vec![Note::Diverged(4)], summary.vector));
}

/// Each number is the distance of one variable from 1.
fn distances(form: Form) -> impl Problem {
    VectorProblem::new(cube(4), form, |x, numbers| {
        numbers.iter_mut().zip(x.iter().cycle()).for_each(|(number, x)| *number = (x - 1.0).abs());
        Ok(())
    })
}

#[test]
fn every_form_resumes_to_the_same_bits_and_a_wide_one_costs_8_bytes_a_number() {
    for (form, width) in
        [(Form::Residuals(20_000), 20_001), (Form::Terms(3), 4), (Form::Gradient, 5)]
    {
        let (_folder, path) = scratch();
        let problem = distances(form);
        let options = Options::new(120).seed(1).maximize(form == Form::Terms(3));
        let unbroken = run(&problem, "de:population=10", &options);
        let options = options.journal(&path);
        let early = options.clone().stop_when(|progress| progress.evaluations >= 50);
        run(&problem, "de:population=10", &early);
        let before = fs::metadata(&path).unwrap().len();
        let resumed = run(&problem, "de:population=10", &options.threads(2));
        assert_eq!(resumed.replayed, 50);
        assert_eq!(fs::metadata(&path).unwrap().len() - before, 70 * (16 + 8 * width));
        let summary = JournalSummary::read(&path).unwrap();
        assert_eq!((summary.form, &summary.vector), (form, &unbroken.vector));
        assert_eq!(bits(resumed), bits(unbroken));
    }
}

#[test]
fn another_form_and_other_linear_constraints_are_refused() {
    let (_folder, path) = scratch();
    let leg = |form, coefficient| {
        let linear = LinearConstraint::new([(0, coefficient)], 0.0, 1.0);
        let options = Options::new(10).linear([linear]).journal(&path);
        solve(&distances(form), &Auto::default(), &options)
    };
    leg(Form::Residuals(4), 1.0).unwrap();
    for (form, coefficient, message) in [
        (Form::Residuals(5), 1.0, "its answer is 4 residuals, not 5 residuals"),
        (Form::Terms(4), 1.0, "its answer is 4 residuals, not 4 terms"),
        (Form::Gradient, 1.0, "not a value with its gradient"),
        (Form::Residuals(4), 2.0, "linear constraints"),
    ] {
        let error = leg(form, coefficient).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    assert_eq!(leg(Form::Residuals(4), 1.0).unwrap().replayed, 10);
}

#[test]
fn a_journal_without_any_value_has_an_empty_summary() {
    let (_folder, path) = scratch();
    let problem = VectorProblem::new(cube(2), Form::Terms(2), |_, _| Ok(()));
    let problem = problem.with_constraints(Constraints::new(1, 0).unwrap());
    run(&problem, "random", &Options::new(3).journal(&path));
    let summary = JournalSummary::read(&path).unwrap();
    assert!(summary.best_value.is_nan());
    assert_eq!([summary.best_point, summary.constraints, summary.vector], [[0.0; 0]; 3]);
}

/// Release 1 wrote it, by `lsgo run cec2010:f20 --dimension 4 --budget 120 --seed 1 --journal FILE`.
#[test]
fn a_journal_of_an_earlier_auto_goes_on_from_its_best_point() {
    let instance = Instance::new("cec2010:f20".parse().unwrap()).with_dimension(4);
    let problem = instance.build().unwrap();
    for budget in [120, 1000] {
        let (_folder, path) = scratch();
        fs::write(&path, include_bytes!("../fixtures/journal-format-1-auto")).unwrap();
        let before = JournalSummary::read(&path).unwrap();
        assert_eq!((before.evaluations, before.best_value), (120, 33723.811712155104));

        let journal = Journal::new(&path).setting("problem", instance.identity());
        let options = Options::new(budget).journal(journal);
        let outcome = run(&problem, "auto", &options);
        assert_eq!(outcome.notes, [Note::Diverged(120)]);
        assert_eq!((outcome.evaluations, outcome.seed), (budget, 1));
        assert!(outcome.history.iter().all(|at| at.best_value <= before.best_value));
        if budget == before.budget {
            assert_eq!(outcome.best_point, before.best_point);
        } else {
            assert!(outcome.best_value < before.best_value / 100.0, "{}", outcome.best_value);
        }

        let again = run(&problem, "auto", &options);
        assert_eq!((again.replayed, again.best_point), (budget - 120, outcome.best_point));
    }
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn a_journal_that_is_cut_or_damaged_loses_only_those_records(cut in 0..200 * RECORD + 120, flip in 1..200 * RECORD + 80) {
        let ((_folder, path), problem) = (scratch(), Watched::new(cube(4), pairs));
        let options = Options::new(200).seed(1).journal(&path);
        let unbroken = run(&problem, "auto", &options);
        let mut bytes = fs::read(&path).unwrap();
        let length = bytes.len();
        bytes[length - flip] ^= 0x10;
        fs::write(&path, &bytes[..length - cut]).unwrap();
        problem.take_values();
        prop_assert_eq!(bits(run(&problem, "auto", &options)), bits(unbroken));
        prop_assert!(problem.take_values().len() <= cut.div_ceil(RECORD) + 1);
        prop_assert_eq!(run(&problem, "auto", &options).replayed, 200);
    }
}

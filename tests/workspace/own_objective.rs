//! The ways into a run from Rust.

use std::sync::Arc;
use std::{io, thread};

use lsgo_cc::catalog::ALGORITHMS;
use lsgo_cc::{AskTell, Auto, minimize, solve};
use lsgo_core::{
    Answers, BatchProblem, Bounds, Failure, FallibleProblem, FnProblem, ObjectiveError, Options,
    Partition, Problem, RunError, StopReason, SumOfTerms,
};

use crate::support::{algorithms, cube, fingerprint, pairs, run, scaled};

#[test]
fn a_closure_a_batch_and_ask_tell_make_the_same_run() {
    let batch = BatchProblem::new(cube(6), |points, values| {
        values.iter_mut().zip(points.rows()).for_each(|(value, x)| *value = pairs(&x.to_vec()));
        Ok(())
    });
    for algorithm in algorithms().filter(|name| !name.ends_with("-i")) {
        let options = Options::new(1500).seed(3);
        let expected = fingerprint(run(&FnProblem::new(cube(6), pairs), algorithm, &options));
        assert_eq!(fingerprint(run(&batch, algorithm, &options)), expected, "{algorithm}");
        let mut owned = AskTell::new(cube(6), ALGORITHMS.get(algorithm).unwrap(), options).unwrap();
        while let Some(points) = owned.ask() {
            let values: Vec<_> = points.rows().into_iter().map(|x| pairs(&x.to_vec())).collect();
            let (last, rest) = values.split_last().unwrap();
            owned.tell_rows(&[rest.len()], &[*last], &[]).unwrap();
            if !rest.is_empty() {
                owned.tell(rest).unwrap();
            }
        }
        assert_eq!(fingerprint(owned.finish().unwrap()), expected, "{algorithm}");
    }
}

#[test]
fn ask_tell_refuses_wrong_answers_and_can_end_early() {
    assert!(matches!(AskTell::new(cube(2), Auto::default(), 0), Err(RunError::Input(_))));
    let mut run = AskTell::new(cube(2), Auto::default(), 1000).unwrap();
    let points = run.ask().unwrap().to_owned();
    assert!(run.tell(&[1.0]).unwrap_err().to_string().contains("has 1 values, but 16 are needed"));
    assert!(
        run.tell_rows(&[1, 1], &[1.0, 2.0], &[]).is_err()
            && run.tell_rows(&[16], &[1.0], &[]).is_err()
    );
    run.tell(&Vec::from_iter((0..16).map(f64::from))).unwrap();
    assert_eq!(run.best(), Some((&points.row(0).to_vec()[..], 0.0)));
    let outcome = run.finish().unwrap();
    assert_eq!((outcome.stop_reason, outcome.evaluations), (StopReason::Interrupted, 16));
}

#[test]
fn dropping_ask_tell_leaves_no_thread_behind() {
    // The thread owns the options, and with them this token.
    let token = Arc::new(());
    let held = Arc::clone(&token);
    let run = AskTell::new(
        cube(2),
        Auto::default(),
        Options::new(1000).on_progress(move |_| drop(Arc::clone(&held))),
    );
    assert_eq!(Arc::strong_count(&token), 2);
    drop(run);
    assert_eq!(Arc::strong_count(&token), 1);
}

#[test]
fn maximizing_is_minimizing_the_negative_with_values_as_they_are() {
    for algorithm in ["auto", "miccc-3", "decc-g"] {
        let options = Options::new(20_000).seed(1).threads(2);
        let low = run(
            &FnProblem::new(cube(6), |x| pairs(x) - 7.0),
            algorithm,
            &options.clone().target(-6.9),
        );
        let high = run(
            &FnProblem::new(cube(6), |x| 7.0 - pairs(x)),
            algorithm,
            &options.maximize(true).target(6.9),
        );
        assert_eq!(
            (high.stop_reason, high.best_value, high.best_point),
            (StopReason::Target, -low.best_value, low.best_point)
        );
        assert!(high.history.is_sorted_by_key(|at| at.best_value));
    }
}

#[test]
fn a_callback_sees_the_best_point_and_stops_at_the_same_place_on_any_threads() {
    for algorithm in ["auto", "miccc-3", "de"] {
        let with = |threads| {
            let caller = thread::current().id();
            let options =
                Options::new(90_000).seed(1).threads(threads).stop_when(move |progress| {
                    assert_eq!(
                        (pairs(progress.best_point), thread::current().id()),
                        (progress.best_value, caller)
                    );
                    progress.evaluations >= 500
                });
            run(&FnProblem::new(cube(6), pairs), algorithm, &options)
        };
        let outcome = with(1);
        assert!(outcome.stop_reason == StopReason::Callback && outcome.evaluations < 9000);
        assert_eq!(fingerprint(outcome), fingerprint(with(4)));
    }
}

#[test]
fn the_objectives_own_error_comes_back_with_the_best_point() {
    let problem = FallibleProblem::new(cube(4), |x| match pairs(x) {
        value if value < 1e-3 => Err(io::Error::from(io::ErrorKind::StorageFull)),
        value => Ok(value),
    });
    let result = solve(&problem, &Auto::default(), &Options::new(9000).seed(1));
    let Err(RunError::Failed { cause: Failure::Objective { error, .. }, so_far, .. }) = result
    else {
        panic!()
    };
    assert_eq!(
        error.get_ref().downcast_ref::<io::Error>().unwrap().kind(),
        io::ErrorKind::StorageFull
    );
    assert_eq!(pairs(&so_far.best_point), so_far.best_value);
}

#[test]
fn a_problem_that_gives_no_answer_fails_and_does_not_hang() {
    struct Mute(Bounds);
    impl Problem for Mute {
        fn bounds(&self) -> &Bounds {
            &self.0
        }

        fn evaluate(&self, _: &[f64]) -> Result<f64, ObjectiveError> {
            Ok(0.0)
        }

        fn answer(&self, _: &mut Answers<'_>) -> Result<(), ObjectiveError> {
            Ok(())
        }
    }
    for threads in [1, 3] {
        let error = solve(&Mute(cube(2)), &Auto::default(), &Options::new(99).threads(threads))
            .unwrap_err();
        assert_eq!(
            error.to_string(),
            "the objective failed at call 1: it returned without an answer"
        );
    }
}

#[test]
fn known_groups_cost_nothing_and_spare_fixed_variables() {
    let upper: Vec<_> = (0..40).map(|j| if j == 0 || j == 39 { -5.0 } else { 5.0 }).collect();
    let mut sum = SumOfTerms::new(Bounds::new(vec![-5.0; 40], upper).unwrap());
    for first in (0..39).step_by(3) {
        sum.add(first..first + 3, |x| (x[0] + x[1]).powi(2) + (x[1] - x[2]).powi(2)).unwrap();
    }
    let auto = Auto::default().with_groups(sum.groups().unwrap());
    let outcome = solve(&sum, &auto, &Options::new(10_000).seed(1)).unwrap();
    assert!(outcome.best_value < 1e-12, "{}", outcome.best_value);
    assert_eq!((outcome.findings.grouping_evaluations, outcome.findings.efforts.len()), (0, 13));
    let wrong = Auto::default().with_groups(Partition::new(2, [vec![0, 1]]).unwrap());
    assert!(matches!(solve(&sum, &wrong, &Options::new(9)), Err(RunError::Input(_))));
}

#[test]
fn auto_keeps_sixteen_workers_busy_and_a_serial_method_says_that_it_does_not() {
    let options = Options::new(4000).seed(1);
    for name in ["f1", "f4", "f8", "f12", "f15"] {
        let batches = run(&scaled(&format!("cec2013:{name}"), 60), "auto", &options).batches;
        assert!(
            batches.speedup(16) >= 10.0 && batches.idle_workers(16).is_none(),
            "{name}: {}",
            batches.speedup(16)
        );
    }
    assert_eq!(minimize(pairs, cube(6), 16).unwrap().batches.speedup(5), 4.0);
    let serial = run(&FnProblem::new(cube(6), pairs), "mts-ls1", &options).batches;
    assert!(serial.idle_workers(16).unwrap().contains("mostly serial"));
}

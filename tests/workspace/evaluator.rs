//! The evaluator's rules, seen from a hand-made algorithm.

use std::time::Duration;

use lsgo_core::{
    Context, Evaluator, FnProblem, Note, Options, Outcome, Probes, Rng, RunError, Stop, StopReason,
};
use ndarray::array;

use crate::support::{Watched, cube, pairs, run};

type Body = fn(&mut Evaluator<'_>, &mut Rng) -> Result<(), Stop>;

/// Evaluates points whose values are `values`, in one batch.
fn feed(values: &[f64], options: &Options) -> Outcome {
    let problem = FnProblem::new(cube(1), |x| values[(x[0] * 1e4).round() as usize]);
    let points = ndarray::Array2::from_shape_fn((values.len(), 1), |(row, _)| row as f64 / 1e4);
    Evaluator::run(&problem, options, |run, _| run.evaluate_points(points.view(), &mut Vec::new()))
        .unwrap()
}

#[test]
fn milestones_hold_the_best_value_at_exactly_their_count() {
    let outcome = feed(&[9.0, 7.0, 8.0, 3.0, 4.0, 1.0], &Options::new(5).milestones([4, 3, 9, 3]));
    let seen: Vec<_> =
        outcome.milestones.iter().map(|at| (at.evaluations, at.best_value)).collect();
    assert_eq!((seen, outcome.best_value), (vec![(3, 7.0), (4, 3.0)], 3.0));
}

#[test]
fn the_history_is_thin_and_true() {
    let values: Vec<f64> = (1..=50_000).map(|call| 1.0 / f64::from(call)).collect();
    let history = feed(&values, &Options::new(50_000)).history;
    assert!((100..160).contains(&history.len()), "{}", history.len());
    assert!(history.iter().all(|at| at.best_value == 1.0 / at.evaluations as f64));
    assert_eq!(history.last().unwrap().evaluations, 50_000);
}

#[test]
fn nan_ranks_after_infinity() {
    let outcome = feed(&[f64::NAN, f64::INFINITY, f64::NAN], &Options::new(9));
    assert_eq!((outcome.best_value, outcome.best_point), (f64::INFINITY, vec![1e-4]));
    assert_eq!(outcome.notes, [Note::NanValues(2), Note::NoFiniteValue]);
}

#[test]
fn minus_infinity_ends_the_run() {
    let outcome = feed(&[1.0, f64::NEG_INFINITY, 0.0], &Options::new(9));
    assert_eq!((outcome.stop_reason, outcome.evaluations), (StopReason::Unbounded, 2));
}

#[test]
fn a_time_limit_that_has_passed_still_leaves_a_point() {
    let options = Options::new(1000).time_limit(Duration::ZERO);
    let outcome = run(&Watched::new(cube(3), pairs), "decc-dg", &options);
    assert_eq!((outcome.stop_reason, outcome.best_point), (StopReason::TimeLimit, vec![-5.0; 3]));
}

#[test]
fn bad_options_are_named_before_any_call() {
    let problem = Watched::new(cube(2), pairs);
    for (options, message) in [
        (Options::new(0), "the budget must be at least 1, not 0"),
        (Options::new(9).threads(0), "the number of threads or workers must be 1 to 1024, not 0"),
        (Options::new(9).target(f64::NAN), "the target must be a number, not NaN"),
        (Options::new(9).milestones([0]), "a milestone must be at least 1, not 0"),
        (Options::new(9).start([0.0]), "the starting point has 1 values, but 2 are needed"),
    ] {
        let error = Evaluator::run(&problem, &options, |run, _| run.evaluate(&[0.0; 2]).map(drop));
        assert_eq!(error.unwrap_err().to_string(), message);
    }
    assert_eq!(problem.take_values(), []);
}

#[test]
fn no_way_in_lets_a_point_out_of_the_box() {
    fn in_subspace(run: &mut Evaluator<'_>, context: [f64; 2], x: f64) -> Result<(), Stop> {
        let mut context = Context::new(context, f64::INFINITY);
        run.subspace(&[1], &mut context)?.evaluate(array![[0.0], [x]].view(), &mut Vec::new())
    }
    fn probe(run: &mut Evaluator<'_>, base: [f64; 2], change: (usize, f64)) -> Result<(), Stop> {
        let mut probes = Probes::new();
        probes.push([change]);
        run.evaluate_probes(&base, &probes, &mut Vec::new())
    }
    let cases: [(Body, &str); 8] = [
        (|run, _| run.evaluate(&[0.0, 5.5]).map(drop), "variable 1 at 5.5, outside [-5.0, 5.0]"),
        (|run, _| run.evaluate(&[f64::NAN, 0.0]).map(drop), "variable 0 at NaN"),
        (|run, _| run.evaluate(&[0.0]).map(drop), "has 1 values, but 2 are needed"),
        (|run, _| in_subspace(run, [0.0, 0.0], -6.0), "variable 1 at -6.0"),
        (|run, _| in_subspace(run, [7.0, 0.0], 0.0), "context vector has variable 0 at 7.0"),
        (|run, _| probe(run, [0.0, 0.0], (1, 8.0)), "variable 1 at 8.0"),
        (|run, _| probe(run, [9.0, 0.0], (1, 0.0)), "variable 0 at 9.0"),
        (|run, _| probe(run, [0.0, 0.0], (2, 0.0)), "a probe names variable 2"),
    ];
    for (body, message) in cases {
        let problem = Watched::new(cube(2), pairs);
        let result = Evaluator::run(&problem, &Options::new(9), |run, rng| {
            run.evaluate(&[1.0, 1.0])?;
            body(run, rng).or_else(|_| run.evaluate(&[0.0, 0.0]).map(drop))
        });
        let Err(RunError::Failed { cause, so_far, .. }) = result else { panic!("{message}") };
        assert!(cause.to_string().contains(message), "{cause}");
        assert_eq!((so_far.best_point, problem.take_values()), (vec![1.0, 1.0], vec![0.0]));
    }
}

#[test]
fn a_subspace_moves_its_context_to_strictly_better_rows() {
    let mut context = Context::new([3.0, 3.0, 0.0], 5.0);
    let problem = FnProblem::new(cube(3), pairs);
    let mut values = Vec::new();
    Evaluator::run(&problem, &Options::new(9), |run, _| {
        let mut space = run.subspace(&[2], &mut context)?;
        space.evaluate(array![[2.0]].view(), &mut values)?;
        assert_eq!(space.context().point()[2], 0.0);
        space.evaluate(array![[4.0], [1.0]].view(), &mut values)
    })
    .unwrap();
    assert_eq!((values, context), (vec![13.0, 4.0], Context::new([3.0, 3.0, 1.0], 4.0)));
}

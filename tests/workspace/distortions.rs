//! Distorted problems: what each distortion does, and that a seed still fixes a run.

use std::sync::Mutex;

use approx::assert_relative_eq;
use lsgo_bench::{Distorted, Distortion, Error, Instance};
use lsgo_core::{
    Bounds, ConstrainedProblem, Constraints, Evaluator, FnProblem, Interrupt, Options, Problem,
    Rng, SumOfTerms,
};
use ndarray::Array2;
use proptest::prelude::*;
use tempfile::TempDir;

use crate::support::{Watched, cube, fingerprint, pairs, run, seeded};

const EVERYTHING: &str = "uneven-box,input-digits=4,noise,additive-noise,float32,failures,nan";

fn distorted<P: Problem>(problem: P, distortion: &str) -> Distorted<Box<P>> {
    Distorted::new(Box::new(problem), distortion.parse().unwrap(), 1).unwrap()
}

fn instance(name: &str, distortion: &str) -> Instance {
    let clean = Instance::new(name.parse().unwrap()).with_dimension(40).with_draw(1);
    clean.with_distortion(distortion.parse().unwrap())
}

/// The values of many calls at one point, in a run with this `seed`.
fn repeats(problem: &dyn Problem, seed: u64) -> Vec<f64> {
    let points = Array2::zeros((20_000, problem.bounds().dimension()));
    let mut values = Vec::new();
    let options = Options::new(30_000).seed(seed);
    Evaluator::run(problem, &options, |evaluator, _| {
        evaluator.evaluate_points(points.view(), &mut values)
    })
    .unwrap();
    values
}

fn mean(numbers: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = numbers.len() as f64;
    numbers.sum::<f64>() / count
}

#[test]
fn the_steps_change_a_value_in_their_order() {
    for (distortion, x, expected) in [
        ("none", 0.1, 0.1),
        ("offset", 0.5, 1_000_000.5),
        ("square-root", 2.25, 1.5),
        ("logarithm", 1.0, 0.0),
        ("logarithm,digits=5", 0.0, -690.78),
        ("float32", 0.1, 0.100_000_001_490_116_12),
        ("digits", 1.23456789, 1.23457),
        ("digits=2,offset=100", 1.25678, 101.3),
        ("offset=100,digits=2", 1.25678, 100.0),
        ("offset=100,input-digits=2", 1.25678, 101.3),
        ("failures=1", 1.0, 1e30),
        ("failures=0,nan=0,noise=0", 1.0, 1.0),
    ] {
        let problem = distorted(FnProblem::new(cube(1), |x| x[0]), distortion);
        assert_eq!(problem.evaluate(&[x]).unwrap(), expected, "{distortion}");
    }
}

#[test]
fn repeats_get_fresh_draws_of_the_stated_size() {
    let constant = || FnProblem::new(cube(2), |_| 10.0);
    for (distortion, deviation) in [("noise=0.01", 0.1), ("additive-noise=0.01", 0.01)] {
        let problem = distorted(constant(), distortion);
        let outside_a_run = (0..20_000).map(|_| problem.evaluate(&[0.0; 2]).unwrap()).collect();
        for values in [repeats(&problem, 1), outside_a_run] {
            let scores: Vec<f64> = values.iter().map(|value| (value - 10.0) / deviation).collect();
            assert!(mean(scores.iter().copied()).abs() < 0.03);
            assert_relative_eq!(mean(scores.iter().map(|z| z * z)), 1.0, epsilon = 0.04);
            assert!(mean(scores.windows(2).map(|pair| pair[0] * pair[1])).abs() < 0.03);
        }
        let first = repeats(&problem, 1);
        assert_eq!(first, repeats(&problem, 1));
        assert!(!repeats(&problem, 2).contains(&first[100]));
    }
    // Algorithms see NaN as +∞.
    for (distortion, failed) in [("failures", 1e30), ("nan", f64::INFINITY)] {
        let values = repeats(&distorted(constant(), distortion), 1);
        let share = mean(values.iter().map(|&value| f64::from(value == failed)));
        assert_relative_eq!(share, 0.03, epsilon = 0.005);
    }
}

#[test]
fn nested_distortions_draw_independently() {
    let inner = distorted(FnProblem::new(cube(1), |_| 0.0), "additive-noise=1");
    let values =
        repeats(&Distorted::new(&inner, "additive-noise=1".parse().unwrap(), 2).unwrap(), 1);
    assert_relative_eq!(mean(values.iter().map(|value| value * value)), 2.0, epsilon = 0.1);
}

#[test]
fn threads_partial_evaluation_and_resuming_change_no_run() {
    let problem = instance("cec2013:f4", EVERYTHING).problem().unwrap();
    for algorithm in ["auto", "decc-dg", "miccc-5"] {
        let options = Options::new(8000).seed(3);
        let bits = |options: Options| {
            let mut outcome = run(&*problem, algorithm, &options);
            outcome.replayed = 0;
            fingerprint(outcome)
        };
        let plain = bits(options.clone());
        assert_eq!(bits(options.clone().threads(3)), plain, "{algorithm}");
        assert_eq!(bits(options.clone().full_evaluation(true)), plain, "{algorithm}");
        let folder = TempDir::new().unwrap();
        let path = folder.path().join("journal");
        let interrupt = Interrupt::new();
        let first_leg =
            options.journal(&*path).interrupt(&interrupt).on_progress(move |progress| {
                if progress.evaluations > 3000 {
                    interrupt.raise();
                }
            });
        assert!(run(&*problem, algorithm, &first_leg).evaluations < 8000);
        assert_eq!(bits(Options::new(8000).journal(&*path).threads(2)), plain, "{algorithm}");
    }
}

#[test]
fn only_the_touched_terms_are_recomputed() {
    let calls = Mutex::new(0);
    let mut sum = SumOfTerms::new(cube(50));
    for variable in 0..50 {
        let term = |x: &[f64]| {
            *calls.lock().unwrap() += 1;
            x[0] * x[0]
        };
        sum.add([variable], term).unwrap();
    }
    let mut probes = lsgo_core::Probes::default();
    (0..50).for_each(|variable| probes.push([(variable, 1.0)]));
    Evaluator::run(&distorted(sum, EVERYTHING), &Options::new(100), |evaluator, _| {
        evaluator.evaluate_probes(&[0.0; 50], &probes, &mut Vec::new())
    })
    .unwrap();
    // Each term at the base point, and in its own probe.
    assert_eq!(*calls.lock().unwrap(), 100);
}

#[test]
fn the_error_is_that_of_the_clean_function() {
    let clean = instance("cec2010:f9", "none").problem().unwrap();
    let rough = instance("cec2010:f9", "input-digits=2,noise=0.3,logarithm").problem().unwrap();
    let outcome = run(&*rough, "auto", &Options::new(2000).seed(1));
    assert_eq!(outcome.error, clean.evaluate(&outcome.best_point).ok());
    assert!(outcome.best_value < 50.0 && outcome.error > Some(50.0));
}

#[test]
fn rounded_points_stay_in_the_box() {
    let watched = Watched::new(Bounds::uniform(4, 0.1234, 0.1278).unwrap(), pairs);
    let problem = Distorted::new(&watched, "input-digits=2".parse().unwrap(), 0).unwrap();
    let outcome = run(&problem, "random", &Options::new(500).seed(1));
    assert_eq!(outcome.best_value, pairs(&[0.1278; 4]));
    assert_eq!(watched.take_values().len(), 500);
}

#[test]
fn constraints_pass_through() {
    let constraints = Constraints::new(1, 0).unwrap();
    let problem = ConstrainedProblem::new(cube(1), constraints, |x, limits| {
        limits[0] = 1.0 - x[0];
        Ok(x[0])
    });
    let problem = distorted(problem, "offset=10,input-digits=1");
    let outcome = run(&problem, "random", &Options::new(1).start([2.2]));
    assert_eq!((outcome.best_value, outcome.constraints), (12.0, vec![-1.0]));
}

#[test]
fn an_uneven_box_is_wider_by_a_factor_for_each_side() {
    let problem = distorted(FnProblem::new(cube(1000), pairs), "uneven-box=3");
    let bounds = problem.bounds();
    assert_eq!(bounds.center(), [0.0; 1000]);
    assert!(bounds.upper().iter().all(|upper| (5.0..15.0).contains(upper)));
    assert!(bounds.upper().iter().any(|&upper| upper < 5.5));
    assert_relative_eq!(mean(bounds.upper().iter().copied()), 10.0, epsilon = 0.3);
}

#[test]
fn a_distorted_instance_has_the_same_numbers_and_another_identity() {
    let official = Instance::new("cec2013:f1".parse().unwrap());
    let shifted = official.clone().with_distortion("offset=0".parse().unwrap());
    let point = Rng::new(1).points(1, &cube(1000)).row(0).to_vec();
    let value = |instance: &Instance| instance.problem().unwrap().evaluate(&point).unwrap();
    assert_eq!(value(&shifted), value(&official));
    assert_eq!(official.identity(), "cec2013:f1 instance 0");
    assert_eq!(shifted.identity(), "cec2013:f1 instance 0 with offset=0");
    assert!(!shifted.is_official());
    assert!(matches!(shifted.build(), Err(Error::Distorted(_))));
}

#[test]
fn bad_distortions_are_refused_with_their_cause() {
    for (text, cause) in [
        ("noize", "did you mean 'noise'"),
        ("", "unknown distortion"),
        ("noise=-1", "noise must be a deviation of at least 0, not '-1'"),
        ("noise=0,001", "decimal points"),
        ("offset=inf", "a finite number"),
        ("failures=3", "from 0 to 1"),
        ("digits=2.5", "whole number from 1 to 15"),
        ("uneven-box=0.5", "at least 1"),
        ("float32=1", "without a number"),
        (&["nan"; 9].join(","), "at most 8"),
    ] {
        let error = text.parse::<Distortion>().unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
    // Its minimum is −450.
    let error = instance("cec2008:f1", "logarithm").problem().err().unwrap().to_string();
    assert!(error.contains("offset") && error.contains("-450"), "{error}");
    assert!(instance("cec2008:f1", "offset=450,logarithm").problem().is_ok());
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_distortion_reads_back_from_its_name(
        text in "((noise|offset|digits|nan|float32|none)(=-?[0-9]{1,2}(\\.[0-9])?(e-?[0-9])?)?,?){1,2}"
    ) {
        if let Ok(distortion) = text.parse::<Distortion>() {
            prop_assert_eq!(distortion.to_string().parse(), Ok(distortion));
        }
    }
}

//! `auto` on objectives that are noisy, rounded, failing or transformed.

use std::sync::Mutex;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use lsgo_core::{Bounds, ConstrainedProblem, Constraints, FnProblem, Note, Options, Outcome, Rng};

use crate::searches::{ellipsoid, rosenbrock, rotated};
use crate::support::{cube, pairs, run};

/// Runs `auto` on a `view` of the points, which may draw random numbers.
fn seen_as(
    dimension: usize,
    options: Options,
    view: impl Fn(&[f64], &mut Rng) -> f64 + Sync,
) -> Outcome {
    let rng = Mutex::new(Rng::new(7));
    let problem = FnProblem::new(cube(dimension), |x| view(x, &mut rng.lock().unwrap()));
    run(&problem, "auto", &options.seed(1))
}

/// Four ill-conditioned groups of five variables, with unlike weights.
fn groups(x: &[f64]) -> f64 {
    x.chunks(5).zip([1e3, 10.0, 1.0, 0.1]).map(|(x, weight)| weight * ellipsoid(rotated(x))).sum()
}

fn assert_finds_the_groups(outcome: &Outcome, kind: &str) {
    let truth: Vec<Vec<usize>> = (0..4).map(|group| (5 * group..5 * group + 5).collect()).collect();
    assert_eq!(outcome.findings.partition.as_ref().unwrap().groups(), truth, "{kind}");
    let error = groups(&outcome.best_point);
    assert!(error < 1e-8, "{kind}: {error:e}");
}

#[test]
fn groups_survive_a_monotone_transform() {
    type Transform = fn(f64) -> f64;
    let transforms: [(&str, Transform); 5] = [
        ("square root", f64::sqrt),
        ("cube root", f64::cbrt),
        ("logarithm", |sum| (sum + 1e-20).ln()),
        ("decibels above a floor", |sum| 10.0 * (1.0 + sum).log10() - 30.0),
        ("square", |sum| sum * sum),
    ];
    for (kind, transform) in transforms {
        let options = Options::new(30_000).target(transform(1e-9));
        let outcome = seen_as(20, options, |x, _| transform(groups(x)));
        assert_finds_the_groups(&outcome, kind);
    }
}

#[test]
fn groups_survive_rounding_slight_noise_and_failures() {
    type View = fn(f64, &mut Rng) -> f64;
    let views: [(&str, View); 3] = [
        ("single precision", |value, _| f64::from(value as f32)),
        ("noise", |value, rng| value * rng.normal(1.0, 1e-6)),
        ("failures", |value, rng| if rng.chance(0.05) { 1e30 } else { value }),
    ];
    for (kind, view) in views {
        let outcome = seen_as(20, Options::new(40_000), |x, rng| view(groups(x), rng));
        assert_finds_the_groups(&outcome, kind);
    }
}

#[test]
fn failures_are_counted_and_never_the_result_whatever_their_code() {
    for code in [1e10, -999.0, f64::NAN] {
        let view = |x: &[f64], rng: &mut Rng| if rng.chance(0.1) { code } else { rosenbrock(x) };
        let outcome = seen_as(5, Options::new(20_000), view);
        assert!(outcome.best_value >= 0.0 && rosenbrock(&outcome.best_point) < 1e-10, "{code}");
        assert!((1800..2200).contains(&outcome.findings.failures), "{}", outcome.findings.failures);
    }
}

#[test]
fn rounded_inputs_are_recognized_and_rounded_values_are_not_taken_for_them() {
    type Rounding = fn(f64) -> f64;
    let roundings: [(&str, Rounding); 3] = [
        ("single precision", |x| f64::from(x as f32)),
        ("6 significant digits", |x| format!("{x:.5e}").parse().unwrap()),
        ("4 decimals", |x| format!("{x:.4}").parse().unwrap()),
    ];
    for (name, round) in roundings {
        let rounded = |x: &[f64]| x.iter().map(|&x| round(x)).collect::<Vec<_>>();
        let outcome = seen_as(10, Options::new(10_000), |x, _| rosenbrock(&rounded(x)));
        assert!(outcome.findings.remarks.concat().contains(name), "{:?}", outcome.findings.remarks);
        assert!(rosenbrock(&outcome.best_point) < 1e-3, "{name}: {}", outcome.best_value);

        let outcome = seen_as(10, Options::new(10_000), |x, _| round(rosenbrock(x)));
        assert_eq!(outcome.findings.remarks, [""; 0]);
        assert!(rosenbrock(&outcome.best_point) < 1e-3, "{name}: {}", outcome.best_value);
    }
}

#[test]
fn under_noise_the_estimate_is_the_true_value_and_not_the_luckiest() {
    for options in
        [Options::new(30_000), Options::new(u64::MAX).stop_when(|run| run.evaluations > 30_000)]
    {
        let outcome = seen_as(30, options, |x, rng| rng.normal(pairs(x), 0.1));
        let truth = pairs(&outcome.best_point);
        let estimate = outcome.estimate.unwrap();
        assert!(truth < 0.2, "{truth}");
        assert!((estimate.value - truth).abs() < 4.0 * estimate.standard_error, "{estimate:?}");
        assert!((0.05..0.2).contains(&outcome.findings.noise.unwrap()));
    }
}

#[test]
fn a_clean_objective_has_no_estimate_and_a_constant_one_is_told() {
    let outcome = seen_as(10, Options::new(5000), |x, _| 1.0 + pairs(x));
    assert_eq!((outcome.estimate, outcome.findings.noise), (None, None));
    assert_eq!((outcome.findings.failures, outcome.notes), (0, vec![]));
    assert_eq!(seen_as(10, Options::new(2000), |_, _| 7.0).notes, [Note::OneValue(7.0)]);
}

#[test]
fn a_start_in_a_corner_is_not_measured_again_and_again() {
    let problem = FnProblem::new(Bounds::uniform(3, 0.0, 5.0).unwrap(), pairs);
    let outcome = run(&problem, "auto", &Options::new(90).seed(1).start(vec![0.0; 3]));
    assert!(outcome.best_value < 1e-8, "{}", outcome.best_value);
}

#[test]
fn values_that_drift_upward_do_not_freeze_the_result() {
    let calls = AtomicU32::new(0);
    let drifting =
        |x: &[f64], _: &mut Rng| pairs(x) + 1e-3 * f64::from(calls.fetch_add(1, Relaxed));
    let error = pairs(&seen_as(6, Options::new(5000), drifting).best_point);
    assert!(error < 0.1, "{error}");
}

#[test]
fn with_open_bounds_it_finds_values_that_begin_far_from_zero() {
    let far = |x: &[f64]| if x[0] > 600.0 { pairs(&[x[0] - 1e3, x[1]]) } else { f64::NAN };
    let problem = FnProblem::new(Bounds::unbounded(2).unwrap(), far);
    assert!(run(&problem, "auto", &Options::new(3000).seed(1)).best_value < 1e-8);
}

#[test]
fn under_constraints_noise_is_told_and_so_is_the_luck_of_the_result() {
    let rng = Mutex::new(Rng::new(7));
    let problem = ConstrainedProblem::new(cube(4), Constraints::new(1, 0).unwrap(), |x, limits| {
        limits[0] = x[0];
        Ok(rng.lock().unwrap().normal(pairs(x), 0.1))
    });
    let findings = run(&problem, "auto", &Options::new(6000).seed(1)).findings;
    assert!((0.02..0.5).contains(&findings.noise.unwrap()), "{:?}", findings.noise);
    assert!(
        findings.remarks.len() == 1 && findings.remarks[0].contains("luckiest"),
        "{findings:?}"
    );
}

//! Bounds that are infinite or huge.

use lsgo_cc::catalog::{ALGORITHMS, GROUPINGS};
use lsgo_cc::{Algorithm, Auto, solve};
use lsgo_core::{
    Bounds, Configurable, ConstrainedProblem, Constraints, Evaluator, InputError, JournalSummary,
    Options, Rng, RunError, Stop,
};
use lsgo_grouping::find_groups;
use tempfile::TempDir;

use crate::support::{Watched, algorithms, pairs, run};

const INFINITY: f64 = f64::INFINITY;

const RANGES: [(f64, f64); 7] = [
    (-INFINITY, INFINITY),
    (0.0, INFINITY),
    (-INFINITY, 3.0),
    (-1e10, 1e10),
    (0.0, 1e20),
    (-1e308, 1e308),
    (f64::MIN, f64::MAX),
];

fn with_one_open_variable() -> Watched<fn(&[f64]) -> f64> {
    Watched::new(Bounds::new([0.0; 4], [2.0, 2.0, INFINITY, 2.0]).unwrap(), pairs)
}

#[track_caller]
fn assert_names_the_open_variable(error: &RunError) {
    let is_open = matches!(error, RunError::Input(InputError::OpenBounds { variable: 2, .. }));
    assert!(is_open && error.to_string().contains("use auto"), "{error}");
}

#[test]
fn the_center_of_an_open_range_is_nearest_to_zero() {
    let bounds = Bounds::new([-INFINITY, 2.0, -INFINITY, 2.0], [INFINITY, INFINITY, -3.0, 4.0]);
    assert_eq!(bounds.unwrap().center(), [0.0, 2.0, -3.0, 3.0]);
}

#[test]
fn auto_finds_the_minimum_in_any_range() {
    for (lower, upper) in RANGES {
        let problem = Watched::new(Bounds::uniform(6, lower, upper).unwrap(), pairs);
        let outcome = run(&problem, "auto", &Options::new(2000).seed(1).target(1e-10));
        assert!(outcome.best_value <= 1e-10, "{lower}, {upper}: {}", outcome.best_value);
    }
}

/// The point of x₀ + … + x₃ ≥ 8 that is nearest to 0 has all variables at 2.
#[test]
fn auto_meets_a_constraint_in_any_range() {
    for (lower, upper) in RANGES {
        let bounds = Bounds::uniform(4, lower, upper).unwrap();
        let problem = ConstrainedProblem::new(bounds, Constraints::new(1, 0).unwrap(), |x, out| {
            out[0] = 8.0 - x.iter().sum::<f64>();
            Ok(x.iter().map(|x| x * x).sum())
        });
        let outcome = run(&problem, "auto", &Options::new(4000).seed(1));
        assert_eq!(outcome.violation, 0.0, "{lower}, {upper}");
        assert!(outcome.best_value < 16.001, "{lower}, {upper}: {}", outcome.best_value);
    }
}

#[test]
fn an_objective_that_falls_for_ever_gets_only_finite_points() {
    let problem = Watched::new(Bounds::unbounded(2).unwrap(), |x: &[f64]| x[0] - x[1]);
    let outcome = run(&problem, "auto", &Options::new(3000).seed(1));
    assert!(outcome.best_value < -1e6, "{}", outcome.best_value);
    assert!(problem.take_values().iter().all(|value| value.is_finite()));
}

#[test]
fn an_infinite_start_is_refused() {
    let options = Options::new(10).start([1.0, 1.0, INFINITY, 1.0]);
    let error = solve(&with_one_open_variable(), &Auto::default(), &options).unwrap_err();
    assert!(matches!(error, RunError::Input(InputError::OutsideBounds { variable: 2, .. })));
}

#[test]
fn every_other_algorithm_and_grouping_refuses_before_the_first_call() {
    let problem = with_one_open_variable();
    let options = Options::new(1000).seed(1);
    for name in algorithms().filter(|&name| name != "auto") {
        let result = solve(&problem, &*ALGORITHMS.get(name).unwrap(), &options);
        assert_names_the_open_variable(&result.unwrap_err());
    }
    for entry in GROUPINGS.entries().iter().filter(|entry| entry.name() != "auto") {
        let result = find_groups(&problem, &*GROUPINGS.get(entry.name()).unwrap(), &options);
        assert_names_the_open_variable(&result.unwrap_err());
    }
    assert!(problem.take_values().is_empty());

    let outcome = find_groups(&problem, &*GROUPINGS.get("auto").unwrap(), &options).unwrap();
    assert_eq!(outcome.findings.partition.unwrap().groups(), [[0, 1], [2, 3]]);
}

#[test]
fn an_algorithm_of_ones_own_is_refused_by_default() {
    #[derive(Debug)]
    struct Own;
    impl Configurable for Own {}
    impl Algorithm for Own {
        fn run(&self, _: &mut Evaluator<'_>, _: &mut Rng) -> Result<(), Stop> {
            Ok(())
        }
    }
    let result = solve(&with_one_open_variable(), &Own, &Options::new(10));
    assert_names_the_open_variable(&result.unwrap_err());
}

#[test]
fn a_journal_keeps_open_bounds() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("journal");
    let options = Options::new(200).seed(1).journal(&path);
    let first = run(&with_one_open_variable(), "auto", &options);
    assert_eq!(JournalSummary::read(&path).unwrap().best_point, first.best_point);
    assert_eq!(run(&with_one_open_variable(), "auto", &options).replayed, 200);
}

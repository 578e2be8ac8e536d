//! Faults that users have reported of other optimizers and benchmark packages.

use lsgo_cc::catalog::ALGORITHMS;
use lsgo_cc::{minimize, solve};
use lsgo_core::{Bounds, FnProblem, InputError, Note, Options, Problem, Rng, RunError, StopReason};
use lsgo_grouping::{Differential, find_groups};

use crate::support::{
    Watched, algorithms, cube, fingerprint, functions_of_blocks, official, pairs, run, scaled,
};

#[test]
fn nan_is_never_the_best_value_while_there_is_another() {
    let problem = Watched::new(cube(4), |x: &[f64]| if x[0] < 0.0 { f64::NAN } else { pairs(x) });
    for algorithm in algorithms() {
        let outcome = run(&problem, algorithm, &Options::new(3000).seed(1));
        let count = problem.take_values().iter().filter(|value| value.is_nan()).count() as u64;
        assert!(outcome.best_value.is_finite(), "{algorithm}");
        let expected = Vec::from_iter((count > 0).then_some(Note::NanValues(count)));
        assert_eq!(outcome.notes, expected, "{algorithm}");
    }
}

#[test]
fn infinity_is_merely_very_bad() {
    let walled = |x: &[f64]| if x[0].abs() > 3.0 { f64::INFINITY } else { pairs(x) };
    for algorithm in ["decc-dg", "cbcc2-dg", "cbcc1-i", "sansde", "de"] {
        let outcome = run(&Watched::new(cube(4), walled), algorithm, &Options::new(40_000).seed(1));
        assert!(outcome.best_value < 1e-9, "{algorithm}: {}", outcome.best_value);
        assert!(outcome.findings.efforts.iter().all(|effort| effort.gain.is_finite()));
    }
}

#[test]
fn infinite_probes_are_no_evidence_of_interaction() {
    let problem =
        FnProblem::new(cube(4), |x| if x[3] > -1.0 { f64::INFINITY } else { x[0] * x[1] + x[2] });
    let outcome = find_groups(&problem, &Differential::default(), &Options::new(99)).unwrap();
    let partition = outcome.findings.partition.unwrap();
    assert_eq!(partition.groups(), [[0, 1]]);
    assert_eq!((partition.separable(), partition.undecided()), (&[2][..], &[3][..]));
}

#[test]
fn nothing_but_nan_spends_the_budget_once_and_names_the_cause() {
    let problem = Watched::new(cube(4), |_: &[f64]| f64::NAN);
    for algorithm in algorithms() {
        let outcome = run(&problem, algorithm, &Options::new(3000).seed(1));
        assert_eq!(
            (problem.take_values().len(), outcome.best_point.len()),
            (3000, 4),
            "{algorithm}"
        );
        assert!(
            outcome.notes.ends_with(&[Note::NanValues(3000), Note::NoFiniteValue]),
            "{algorithm}"
        );
    }
    assert!(Note::NanValues(3).to_string().starts_with("the objective returned NaN in 3"));
}

#[test]
fn a_fixed_variable_keeps_its_value_and_costs_nothing() {
    let bounds = Bounds::new([-5.0, 0.1, -5.0, -5.0, 0.3], [5.0, 0.1, 5.0, 5.0, 0.3]).unwrap();
    let problem = Watched::new(bounds, pairs);
    for algorithm in algorithms() {
        let outcome = run(&problem, algorithm, &Options::new(3000).seed(1));
        assert_eq!([outcome.best_point[1], outcome.best_point[4]], [0.1, 0.3], "{algorithm}");
        let mut searched = outcome.findings.efforts.iter().flat_map(|effort| &effort.variables);
        assert!(searched.all(|variable| [0, 2, 3].contains(variable)), "{algorithm}");
    }
    assert_eq!(
        run(&problem, "decc-dg", &Options::new(99)).findings.grouping_evaluations,
        2 * (3 + 2)
    );
}

#[test]
fn all_variables_fixed_takes_one_evaluation() {
    let problem = Watched::new(Bounds::uniform(3, 1.0, 1.0).unwrap(), pairs);
    for algorithm in algorithms() {
        let outcome = run(&problem, algorithm, &Options::new(99));
        assert_eq!(
            (outcome.evaluations, outcome.best_value, outcome.stop_reason),
            (1, 0.0, StopReason::Finished)
        );
    }
}

#[test]
fn bad_bounds_are_named_by_index() {
    for (lower, upper, cause) in [
        (2.0, 1.0, "are reversed"),
        (f64::INFINITY, f64::INFINITY, "must be finite"),
        (f64::NAN, 1.0, "must be finite"),
        (f64::NEG_INFINITY, f64::NEG_INFINITY, "must be finite"),
    ] {
        let message = Bounds::new([0.0, 0.0, lower], [1.0, 1.0, upper]).unwrap_err().to_string();
        assert!(
            message.starts_with("the bounds of variable 2 ") && message.contains(cause),
            "{message}"
        );
    }
    assert_eq!(Bounds::uniform(usize::MAX, 0.0, 1.0), Err(InputError::Dimension(usize::MAX)));
    assert_eq!(Bounds::new([], []), Err(InputError::Dimension(0)));
}

#[test]
fn the_widest_and_the_narrowest_boxes_yield_no_stray_point() {
    let (lower, upper) = ([-8e307, 1e308, 0.0, 1.0], [8e307, f64::MAX, 5e-324, 1.0 + f64::EPSILON]);
    let problem =
        Watched::new(Bounds::new(lower, upper).unwrap(), |x: &[f64]| -x[0].abs() - x[1] / 4.0);
    for algorithm in algorithms() {
        assert_eq!(
            run(&problem, algorithm, &Options::new(5000).seed(1)).evaluations,
            5000,
            "{algorithm}"
        );
    }
}

#[test]
fn a_start_outside_the_box_is_refused_and_one_on_its_face_is_used() {
    let problem = Watched::new(Bounds::uniform(3, 1.0, 9.0).unwrap(), pairs);
    for entry in ALGORITHMS.entries() {
        let from =
            |start| solve(&problem, &*entry.build().unwrap(), &Options::new(900).start(start));
        let refusal = from([1.0, 0.5, 1.0]).unwrap_err();
        assert!(matches!(refusal, RunError::Input(InputError::OutsideBounds { variable: 1, .. })));
        assert_eq!(problem.take_values(), []);
        assert_eq!(from([1.0; 3]).unwrap().best_point, [1.0; 3]);
        assert_eq!(problem.take_values()[0], 0.0);
    }
}

#[test]
fn a_thousand_variables_that_pull_outward_stay_in_the_box() {
    let problem = Watched::new(Bounds::uniform(1000, 2.0, 3.0).unwrap(), |x: &[f64]| {
        x.iter().sum::<f64>().powi(2)
    });
    for algorithm in algorithms() {
        assert_eq!(
            run(&problem, algorithm, &Options::new(5000).seed(1)).evaluations,
            5000,
            "{algorithm}"
        );
    }
}

#[test]
fn the_budget_is_one_hard_cap_over_all_stages() {
    let problem = Watched::new(cube(6), pairs);
    for budget in 1..400 {
        run(&problem, "cbcc2-dg", &Options::new(budget));
        assert_eq!(problem.take_values().len() as u64, budget);
    }
}

#[test]
fn the_recorded_seed_repeats_an_unseeded_run_and_no_other_does() {
    let first = minimize(pairs, cube(6), 25).unwrap();
    let problem = FnProblem::new(cube(6), pairs);
    let with_seed = |seed| {
        run(&problem, lsgo_cc::catalog::DEFAULT_ALGORITHM, &Options::new(25).seed(seed).threads(2))
    };
    assert_ne!(with_seed(first.seed + 1).best_point, first.best_point);
    assert_eq!(fingerprint(with_seed(first.seed)), fingerprint(first));
}

#[test]
fn memory_does_not_grow_with_the_budget() {
    let problem = scaled("cec2013:f4", 30);
    for algorithm in ["cbcc2-dg", "sansde", "random"] {
        let peak = |budget| {
            allocation_counter::measure(|| {
                drop(run(&problem, algorithm, &Options::new(budget).seed(1)))
            })
            .bytes_max
        };
        let (short, long) = (peak(10_000), peak(1_000_000));
        assert!(long < short + 16_000, "{algorithm}: {short} bytes, and then {long}");
    }
}

#[test]
fn overlapping_functions_have_905_variables_and_check_the_length() {
    for name in ["cec2013:f13", "cec2013:f14"] {
        let error = official(name).evaluate(&[0.0; 1000]).unwrap_err();
        assert_eq!(error.to_string(), "the point has 1000 values, but 905 are needed");
        assert!(official(name).evaluate(&[0.0; 904]).is_err());
    }
}

#[test]
fn conflicting_groups_have_no_known_optimum() {
    let f14 = official("cec2013:f14");
    assert_eq!((f14.optimum(), f14.minimum()), (None, None));
    assert_eq!(run(&f14, "random", &Options::new(9)).error, None);
}

#[test]
fn no_value_falls_below_the_stated_minimum() {
    let mut rng = Rng::new(1);
    for id in functions_of_blocks() {
        let function = scaled(&id.to_string(), 100);
        let (Some(optimum), Some(minimum)) = (function.optimum(), function.minimum()) else {
            continue;
        };
        for exponent in -17..2 {
            let point: Vec<f64> =
                optimum.iter().map(|&x| rng.normal(x, 10f64.powi(exponent))).collect();
            assert!(function.evaluate(&point).unwrap() >= minimum, "{id} at 1e{exponent}");
        }
    }
}

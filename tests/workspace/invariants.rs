//! What every algorithm promises: see `docs/architecture.md`.

use std::io;
use std::sync::atomic::{AtomicU64, Ordering};

use lsgo_cc::catalog::{ALGORITHMS, GROUPINGS, OPTIMIZERS, SCHEDULERS};
use lsgo_cc::{Algorithm, Cooperative, solve};
use lsgo_core::{
    Accounting, Bounds, Failure, FnProblem, InputError, Interrupt, ObjectiveError, Options,
    Problem, RunError, StopReason,
};

use crate::support::{Watched, algorithms, cube, fingerprint, pairs, run, scaled};

/// Checks the budget, the box, the NaN policy and the seed on small problems, in runs of up to
/// `longest` evaluations.
fn check_invariants(name: &str, algorithm: &dyn Algorithm, longest: u64) -> Result<(), InputError> {
    let with_holes = |x: &[f64]| match x[x.len() - 1] {
        last if last > 4.0 => f64::NAN,
        last if last < -4.0 && last > -4.9 => f64::INFINITY,
        _ => pairs(x),
    };
    for dimension in [1, 2, 7, 60] {
        let problem = Watched::new(cube(dimension), with_holes);
        for budget in [1, 2, 49, 151, longest] {
            let case = format!("{name} with {dimension} variables and {budget} evaluations");
            let options = Options::new(budget).seed(budget);
            let outcome = match solve(&problem, algorithm, &options) {
                Err(RunError::Input(error)) => return Err(error),
                result => result.unwrap_or_else(|error| panic!("{case}: {error}")),
            };
            let values = problem.take_values();
            let counts = [values.len() as u64, outcome.evaluations, outcome.objective_calls];
            assert_eq!((counts, outcome.stop_reason), ([budget; 3], StopReason::Budget), "{case}");
            let lowest = values.iter().copied().fold(f64::NAN, f64::min);
            let reported = [outcome.best_value, with_holes(&outcome.best_point)];
            assert_eq!(format!("{reported:?}"), format!("{:?}", [lowest; 2]), "{case}");
            let again = solve(&problem, algorithm, &options).unwrap();
            assert_eq!(fingerprint(again), fingerprint(outcome), "{case}");
            assert_eq!(format!("{:?}", problem.take_values()), format!("{values:?}"), "{case}");
        }
    }
    Ok(())
}

#[test]
fn every_algorithm_keeps_the_invariants() {
    for entry in ALGORITHMS.entries() {
        check_invariants(entry.name(), &*entry.build().unwrap(), 6000).unwrap();
    }
}

#[test]
fn every_combination_keeps_the_invariants_or_is_refused_with_a_reason() {
    let (mut accepted, mut refused) = (0, 0);
    for grouping in GROUPINGS.entries() {
        for (turn, scheduler) in SCHEDULERS.entries().iter().enumerate() {
            for (index, optimizer) in OPTIMIZERS.entries().iter().enumerate() {
                // Each pair of a grouping and an optimizer has long runs with one scheduler.
                let longest = if index % SCHEDULERS.entries().len() == turn { 6000 } else { 400 };
                let name = [grouping.name(), scheduler.name(), optimizer.name()].join("+");
                let parts = (grouping.build(), scheduler.build(), optimizer.build());
                let algorithm =
                    Cooperative::new(parts.0.unwrap(), parts.1.unwrap(), parts.2.unwrap());
                match check_invariants(&name, &algorithm.with_phase(3).unwrap(), longest) {
                    Ok(()) => accepted += 1,
                    Err(InputError::Incompatible { .. }) => refused += 1,
                    Err(error) => panic!("{name}: {error}"),
                }
            }
        }
    }
    assert!(accepted > 2 * refused, "{accepted} accepted, {refused} refused");
}

#[test]
fn published_accounting_keeps_the_budget_and_reports_every_call() {
    let problem = Watched::new(cube(7), pairs);
    for algorithm in algorithms() {
        for budget in [1, 2345] {
            let options = Options::new(budget).seed(1).accounting(Accounting::Published);
            let outcome = run(&problem, algorithm, &options);
            let calls = problem.take_values().len() as u64;
            assert_eq!(
                (outcome.evaluations, outcome.objective_calls),
                (budget, calls),
                "{algorithm}"
            );
        }
    }
}

#[test]
fn decc_is_charged_its_trials_alone_under_published_accounting() {
    let options = Options::new(10 * 4 * 50).seed(1).accounting(Accounting::Published);
    let outcome = run(&Watched::new(cube(8), pairs), "decc-i", &options);
    // The first population, 40 phases of two populations each, and the ends of nine cycles.
    assert_eq!(outcome.objective_calls, 50 + 40 * 100 + 9 * 50);
    assert!(outcome.findings.efforts.iter().all(|effort| effort.phases == 10));
}

#[test]
fn neither_threads_nor_hidden_terms_change_a_run() {
    for name in ["cec2013:f6", "cec2013:f13"] {
        let problem = scaled(name, 120);
        for algorithm in algorithms() {
            let options = Options::new(20_000).seed(7).milestones([777, 12_345]);
            let expected = fingerprint(run(&problem, algorithm, &options));
            for (threads, full) in [(1, true), (2, false), (3, true)] {
                let options = options.clone().threads(threads).full_evaluation(full);
                assert_eq!(
                    fingerprint(run(&problem, algorithm, &options)),
                    expected,
                    "{algorithm}"
                );
            }
        }
    }
}

#[test]
fn an_interrupt_only_cuts_the_sequence_short() {
    for algorithm in algorithms() {
        let (interrupt, calls) = (Interrupt::new(), AtomicU64::new(0));
        let problem = Watched::new(cube(6), |x: &[f64]| {
            if calls.fetch_add(1, Ordering::Relaxed) + 1 == 777 {
                interrupt.raise();
            }
            pairs(x)
        });
        let outcome = run(&problem, algorithm, &Options::new(2000).seed(1).interrupt(&interrupt));
        assert_eq!(
            (outcome.stop_reason, outcome.evaluations),
            (StopReason::Interrupted, 777),
            "{algorithm}"
        );
        let cut = problem.take_values();
        run(&problem, algorithm, &Options::new(2000).seed(1));
        assert_eq!(cut, problem.take_values()[..777], "{algorithm}");
    }
}

#[test]
fn a_target_ends_the_run_at_the_same_call_on_any_number_of_threads() {
    let problem = Watched::new(cube(4), pairs);
    for algorithm in algorithms() {
        let options = Options::new(100_000).seed(1).target(2.0);
        let outcome = run(&problem, algorithm, &options);
        let first = problem.take_values().iter().position(|&value| value <= 2.0);
        assert_eq!(outcome.stop_reason, StopReason::Target, "{algorithm}");
        assert_eq!(first, Some(outcome.evaluations as usize - 1), "{algorithm}");
        let threaded = run(&problem, algorithm, &options.threads(2));
        assert_eq!(fingerprint(threaded), fingerprint(outcome), "{algorithm}");
        problem.take_values();
    }
}

/// Fails with the user's own error type near the minimum.
struct Fragile<P>(P);

impl<P: Problem> Problem for Fragile<P> {
    fn bounds(&self) -> &Bounds {
        self.0.bounds()
    }

    fn evaluate(&self, point: &[f64]) -> Result<f64, ObjectiveError> {
        match self.0.evaluate(point)? {
            value if value < 0.5 => Err(ObjectiveError::new(io::Error::other("the mesh broke"))),
            value => Ok(value),
        }
    }

    fn structure(&self) -> Option<&lsgo_core::Partition> {
        self.0.structure()
    }
}

#[test]
fn a_failure_returns_the_objectives_error_with_the_best_point() {
    let problem = Fragile(Watched::new(cube(3), pairs));
    for algorithm in ALGORITHMS.entries() {
        let fail = |threads| {
            let options = Options::new(100_000).seed(3).threads(threads);
            match solve(&problem, &*algorithm.build().unwrap(), &options) {
                Err(RunError::Failed {
                    cause: Failure::Objective { call, error, .. },
                    so_far,
                    ..
                }) => (call, error, so_far),
                other => panic!("{algorithm:?}: {other:?}"),
            }
        };
        problem.0.take_values();
        let (call, error, so_far) = fail(1);
        let values = problem.0.take_values();
        assert_eq!(
            error.get_ref().downcast_ref::<io::Error>().unwrap().to_string(),
            "the mesh broke"
        );
        assert_eq!(call, values.len() as u64, "{algorithm:?}");
        let lowest = values[..values.len() - 1].iter().copied().fold(f64::INFINITY, f64::min);
        assert_eq!([so_far.best_value, pairs(&so_far.best_point)], [lowest; 2], "{algorithm:?}");
        assert_eq!(fingerprint(*fail(2).2), fingerprint(*so_far), "{algorithm:?}");
    }
}

#[test]
fn a_panic_in_the_objective_keeps_the_work_too() {
    let problem =
        FnProblem::new(cube(3), |x| if pairs(x) < 0.5 { panic!("too close") } else { pairs(x) });
    let result = solve(&problem, &*ALGORITHMS.get("de").unwrap(), &Options::new(100_000).seed(3));
    let Err(RunError::Failed { cause, so_far, .. }) = result else { panic!("{result:?}") };
    assert!(cause.to_string().ends_with("it panicked: too close"), "{cause}");
    assert_eq!(pairs(&so_far.best_point), so_far.best_value);
}

#[test]
fn hot_loops_do_not_allocate() {
    let problem = scaled("cec2013:f4", 100);
    for algorithm in [
        "decc-i", "cbcc2-dg", "sansde", "de", "random", "jade", "pso", "cpso-s", "cc-20x5", "fepcc",
    ] {
        let allocations = |budget| {
            let measure = || drop(run(&problem, algorithm, &Options::new(budget).seed(1)));
            allocation_counter::measure(measure).count_total
        };
        let (short, long) = (allocations(30_000), allocations(130_000));
        // The history may grow once or twice.
        assert!(long <= short + 2, "{algorithm}: {short}, and then {long}");
    }
}

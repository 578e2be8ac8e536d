//! What a run needs is known before its first evaluation.

use lsgo_cc::catalog::{ALGORITHMS, Composition, OPTIMIZERS};
use lsgo_cc::{Algorithm, memory_need, solve};
use lsgo_core::{
    ConstrainedProblem, Constraints, FnProblem, InputError, Options, Problem, RunError,
};

use crate::support::{Watched, cube, pairs};

/// The methods that hold only some dozens of points, and declare the least of that or nothing.
const UNDECLARED: [&str; 5] = ["auto", "lbfgs", "coordinate", "axis-scan", "mts-ls1"];

/// The need over the most bytes that the run really holds.
fn foreseen_share(problem: &dyn Problem, algorithm: &dyn Algorithm, budget: u64) -> f64 {
    let options = Options::new(budget).seed(1);
    let need = memory_need(problem, algorithm, &options).unwrap();
    let run = || drop(solve(problem, algorithm, &options).unwrap());
    need as f64 / allocation_counter::measure(run).bytes_max as f64
}

fn composed(grouping: &str, optimizer: &str) -> Box<dyn Algorithm> {
    let composition = Composition::default().grouping(grouping).unwrap();
    composition.optimizer(optimizer).unwrap().build().unwrap().1
}

fn refusal(problem: &dyn Problem, algorithm: &dyn Algorithm) -> InputError {
    match solve(problem, algorithm, &Options::new(1_000_000_000).seed(1)) {
        Err(RunError::Input(error)) => error,
        other => panic!("{}: {:?}", algorithm.name(), other.map(|outcome| outcome.stop_reason)),
    }
}

#[test]
fn no_need_is_above_what_the_run_takes() {
    let problem = Watched::new(cube(200), pairs);
    let mut too_high = Vec::new();
    for entry in ALGORITHMS.entries() {
        for budget in [1, 60, 250, 3000] {
            let share = foreseen_share(&problem, &*entry.build().unwrap(), budget);
            too_high.extend((share > 1.0).then_some((entry.name(), budget, share)));
        }
    }
    assert_eq!(too_high, []);
}

#[test]
fn the_need_is_most_of_what_the_run_takes() {
    let problem = FnProblem::new(cube(400), pairs);
    let mut algorithms = Vec::new();
    for name in OPTIMIZERS.entries().iter().map(|entry| entry.name()) {
        // The matrix library has buffers of its own, which outweigh small matrices.
        if !UNDECLARED.contains(&name) && name != "cma-es" {
            algorithms.push(composed("fixed:size=200", &format!("{name}:population=100")));
        }
    }
    for name in [
        "decc-d",
        "decc-dg",
        "decc-g:phase=1",
        "mlcc:size=10",
        "ccde",
        "ccpso2:size=10",
        "cicc:population=500",
        "ccga-2",
        "fepcc",
        "cpso-h",
        "cc-50x2",
        "shade-ils",
        "jade",
        "cma-es",
        "lm-ma-es",
        "ma-sw-chains",
    ] {
        algorithms.push(ALGORITHMS.get(name).unwrap());
    }
    let shares = algorithms.iter().map(|algorithm| {
        let name = algorithm.name();
        let budget = if name.contains("cma-es") { 12_000 } else { 60_000 };
        (name, foreseen_share(&problem, &**algorithm, budget))
    });
    let far_off: Vec<_> = shares.filter(|(_, share)| !(0.75..=1.0).contains(share)).collect();
    assert_eq!(far_off, []);
}

#[test]
fn a_population_over_the_limit_is_refused_before_any_call() {
    let problem = Watched::new(cube(100), pairs);
    let mut algorithms = vec![composed("dg", "sansde:population=1e9")];
    for entry in ALGORITHMS.entries() {
        algorithms.extend(ALGORITHMS.get(&format!("{}:population=1e9", entry.name())));
    }
    algorithms.push(ALGORITHMS.get("ccvil:extra-members=1e9").unwrap());
    assert!(algorithms.len() > 40);
    for algorithm in algorithms {
        let error = refusal(&problem, &*algorithm);
        assert!(matches!(error, InputError::PopulationTooLarge { .. }), "{error}");
        assert_eq!(problem.take_values(), []);
    }
}

#[test]
fn a_covariance_matrix_over_the_limit_is_refused_before_any_call() {
    let problem = Watched::new(cube(8000), pairs);
    let error = refusal(&problem, &*composed("fixed:groups=2", "cma-es"));
    assert!(error.to_string().contains("at most 3000 variables"), "{error}");
    assert_eq!(problem.take_values(), []);
}

/// Each needs most of a terabyte or more.
#[cfg(target_os = "linux")]
#[test]
fn a_run_that_no_machine_holds_is_refused_before_any_call() {
    let never = |_: &[f64]| -> f64 { unreachable!() };
    let large = FnProblem::new(cube(1_000_000), never);
    let islands = ALGORITHMS.get(&format!("cicc:islands={}", ["100"; 1000].join("/"))).unwrap();
    let constraints = Constraints::new(1_000_000, 0).unwrap();
    let constrained = ConstrainedProblem::new(cube(2), constraints, |x, _| Ok(never(x)));
    for error in [
        refusal(&large, &*islands),
        refusal(&large, &*ALGORITHMS.get("fepcc:population=1e6").unwrap()),
        refusal(&constrained, &*ALGORITHMS.get("de:population=1e6").unwrap()),
    ] {
        assert!(
            matches!(error, InputError::Memory { needed, limit, .. } if needed > limit),
            "{error}"
        );
    }
}

#[test]
fn groups_that_the_run_may_never_reach_do_not_count() {
    let problem = FnProblem::new(cube(100_000), pairs);
    let algorithm = ALGORITHMS.get("fepcc:population=1e6").unwrap();
    let need = |options: Options| memory_need(&problem, &*algorithm, &options).unwrap();
    assert!(need(Options::new(1_000_000)) < 200_000_000);
    assert!(need(Options::new(u64::MAX).target(0.0)) < 200_000_000);
    assert!(need(Options::new(u64::MAX)) > 100_000 * 32_000_000);
}

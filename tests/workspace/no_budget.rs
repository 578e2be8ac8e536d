//! Runs that only a time limit, a target, a callback or an interrupt ends.

use std::time::Duration;

use lsgo_cc::{AskTell, Auto, solve};
use lsgo_core::{
    ConstrainedProblem, Constraints, FnProblem, Interrupt, JournalSummary, Options, StopReason,
};
use tempfile::TempDir;

use crate::support::{Watched, algorithms, cube, pairs, run};

fn stopped_after(evaluations: u64) -> Options {
    Options::without_budget().seed(1).stop_when(move |progress| progress.evaluations >= evaluations)
}

#[test]
fn a_run_that_nothing_could_end_is_refused() {
    let problem = Watched::new(cube(4), pairs);
    let error = solve(&problem, &Auto::default(), &Options::without_budget()).unwrap_err();
    assert!(error.to_string().contains("needs a time limit, a target"), "{error}");
    assert!(problem.take_values().is_empty());
}

#[test]
fn each_stop_rule_is_enough() {
    let interrupt = Interrupt::new();
    interrupt.raise();
    let endless = || Options::without_budget().seed(1);
    for (options, reason) in [
        (endless().target(1e-6), StopReason::Target),
        (endless().time_limit(Duration::from_millis(1)), StopReason::TimeLimit),
        (endless().interrupt(&interrupt), StopReason::Interrupted),
        (stopped_after(10), StopReason::Callback),
    ] {
        assert_eq!(run(&FnProblem::new(cube(4), pairs), "auto", &options).stop_reason, reason);
    }
    assert!(AskTell::new(cube(4), Auto::default(), endless()).unwrap().ask().is_some());
}

#[test]
fn every_algorithm_works_until_it_is_stopped() {
    for algorithm in algorithms() {
        let outcome = run(&Watched::new(cube(4), pairs), algorithm, &stopped_after(1000));
        let reason = outcome.stop_reason;
        assert!(matches!(reason, StopReason::Callback | StopReason::Finished), "{algorithm}");
    }
}

#[test]
fn a_swarm_loses_its_inertia_as_with_the_usual_budget() {
    let problem = FnProblem::new(cube(2), pairs);
    let planned = run(&problem, "pso", &Options::new(6000).seed(1).milestones([5000]));
    let unplanned = run(&problem, "pso", &stopped_after(5000).milestones([5000]));
    assert_eq!(unplanned.milestones, planned.milestones);
}

/// An equality is met only after several updates of its multiplier, so rounds must end.
#[test]
fn the_rounds_under_constraints_end() {
    let problem = ConstrainedProblem::new(cube(4), Constraints::new(0, 1).unwrap(), |x, out| {
        out[0] = x.iter().sum::<f64>() - 8.0;
        Ok(x.iter().map(|x| x * x).sum())
    });
    let outcome = run(&problem, "auto", &stopped_after(3000));
    assert_eq!(outcome.violation, 0.0);
    assert!((outcome.best_value - 16.0).abs() < 1e-4, "{}", outcome.best_value);
    assert!(outcome.findings.turns.is_sorted_by_key(|turn| turn.start));
}

#[test]
fn a_journal_may_lose_its_budget_but_not_get_one_back() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("journal");
    let problem = FnProblem::new(cube(4), pairs);
    run(&problem, "auto", &Options::new(100).seed(1).journal(&path));
    let first = run(&problem, "auto", &stopped_after(300).journal(&path));
    assert_eq!(first.replayed, 100);
    assert_eq!(JournalSummary::read(&path).unwrap().budget, Options::NO_BUDGET);
    let second = run(&problem, "auto", &stopped_after(600).journal(&path));
    assert_eq!(second.replayed, first.evaluations);

    let error = solve(&problem, &Auto::default(), &Options::new(9000).journal(&path)).unwrap_err();
    assert!(error.to_string().contains("has a budget of inf"), "{error}");
}

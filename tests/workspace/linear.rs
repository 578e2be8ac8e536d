//! Linear constraints, which the run computes itself.

use lsgo_bench::Distorted;
use lsgo_core::{
    ConstrainedProblem, Constraints, Evaluator, FnProblem, LinearConstraint, Note, Options,
    Outcome, Problem, RunError,
};
use tempfile::TempDir;

use crate::support::{cube, fingerprint, pairs, run, scaled};

const OPEN: f64 = f64::INFINITY;

fn at(
    point: &[f64],
    problem: &dyn Problem,
    linear: impl IntoIterator<Item = LinearConstraint>,
) -> Result<Outcome, RunError> {
    let options = Options::new(1).linear(linear);
    Evaluator::run(problem, &options, |evaluator, _| evaluator.evaluate(point).map(drop))
}

#[test]
fn each_finite_side_is_a_value_after_the_problems_own_of_its_kind() {
    let problem = ConstrainedProblem::new(cube(2), Constraints::new(1, 1).unwrap(), |_, own| {
        own.copy_from_slice(&[-100.0, 0.0]);
        Ok(0.0)
    });
    let linear = [
        LinearConstraint::new([(1, 1.0)], 2.5, 2.5),
        LinearConstraint::new([(1, 2.0), (0, 1.0), (1, 1.0)], 4.0, 8.0),
        LinearConstraint::new([(0, 1.0)], -OPEN, OPEN),
        LinearConstraint::new([(0, 1.0)], -1.0, OPEN),
    ];
    let outcome = at(&[1.0, 2.0], &problem, linear).unwrap();
    assert_eq!(outcome.constraints, [-100.0, -3.0, -1.0, -2.0, 0.0, -0.5]);
    assert_eq!(outcome.violation, 0.5);
}

#[test]
fn they_are_on_the_proposed_point_even_if_the_objective_sees_a_rounded_one() {
    let clean = FnProblem::new(cube(1), |x| x[0]);
    let rounded = Distorted::new(&clean, "input-digits=1".parse().unwrap(), 0).unwrap();
    let outcome = at(&[1.25], &rounded, [LinearConstraint::new([(0, 1.0)], -OPEN, 1.0)]).unwrap();
    assert_eq!((outcome.best_value, outcome.violation), (1.0, 0.25));
}

#[test]
fn one_that_makes_no_sense_is_refused_by_its_number() {
    for (variable, coefficient, lower) in
        [(2, 1.0, 0.0), (0, f64::NAN, 0.0), (0, 1.0, 2.0), (0, 1.0, f64::NAN)]
    {
        let good = LinearConstraint::new([(0, 1.0)], 0.0, 1.0);
        let bad = LinearConstraint::new([(variable, coefficient)], lower, 1.0);
        let error = at(&[0.0; 2], &FnProblem::new(cube(2), pairs), [good, bad]).unwrap_err();
        assert!(error.to_string().contains("linear constraint 1"), "{error}");
    }
}

#[test]
fn keep_feasible_protects_the_objective_on_threads_on_islands_and_on_resuming() {
    let problem = FnProblem::new(cube(4), |x| {
        assert!(x[0] + x[1] - 1.0 <= 0.0, "called at {x:?}");
        pairs(x)
    });
    let guard = LinearConstraint::new([(0, 1.0), (1, 1.0)], -OPEN, 1.0).keep_feasible(true);
    let options = Options::new(4000).seed(1).linear([guard]);
    for algorithm in ["auto", "de", "decc-dg", "cicc:islands=1/2"] {
        let unbroken = run(&problem, algorithm, &options);
        assert_eq!((unbroken.violation, &unbroken.notes[..]), (0.0, &[][..]), "{algorithm}");

        let folder = TempDir::new().unwrap();
        let options = options.clone().threads(3).journal(folder.path().join("journal"));
        run(&problem, algorithm, &options.clone().stop_when(|progress| progress.evaluations > 30));
        let mut resumed = run(&problem, algorithm, &options);
        assert!(std::mem::take(&mut resumed.replayed) > 30);
        assert_eq!(fingerprint(resumed), fingerprint(unbroken), "{algorithm}");
    }
}

#[test]
fn guards_that_contradict_each_other_get_a_note() {
    let guards = [(1.0, OPEN), (-OPEN, 0.0)]
        .map(|(lower, upper)| LinearConstraint::new([(0, 1.0)], lower, upper).keep_feasible(true));
    let problem = FnProblem::new(cube(2), |_| unreachable!());
    let outcome = run(&problem, "de", &Options::new(200).linear(guards));
    assert!(outcome.notes.contains(&Note::AlwaysBarred), "{:?}", outcome.notes);
}

#[test]
fn a_problem_with_terms_gets_them_too() {
    let problem = scaled("cec2013:f1", 10);
    let options =
        Options::new(2000).seed(1).linear([LinearConstraint::new([(3, 1.0)], 99.0, OPEN)]);
    let outcome = run(&problem, "auto", &options);
    assert!(outcome.best_point[3] >= 99.0);
    assert_eq!(outcome.best_value, problem.evaluate(&outcome.best_point).unwrap());
}

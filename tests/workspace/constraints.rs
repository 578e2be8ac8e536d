//! The augmented Lagrangian, on problems with known solutions.

use approx::assert_relative_eq;
use lsgo_core::{Bounds, ConstrainedProblem, Constraints, Note, Options, Outcome, StopReason};

use crate::support::{algorithms, cube, fingerprint, run};

fn solved(
    (bounds, inequalities, equalities): (Bounds, usize, usize),
    algorithm: &str,
    options: impl Into<Options>,
    objective: impl Fn(&[f64], &mut [f64]) -> f64 + Sync,
) -> Outcome {
    let constraints = Constraints::new(inequalities, equalities).unwrap();
    let problem = ConstrainedProblem::new(bounds.clone(), constraints, |x, values| {
        assert!(bounds.contains(x));
        Ok(objective(x, values))
    });
    let outcome = run(&problem, algorithm, &options.into().seed(1));
    let mut values = vec![0.0; constraints.count()];
    assert_eq!(objective(&outcome.best_point, &mut values), outcome.best_value);
    assert_eq!(values, outcome.constraints);
    let holds = values[..inequalities].iter().all(|&g| g <= 0.0)
        && values[inequalities..].iter().all(|h| h.abs() <= 1e-6);
    assert_eq!(holds, outcome.violation == 0.0);
    outcome
}

#[track_caller]
fn assert_optimal(outcome: Outcome, minimum: f64, tolerance: f64) {
    assert_eq!(outcome.violation, 0.0);
    assert_relative_eq!(outcome.best_value, minimum, max_relative = tolerance);
}

fn squares(x: &[f64]) -> f64 {
    x.iter().map(|x| x * x).sum()
}

#[test]
fn five_hundred_variables_are_projected_onto_a_plane_within_a_ball() {
    // From (2, …, 2, 3): the plane fixes the last at 0.6, and the ball has room for a length of 0.8.
    let outcome = solved((cube(500), 1, 1), "auto", 150_000, |x, c| {
        c.copy_from_slice(&[squares(x) - 1.0, x[499] - 0.6]);
        x[..499].iter().map(|x| (x - 2.0).powi(2)).sum::<f64>() + (x[499] - 3.0).powi(2)
    });
    assert_optimal(outcome, (2.0 * 499_f64.sqrt() - 0.8).powi(2) + 2.4 * 2.4, 1e-6);
}

#[test]
fn a_hundred_inequalities_all_end_on_their_feasible_side() {
    let outcome = solved((cube(200), 100, 0), "auto", 60_000, |x, c| {
        c.iter_mut().zip(x.chunks(2)).for_each(|(c, pair)| *c = 2.0 - pair[0] - pair[1]);
        squares(x)
    });
    assert_optimal(outcome, 200.0, 1e-6);
}

#[test]
fn problem_71_of_hock_and_schittkowski_is_solved_in_any_units() {
    for (algorithm, unit, tolerance) in
        [("auto", 1.0, 1e-6), ("auto", 1e9, 1e-6), ("cma-es", 1.0, 1e-6), ("sansde", 1.0, 1e-2)]
    {
        let outcome =
            solved((Bounds::uniform(4, 1.0, 5.0).unwrap(), 1, 1), algorithm, 50_000, |x, c| {
                c.copy_from_slice(&[(25.0 - x.iter().product::<f64>()) / unit, squares(x) - 40.0]);
                unit * (x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2])
            });
        assert_optimal(outcome, 17.014_017_3 * unit, tolerance);
    }
}

#[test]
fn the_thin_crescent_of_g06_is_followed_to_its_tip() {
    let outcome =
        solved((Bounds::new([13.0, 0.0], [100.0; 2]).unwrap(), 2, 0), "auto", 10_000, |x, c| {
            c[0] = 100.0 - squares(&[x[0] - 5.0, x[1] - 5.0]);
            c[1] = squares(&[x[0] - 6.0, x[1] - 5.0]) - 82.81;
            (x[0] - 10.0).powi(3) + (x[1] - 20.0).powi(3)
        });
    assert_optimal(outcome, -6_961.813_875_58, 1e-6);
}

#[test]
fn without_a_feasible_point_it_says_so_and_gives_the_least_violation() {
    let outcome = solved((cube(3), 2, 0), "auto", Options::new(5000).target(1e9), |x, c| {
        c.copy_from_slice(&[x[0] + 1.0, 1.0 - x[0]]);
        squares(&x[1..]) + x[0]
    });
    assert_eq!(
        (outcome.stop_reason, &outcome.notes[..]),
        (StopReason::Budget, &[Note::NoFeasiblePoint(outcome.violation)][..])
    );
    assert_relative_eq!(outcome.violation, 1.0, max_relative = 1e-6);
}

#[test]
fn a_constraint_that_is_nan_does_not_hold() {
    let problem = ConstrainedProblem::new(cube(2), Constraints::new(1, 0).unwrap(), |x, c| {
        c[0] = (x[0] - 1.0).sqrt() - 1.0;
        Ok(squares(x))
    });
    assert_optimal(run(&problem, "auto", &Options::new(5000).seed(1)), 1.0, 1e-3);
}

#[test]
fn every_algorithm_keeps_its_promises_under_constraints() {
    for algorithm in algorithms().filter(|name| !name.ends_with("-i")) {
        for budget in [1, 17, 40, 3000] {
            let with = |threads| {
                solved((cube(6), 1, 0), algorithm, Options::new(budget).threads(threads), |x, c| {
                    c[0] = 1.0 - x[0] - x[1];
                    squares(x)
                })
            };
            let outcome = with(1);
            assert_eq!(outcome.objective_calls, budget, "{algorithm}");
            assert!(budget < 40 || outcome.violation == 0.0, "{algorithm}");
            assert_eq!(fingerprint(outcome), fingerprint(with(3)), "{algorithm}");
        }
    }
}

#[test]
fn a_constraint_that_spans_forty_orders_of_magnitude_is_met_exactly() {
    let outcome =
        solved((Bounds::uniform(5, -100.0, 100.0).unwrap(), 1, 0), "auto", 10_000, |x, c| {
            c[0] = x.iter().map(|x| x.exp()).sum::<f64>() - 5.0;
            1.0 - x.iter().sum::<f64>()
        });
    assert_optimal(outcome, 1.0, 1e-6);
}

//! Residuals, terms, gradients and constraints, against closed forms and counts of evaluations.

use std::f64::consts::TAU;
use std::sync::Mutex;

use lsgo_cc::{Auto, solve};
use lsgo_core::{
    Bounds, ConstrainedProblem, Constraints, FnProblem, Form, LinearConstraint, Note, Options,
    Outcome, Problem, Rng, StopReason, VectorProblem,
};

fn run(problem: &dyn Problem, options: Options) -> Outcome {
    solve(problem, &Auto::default(), &options.seed(1)).unwrap()
}

fn vector(bounds: Bounds, form: Form, write: impl Fn(&[f64], &mut [f64]) + Sync) -> impl Problem {
    VectorProblem::new(bounds, form, move |x, numbers| {
        write(x, numbers);
        Ok(())
    })
}

/// Residuals of so many unbounded variables, from a start of zeros.
fn fit(n: usize, rows: usize, budget: u64, write: impl Fn(&[f64], &mut [f64]) + Sync) -> Outcome {
    let problem = vector(Bounds::unbounded(n).unwrap(), Form::Residuals(rows), write);
    run(&problem, Options::new(budget).start(vec![0.0; n]))
}

fn shuffled(n: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..n).collect();
    Rng::new(7).shuffle(&mut order);
    order
}

/// A heat balance along a rod whose nodes are the variables in this `order`.
fn rod(order: &[usize], x: &[f64], residuals: &mut [f64]) {
    let at = |node: usize| order.get(node).map_or(0.0, |&j| x[j]);
    for (node, residual) in residuals.iter_mut().enumerate().take(order.len()) {
        *residual =
            3.0 * at(node) + at(node).powi(3) - at(node.wrapping_sub(1)) - at(node + 1) - 1.0;
    }
}

#[test]
fn ten_thousand_shuffled_variables_are_fitted_in_two_hundred_evaluations() {
    let order = shuffled(10_000);
    let outcome = fit(10_000, 10_000, 200, |x, residuals| rod(&order, x, residuals));
    assert!(outcome.best_value < 1e-20, "{outcome:.1e}", outcome = outcome.best_value);
    assert_eq!(outcome.stop_reason, StopReason::Finished);
    let pattern = outcome.findings.pattern.unwrap();
    for (node, found) in pattern.objective.iter().enumerate() {
        let mut neighbors = order[node.saturating_sub(1)..(node + 2).min(10_000)].to_vec();
        neighbors.sort_unstable();
        assert_eq!(*found, neighbors);
    }
    assert!(pattern.colors <= 5);
}

#[test]
fn a_dependence_that_shows_only_later_is_found() {
    let order = shuffled(600);
    // Each residual has a second variable, once its first has passed 1.
    let outcome = fit(600, 600, 400, |x, residuals| {
        for (row, residual) in residuals.iter_mut().enumerate() {
            let (own, other) = (x[order[row]], x[order[(row + 7) % 600]]);
            *residual = own - 6.0 + (own - 1.0).max(0.0) * other;
        }
    });
    assert!(outcome.best_value < 1e-18, "{:e}", outcome.best_value);
    assert!(outcome.findings.pattern.unwrap().objective.iter().all(|row| row.len() == 2));
}

#[test]
fn dense_rows_and_shared_variables_are_fitted_too() {
    let order = shuffled(300);
    let with_sum = |power: i32, budget| {
        fit(301, 301, budget, |x, residuals| {
            rod(&order, x, residuals);
            residuals[..300].iter_mut().for_each(|residual| *residual += x[300]);
            residuals[300] =
                x[..300].iter().map(|x| (x + 1.0).powi(power)).sum::<f64>() / 300.0 - 2.5;
        })
    };
    // A linear row is measured once.
    assert!(with_sum(1, 600).best_value < 1e-18);
    assert!(with_sum(2, 4000).best_value < 1e-18);
}

#[test]
fn noise_rounding_and_failures_leave_the_fit_right() {
    let order = shuffled(500);
    let rng = Mutex::new(Rng::new(2));
    type Spoil = fn(&mut [f64], &mut Rng);
    let cases: [(Spoil, f64); 3] = [
        (|all, rng| all.iter_mut().for_each(|r| *r = rng.normal(*r, 1e-6)), 1e-8),
        (|all, _| all.iter_mut().for_each(|r| *r = (*r * 1e5).round() / 1e5), 1e-7),
        (|all, rng| all[0] += if rng.chance(0.03) { f64::NAN } else { 0.0 }, 1e-18),
    ];
    for (spoil, tolerance) in cases {
        let outcome = fit(500, 500, 450, |x, residuals| {
            rod(&order, x, residuals);
            spoil(residuals, &mut rng.lock().unwrap());
        });
        let mut residuals = vec![0.0; 500];
        rod(&order, &outcome.best_point, &mut residuals);
        let cost = Form::Residuals(500).value(&residuals);
        assert!(cost < tolerance, "{cost:e} for {tolerance:e}");
    }
}

#[test]
fn a_fit_leaves_a_local_minimum_and_keeps_to_its_bounds() {
    // Freudenstein and Roth's function has a minimum of 24.49 near its usual start.
    let write = |x: &[f64], residuals: &mut [f64]| {
        residuals[0] = x[0] - 13.0 + ((5.0 - x[1]) * x[1] - 2.0) * x[1];
        residuals[1] = x[0] - 29.0 + ((1.0 + x[1]) * x[1] - 14.0) * x[1];
    };
    let within = |upper: f64| {
        let problem =
            vector(Bounds::new([-20.0; 2], [upper, 20.0]).unwrap(), Form::Residuals(2), write);
        run(&problem, Options::new(2000).start([0.5, -2.0]))
    };
    assert!(within(20.0).best_value < 1e-20);
    assert_eq!(within(4.0).best_point[0], 4.0);
}

#[test]
fn terms_of_a_chain_take_fewer_evaluations_than_one_gradient() {
    let order = shuffled(2000);
    let problem =
        vector(Bounds::uniform(2000, -5.0, 5.0).unwrap(), Form::Terms(2000), |x, terms| {
            rod(&order, x, terms);
            terms.iter_mut().for_each(|term| *term = term.powi(2).ln_1p());
        });
    let outcome = run(&problem, Options::new(1000).start(vec![0.0; 2000]).target(1e-10));
    assert_eq!(outcome.stop_reason, StopReason::Target, "{:e}", outcome.best_value);
}

#[test]
fn independent_groups_leave_their_basins_side_by_side() {
    // 200 pairs of Rastrigin's function, each turned by an angle of its own.
    let problem = vector(Bounds::uniform(400, -5.0, 5.0).unwrap(), Form::Terms(200), |x, terms| {
        for (pair, term) in terms.iter_mut().enumerate() {
            let (sine, cosine) = (pair as f64).sin_cos();
            let (u, v) = (x[pair] - 1.3, x[399 - pair] + 0.7);
            let rastrigin = |z: f64| z * z + 10.0 * (1.0 - (TAU * z).cos());
            *term = -rastrigin(cosine * u - sine * v) - rastrigin(sine * u + cosine * v);
        }
    });
    let outcome = run(&problem, Options::new(8000).maximize(true).target(-1e-6));
    assert_eq!(outcome.stop_reason, StopReason::Target, "{:e}", outcome.best_value);
    assert_eq!(outcome.findings.partition.unwrap().groups().len(), 200);
}

#[test]
fn a_chain_leaves_its_basins_color_by_color() {
    let problem = vector(Bounds::uniform(200, -5.0, 5.0).unwrap(), Form::Terms(200), |x, terms| {
        let offset = |j: usize| x[j % 200] - 3.0 * ((j % 200) as f64).sin();
        for (j, term) in terms.iter_mut().enumerate() {
            let z = offset(j);
            *term = z * z + 10.0 * (1.0 - (TAU * z).cos()) + 0.2 * (z - offset(j + 1)).powi(2);
        }
    });
    let outcome = run(&problem, Options::new(10_000).target(1e-8));
    assert_eq!(outcome.stop_reason, StopReason::Target, "{:e}", outcome.best_value);
}

/// A bowl with curvatures from 1 to 1000 around 1, whose first derivative is multiplied by a `factor`.
fn bowl_with_gradient(n: usize, upper: f64, factor: f64) -> impl Problem {
    vector(Bounds::uniform(n, -5.0, upper).unwrap(), Form::Gradient, move |x, numbers| {
        numbers[0] = 0.0;
        for (j, x) in x.iter().enumerate() {
            let scale = 1e3f64.powf(1.0 - j as f64 / n as f64);
            numbers[0] += scale * (x - 1.0).powi(2);
            numbers[1 + j] = 2.0 * scale * (x - 1.0);
        }
        numbers[1] *= factor;
    })
}

#[test]
fn a_gradient_is_used_and_a_wrong_one_is_told() {
    let is_warned =
        |outcome: &Outcome| outcome.notes.iter().any(|note| matches!(note, Note::WrongGradient(_)));
    let right = run(&bowl_with_gradient(5000, 5.0, 1.0), Options::new(600));
    assert!(right.best_value < 1e-8 && !is_warned(&right), "{:e}", right.best_value);
    let cut = run(&bowl_with_gradient(100, 0.5, 1.0), Options::new(100));
    assert!(cut.best_point == [0.5; 100] && !is_warned(&cut));
    assert!(is_warned(&run(&bowl_with_gradient(500, 5.0, 0.5), Options::new(100))));
    let wrong = run(&bowl_with_gradient(10, 5.0, -1.0), Options::new(2000));
    assert!(wrong.best_value < 1e-8 && is_warned(&wrong), "{:e}", wrong.best_value);
}

#[test]
fn a_gradient_makes_sparse_constraints_cheap() {
    // The nearest point to (2, 2, …) with each pair of neighbors in the unit circle.
    let problem = VectorProblem::new(
        Bounds::uniform(1000, -3.0, 3.0).unwrap(),
        Form::Gradient,
        |x, numbers| {
            numbers[0] = x.iter().map(|x| (x - 2.0).powi(2)).sum();
            for j in 0..1000 {
                numbers[1 + j] = 2.0 * (x[j] - 2.0);
                numbers[1001 + j] = x[j].powi(2) + x[(j + 1) % 1000].powi(2) - 1.0;
            }
            Ok(())
        },
    );
    let minimum = 1000.0 * (2.0 - 0.5f64.sqrt()).powi(2);
    let problem = problem.with_constraints(Constraints::new(1000, 0).unwrap());
    let outcome = run(&problem, Options::new(400).target(minimum + 1e-5));
    assert_eq!(outcome.stop_reason, StopReason::Target, "{}", outcome.best_value - minimum);
}

#[test]
fn a_fit_meets_its_constraints() {
    // The nearest point to (1, 2, …, 20) on the unit sphere.
    let problem =
        VectorProblem::new(Bounds::unbounded(20).unwrap(), Form::Residuals(20), |x, numbers| {
            (0..20).for_each(|j| numbers[j] = x[j] - (j + 1) as f64);
            numbers[20] = x.iter().map(|x| x * x).sum::<f64>() - 1.0;
            Ok(())
        });
    let outcome =
        run(&problem.with_constraints(Constraints::new(0, 1).unwrap()), Options::new(500));
    let minimum = (2870f64.sqrt() - 1.0).powi(2) / 2.0;
    assert!(outcome.violation == 0.0 && (outcome.best_value - minimum).abs() < 1e-4);
}

#[test]
fn linear_constraints_hold_from_the_first_call_and_protect_the_objective() {
    // The largest product of the gaps between ten points of [0, 1] is that of equal gaps.
    let problem = FnProblem::new(Bounds::uniform(10, 0.0, 1.0).unwrap(), |x| {
        assert!(x.windows(2).all(|pair| pair[1] - pair[0] >= 1e-3));
        -x.windows(2).map(|pair| (pair[1] - pair[0]).ln()).sum::<f64>()
    });
    let gap = |j: usize| {
        LinearConstraint::new([(j, -1.0), (j + 1, 1.0)], 1e-3, f64::INFINITY).keep_feasible(true)
    };
    let options = |budget| Options::new(budget).linear((0..9).map(gap));
    assert_eq!(run(&problem, options(1)).violation, 0.0);
    approx::assert_relative_eq!(
        run(&problem, options(1500)).best_value,
        9.0 * 9f64.ln(),
        max_relative = 1e-9
    );
}

#[test]
fn an_objective_without_values_outside_a_constraint_is_followed_along_it() {
    let problem = ConstrainedProblem::new(
        Bounds::uniform(20, -2.0, 2.0).unwrap(),
        Constraints::new(1, 0).unwrap(),
        |x, constraints| {
            constraints[0] = x.iter().map(|x| x * x).sum::<f64>() - 1.0;
            Ok(if constraints[0] > 0.0 {
                f64::NAN
            } else {
                (1..).zip(x).map(|(j, x)| f64::from(j) * x).sum()
            })
        },
    );
    let outcome = run(&problem, Options::new(1000).start(vec![1.5; 20]));
    assert!((outcome.best_value + 2870f64.sqrt()).abs() < 1e-3, "{}", outcome.best_value);
}

#[test]
fn one_constraint_on_the_largest_of_many_values_is_met_at_its_corner() {
    // The nearest point to (2, 3, …) whose largest coordinate is 1.
    let problem = ConstrainedProblem::new(
        Bounds::uniform(20, -50.0, 50.0).unwrap(),
        Constraints::new(1, 0).unwrap(),
        |x, constraints| {
            constraints[0] = x.iter().copied().fold(f64::NEG_INFINITY, f64::max) - 1.0;
            Ok((2..).zip(x).map(|(j, x)| (x - f64::from(j)).powi(2)).sum())
        },
    );
    let outcome = run(&problem, Options::new(3000).start(vec![0.0; 20]));
    assert_eq!(outcome.violation, 0.0);
    approx::assert_relative_eq!(outcome.best_value, 2870.0, max_relative = 1e-4);
}

#[test]
fn contradictory_constraints_are_named() {
    let problem = ConstrainedProblem::new(
        Bounds::uniform(3, -5.0, 5.0).unwrap(),
        Constraints::new(3, 0).unwrap(),
        |x, constraints| {
            constraints.copy_from_slice(&[x[2] - 4.0, x[0] * x[0] + x[1] * x[1] - 1.0, 2.0 - x[0]]);
            Ok(x[1] + x[2])
        },
    );
    let outcome = run(&problem, Options::new(3000));
    assert!(matches!(outcome.notes[..], [Note::NoFeasiblePoint(_)]), "{:?}", outcome.notes);
    assert!(outcome.findings.remarks.iter().any(|remark| remark.contains("contradict")));
}

#[test]
fn threads_change_nothing() {
    let order = shuffled(200);
    let problem = vector(Bounds::uniform(200, -5.0, 5.0).unwrap(), Form::Terms(200), |x, terms| {
        rod(&order, x, terms);
        terms.iter_mut().for_each(|term| *term = term.abs());
    });
    let [one, three] =
        [1, 3].map(|threads| run(&problem, Options::new(3000).threads(threads)).best_point);
    assert_eq!(one, three);
}

/// Small problems with every kind of bound, answer and budget, whose numbers may be anything.
#[test]
fn no_answer_however_odd_breaks_a_run() {
    const ODD: [f64; 7] = [f64::NAN, f64::INFINITY, f64::MAX, -1e300, 1e-320, 0.0, 1e30];
    const RANGES: [(f64, f64); 7] = [
        (-1.0, 1.0),
        (2.0, 2.0),
        (1e-9, 1e3),
        (0.0, f64::INFINITY),
        (-1e308, 1e308),
        (1.0, 1.0 + 1e-15),
        (0.0, 1e-300),
    ];
    for seed in 0..400 {
        let mut rng = Rng::new(seed);
        let n = [1, 2, 5, 120][rng.below(if seed % 10 == 0 { 4 } else { 3 })];
        let (lower, upper): (Vec<_>, Vec<_>) =
            (0..n).map(|_| RANGES[rng.below(RANGES.len())]).unzip();
        let bounds = Bounds::new(lower, upper).unwrap();
        let form =
            [Form::Value, Form::Residuals(n + 1), Form::Terms(n), Form::Gradient][rng.below(4)];
        let constraints = Constraints::new(rng.below(3), rng.below(2)).unwrap();
        let odd_share = [0.0, 0.0, 0.02, 0.5, 1.0][rng.below(5)];
        let scale = [1.0, 1.0, 1e-200, 1e200][rng.below(4)];
        let problem = VectorProblem::new(bounds.clone(), form, |x, numbers| {
            assert!(bounds.contains(x));
            let mut rng =
                Rng::new(x.iter().fold(seed, |hash, x| hash.rotate_left(7) ^ x.to_bits()));
            for (row, number) in numbers.iter_mut().enumerate() {
                let smooth = (x[row % n] - 0.3).powi(1 + row as i32 % 3) + x[row / 2 % n].sin();
                *number =
                    if rng.chance(odd_share) { ODD[rng.below(ODD.len())] } else { scale * smooth };
            }
            Ok(())
        });
        let linear =
            LinearConstraint::new([(0, 1.0), (n - 1, -2.0)], -1.0, [-1.0, 0.5][rng.below(2)]);
        let linear = rng.chance(0.3).then(|| linear.keep_feasible(rng.chance(0.5)));
        let budget = [1, 2, 20, 700][rng.below(4)];
        let options = Options::new(budget).seed(seed).linear(linear);
        let outcome = solve(&problem.with_constraints(constraints), &Auto::default(), &options);
        assert!(
            outcome.unwrap_or_else(|error| panic!("seed {seed}: {error}")).evaluations <= budget
        );
    }
}

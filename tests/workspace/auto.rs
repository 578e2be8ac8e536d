//! The default algorithm finds out what each kind of problem needs.

use std::sync::Mutex;

use lsgo_cc::catalog::GROUPINGS;
use lsgo_core::{Bounds, FnProblem, Options, Problem};
use lsgo_grouping::{Accuracy, find_groups};

use crate::searches::{ellipsoid, lowest, rastrigin, rosenbrock, rotated, shifted};
use crate::support::{cube, official, pairs, run, scaled};

type Objective = fn(&[f64]) -> f64;

fn squares(z: Vec<f64>) -> f64 {
    z.iter().map(|z| z * z).sum()
}

#[test]
fn it_solves_many_kinds_of_problem_in_a_thousand_evaluations_per_variable() {
    let cases: [(&str, f64, Objective); 9] = [
        ("separable and multimodal", 1e-8, |x| rastrigin(shifted(x))),
        ("ill-conditioned", 1e-8, |x| ellipsoid(rotated(x))),
        ("a chain", 1e-8, rosenbrock),
        ("rotated and multimodal", 40.0, |x| rastrigin(rotated(x))),
        ("kinks", 1e-3, |x| rotated(x).iter().fold(0.0, |most, z| z.abs().max(most))),
        ("plateaus", 0.5, |x| rotated(x).iter().map(|z| z.round().powi(2)).sum()),
        ("a large offset", 1e9 + 1e-3, |x| 1e9 + ellipsoid(rotated(x))),
        ("near a bound", 1e-12, |x| pairs(&x.iter().map(|x| x - 3.999).collect::<Vec<_>>())),
        ("single precision", 1e-6, |x| f64::from((1.0 + squares(rotated(x))) as f32) - 1.0),
    ];
    for (kind, enough, objective) in cases {
        let value = lowest("auto", 60, 60_000, objective);
        assert!(value < enough, "{kind}: {value:e}");
    }
}

#[test]
fn it_solves_problems_of_one_two_and_ten_variables() {
    for dimension in [1, 2, 10] {
        let budget = 5000 * dimension as u64;
        let objectives: [Objective; 2] = [|x| rastrigin(rotated(x)), |x| ellipsoid(rotated(x))];
        let values = objectives.map(|objective| lowest("auto", dimension, budget, objective));
        assert!(values[0] < 1e-8 && values[1] < 1e-12, "{dimension}: {values:?}");
    }
}

#[test]
fn from_a_start_it_only_descends_at_first() {
    let problem = FnProblem::new(cube(200), |x| ellipsoid(rotated(x)));
    let outcome = run(&problem, "auto", &Options::new(6000).seed(1).start(vec![0.0; 200]));
    assert!(outcome.findings.turns.iter().all(|turn| ["noise", "lbfgs"].contains(&turn.method)));
    assert_eq!(outcome.findings.partition, None);
}

#[test]
fn ten_evaluations_per_variable_solve_a_bowl() {
    let problem = FnProblem::new(cube(200), |x| squares(rotated(x)));
    let outcome = run(&problem, "auto", &Options::new(2000).seed(1));
    assert!(outcome.best_value < 1e-8, "{}", outcome.best_value);
}

#[test]
fn the_budget_changes_no_point_and_only_ends_the_run() {
    let points = |budget: u64| {
        let points = Mutex::new(Vec::new());
        let problem = FnProblem::new(cube(12), |x| {
            points.lock().unwrap().push(x.to_vec());
            rastrigin(rotated(x))
        });
        let options = Options::new(budget).seed(1).stop_when(|run| run.evaluations >= 8000);
        run(&problem, "auto", &options);
        points.into_inner().unwrap()
    };
    let unlimited = points(u64::MAX);
    for budget in [100, 1000, 8000] {
        assert!(points(budget) == unlimited[..budget as usize], "{budget}");
    }
}

#[test]
fn rotated_rastrigin_is_solved_whatever_the_box_and_the_units() {
    let sides: Vec<f64> = (0..20).map(|j| 5.0 + 5.0 * f64::from(j) / 19.0).collect();
    let uneven = Bounds::new(sides.iter().map(|side| -side).collect::<Vec<_>>(), sides.clone());
    for units in [vec![1.0; 20], sides.iter().map(|side| side / 5.0).collect()] {
        let problem = FnProblem::new(uneven.clone().unwrap(), |x| {
            rastrigin(rotated(&x.iter().zip(&units).map(|(x, unit)| x / unit).collect::<Vec<_>>()))
        });
        let outcome = run(&problem, "auto", &Options::new(100_000).seed(1).target(1e-8));
        assert!(outcome.best_value <= 1e-8, "{}", outcome.best_value);
    }
}

#[test]
fn a_light_group_shows_once_the_heavy_one_is_solved() {
    let problem = FnProblem::new(cube(20), |x| {
        1e20 * squares(rotated(&x[..10])).powi(2) + ellipsoid(rotated(&x[10..])) * 1e-6
    });
    let groups = |method| {
        let options = Options::new(u64::MAX).seed(1);
        let outcome = find_groups(&problem, &*GROUPINGS.get(method).unwrap(), &options).unwrap();
        outcome.findings.partition.unwrap().groups().to_vec()
    };
    assert_eq!(groups("auto"), [Vec::from_iter(0..10), Vec::from_iter(10..20)]);
    assert_eq!(groups("dg2"), [Vec::from_iter(0..10)]);
}

#[test]
fn its_grouping_is_perfect_where_the_published_ones_stop_at_four_fifths() {
    let problem = official("cec2013:f8");
    let misplaced = |seed| {
        let options = Options::new(u64::MAX).seed(seed);
        let outcome = find_groups(&problem, &*GROUPINGS.get("auto").unwrap(), &options).unwrap();
        let partition = outcome.findings.partition.unwrap();
        Accuracy::new(&partition, problem.structure().unwrap()).unwrap().misplaced
    };
    // One seed in twenty misplaces a variable.
    assert!((1..=5).map(misplaced).sum::<usize>() <= 1);
}

#[test]
fn a_kind_of_restart_that_pays_on_one_group_is_tried_on_the_others() {
    // Twenty plateaus, of which each needs a wide search of its own.
    let outcome =
        run(&scaled("cec2010:f16", 1000), "auto", &Options::new(3_000_000).seed(1).target(1e-8));
    assert!(outcome.evaluations < 2_000_000, "{}", outcome.evaluations);
}

#[test]
fn it_accounts_for_every_evaluation() {
    let outcome = run(&scaled("cec2013:f9", 200), "auto", &Options::new(100_000).seed(1));
    let work: u64 = outcome.findings.activities.iter().map(|activity| activity.evaluations).sum();
    // The opening takes 16 points.
    assert_eq!(16 + outcome.findings.grouping_evaluations + work, 100_000);
    let ends = outcome.findings.turns.iter().map(|turn| turn.start + turn.evaluations);
    let starts = outcome.findings.turns.iter().map(|turn| turn.start);
    assert!([16].into_iter().chain(ends).eq(starts.chain([100_000])));
}

#[test]
fn it_descends_from_the_users_point_even_if_others_are_lower() {
    // A narrow well in a hill. The start is in the well, but above the plain around the hill.
    let well = |x: &[f64]| match squares(shifted(x)) {
        distance if distance < 0.01 => 1e3 * distance - 5.0,
        distance if distance < 20.0 => 100.0,
        _ => 0.0,
    };
    let start: Vec<_> = shifted(&[0.0; 8]).iter().map(|offset| 0.03 - offset).collect();
    let options = Options::new(500).seed(1).start(start);
    assert!(run(&FnProblem::new(cube(8), well), "auto", &options).best_value < -4.999);
}

#[test]
fn only_free_variables_count_toward_what_it_can_afford() {
    let upper: Vec<_> = (0..1000).map(|j| if j < 20 { 5.0 } else { -5.0 }).collect();
    let problem = FnProblem::new(Bounds::new(vec![-5.0; 1000], upper).unwrap(), pairs);
    let outcome = run(&problem, "auto", &Options::new(10_000).seed(1));
    assert_eq!(outcome.findings.partition.unwrap().groups().len(), 10);
}

#[test]
fn its_grouping_leaves_most_of_a_short_budget_and_gives_up_without_values() {
    let grouping = GROUPINGS.get("auto").unwrap();
    let outcome = find_groups(&scaled("cec2013:f12", 200), &*grouping, &Options::new(3000).seed(1));
    assert!(outcome.unwrap().evaluations < 1500);
    let (void, options) = (FnProblem::new(cube(3), |_| f64::NAN), Options::new(u64::MAX));
    let outcome = find_groups(&void, &*grouping, &options).unwrap();
    assert_eq!(outcome.findings.partition.unwrap().undecided(), [0, 1, 2]);
}

#[cfg(feature = "long-runs")]
mod long_runs {
    use super::*;
    use crate::support::official;

    /// With these seeds, most of the run goes to steps along the axes of small groups.
    #[test]
    fn a_whole_run_keeps_sixteen_workers_busy() {
        for seed in [2, 4] {
            let outcome = run(&official("cec2013:f4"), "auto", &Options::new(3_000_000).seed(seed));
            assert!(outcome.batches.speedup(16) >= 10.0, "{}", outcome.batches.speedup(16));
        }
    }

    /// On the first, bends once passed for noise. On the second, tiles once fell asleep.
    #[test]
    fn it_does_not_stall_on_the_way_down() {
        for (name, seed) in
            [("cec2013:f11", 218_009_171_513_381), ("cec2013:f12", 176_803_100_335_198)]
        {
            let outcome =
                run(&official(name), "auto", &Options::new(3_000_000).seed(seed).target(1e-8));
            assert!(outcome.best_value <= 1e-8, "{name}: {}", outcome.best_value);
        }
    }
}

#[test]
fn a_stiff_bowl_is_solved_along_the_bounds_that_cut_it() {
    // Every other variable is pressed against 0, where the value is 0.
    let mixing = lsgo_core::Rng::new(1).normal_matrix(40, 40);
    let objective = |x: &[f64]| {
        let offsets = x.iter().enumerate().map(|(j, x)| x - (j % 2) as f64 / 2.0);
        let mixed = mixing.dot(&offsets.collect::<lsgo_core::ndarray::Array1<f64>>());
        let bowl: f64 = (0..).zip(&mixed).map(|(k, z)| 0.8f64.powi(k) * z * z).sum();
        bowl + 1e-3 * x.iter().step_by(2).sum::<f64>()
    };
    let problem = FnProblem::new(Bounds::uniform(40, 0.0, 1.0).unwrap(), objective);
    let outcome = run(&problem, "auto", &Options::new(6000).start(vec![0.9; 40]).seed(1));
    assert!(outcome.best_value < 1e-9, "{}", outcome.best_value);
}

#[test]
fn restarts_leave_a_small_valley_the_time_to_converge() {
    let valley = |x: &[f64]| {
        x.windows(2).map(|p| 100.0 * (p[1] - p[0] * p[0]).powi(2) + (1.0 - p[0]).powi(2)).sum()
    };
    let problem = FnProblem::new(Bounds::uniform(40, -5.0, 5.0).unwrap(), valley);
    let is_missed =
        |&seed: &u64| run(&problem, "auto", &Options::new(10_000).seed(seed)).best_value > 1e-4;
    assert!((1..=10).filter(is_missed).count() <= 1);
}

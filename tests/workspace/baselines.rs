//! What defines each algorithm that has no table to meet.

use std::collections::BTreeSet;
use std::sync::Mutex;

use lsgo_cc::catalog::{ALGORITHMS, OPTIMIZERS};
use lsgo_cc::{Standalone, solve};
use lsgo_core::{Accounting, Bounds, FnProblem, Options, Outcome, index_of_min};

use crate::support::{cube, pairs, run};

/// The outcome of a run, and every point that it evaluated.
fn trace(
    algorithm: &str,
    bounds: Bounds,
    budget: u64,
    objective: fn(&[f64]) -> f64,
) -> (Outcome, Vec<Vec<f64>>) {
    let points = Mutex::new(Vec::new());
    let problem = FnProblem::new(bounds, |x| {
        points.lock().unwrap().push(x.to_vec());
        objective(x)
    });
    (run(&problem, algorithm, &Options::new(budget).seed(1)), points.into_inner().unwrap())
}

/// The variables in which the points of a batch differ from each other.
fn varying(batch: &[Vec<f64>]) -> Vec<usize> {
    (0..batch[0].len()).filter(|&j| batch.iter().any(|point| point[j] != batch[0][j])).collect()
}

fn sphere(x: &[f64]) -> f64 {
    x.iter().map(|x| (x - 1.0).powi(2)).sum()
}

#[test]
fn every_optimizer_but_sampling_converges_on_a_sphere() {
    for entry in OPTIMIZERS.entries().iter().filter(|entry| entry.name() != "random") {
        let algorithm = Standalone::new(entry.build().unwrap());
        let outcome =
            solve(&FnProblem::new(cube(5), sphere), &algorithm, &Options::new(40_000).seed(1));
        // The best of as many uniform points is near 0.7.
        let value = outcome.unwrap().best_value;
        assert!(value < 1e-2, "{}: {value}", entry.name());
    }
}

#[test]
fn every_cooperative_baseline_solves_a_separable_problem() {
    for algorithm in
        ["ccga-1", "ccga-2", "fepcc", "ccde", "cpso-s", "cpso-h", "ccpso2", "mlsoft", "decc-ml"]
    {
        let value =
            run(&FnProblem::new(cube(12), sphere), algorithm, &Options::new(200_000).seed(1))
                .best_value;
        assert!(value < 1e-2, "{algorithm}: {value}");
    }
}

#[test]
fn ccga_starts_with_random_partners_and_only_the_second_keeps_them() {
    let batches = |algorithm| -> Vec<_> {
        let (_, points) = trace(algorithm, cube(3), 401, pairs);
        points[1..].chunks(100).map(varying).collect()
    };
    let all = || vec![0, 1, 2];
    assert_eq!(batches("ccga-1"), [all(), vec![0], all(), vec![1]]);
    assert_eq!(batches("ccga-2"), [all(), vec![0], all(), all()]);
}

#[test]
fn the_genes_of_ccga_have_sixteen_bits() {
    let (_, points) = trace("ccga-1", Bounds::uniform(1, 0.0, 65535.0).unwrap(), 2000, sphere);
    assert!(points[1..].iter().all(|x| (x[0] - x[0].round()).abs() < 1e-9));
}

#[test]
fn fep_takes_cauchy_steps_of_scale_three() {
    let (_, points) =
        trace("fepcc:population=4000", Bounds::uniform(1, -1e9, 1e9).unwrap(), 8001, sphere);
    let (parents, children) = points[1..].split_at(4000);
    let beyond = |limit: f64| {
        parents.iter().zip(children).filter(|(p, c)| (p[0] - c[0]).abs() > limit).count()
    };
    // The shares are 1/2 and 2·arctan(0.1)/π; a normal step would never go ten scales.
    assert!(beyond(3.0).abs_diff(2000) < 110 && beyond(30.0).abs_diff(254) < 55);
}

#[test]
fn ccde_evolves_the_two_halves_in_turn() {
    let (_, points) = trace("ccde", cube(5), 601, pairs);
    let batches: Vec<_> = points[1..].chunks(200).map(varying).collect();
    assert_eq!(batches, [vec![0, 1, 2], vec![3, 4], vec![0, 1, 2]]);
}

#[test]
fn the_hybrid_swarm_gets_the_best_point_of_the_split_ones() {
    let (_, points) = trace("cpso-h", cube(3), 1 + 3 * 20 + 20, sphere);
    let (split, whole) = points.split_at(61);
    let best = &split[index_of_min(&split.iter().map(|x| sphere(x)).collect::<Vec<_>>())];
    assert_eq!(split[1..].chunks(20).map(varying).collect::<Vec<_>>(), [[0], [1], [2]]);
    assert_eq!(varying(&whole[..10]), [0, 1, 2]);
    assert!(whole[10..15].contains(best));
}

#[test]
fn the_whole_swarm_leaves_a_ridge_on_which_split_swarms_are_stuck() {
    let ridge = |x: &[f64]| 10.0 * (x[0] - x[1]).abs() + (x[0] + x[1] - 6.0).abs();
    let value = |algorithm| {
        let options = Options::new(30_000).seed(1).start([-4.0, -4.0]);
        run(&FnProblem::new(cube(2), ridge), &format!("{algorithm}:population=30"), &options)
            .best_value
    };
    assert!(
        value("cpso-s") > 1.0 && value("cpso-h") < 1e-3,
        "{}, {}",
        value("cpso-s"),
        value("cpso-h")
    );
}

#[test]
fn in_ccpso2_a_particle_that_leads_its_neighbors_stays_where_it_is() {
    let (_, points) = trace("ccpso2:size=4", cube(4), 90, sphere);
    let (bests, positions) = points[30..].split_at(30);
    for i in 0..30 {
        let leads = [29, 1].iter().all(|step| sphere(&bests[i]) < sphere(&bests[(i + step) % 30]));
        assert_eq!(positions[i] == bests[i], leads, "particle {i}");
    }
}

#[test]
fn multilevel_methods_try_their_sizes_when_nothing_gains() {
    for algorithm in ["decc-ml", "mlsoft", "mlcc", "decc-dml", "ccpso2"] {
        let settings = format!("{algorithm}:size=2/3/6,phase=1,population=10");
        let (_, points) = trace(&settings, cube(6), 5000, |_| 1.0);
        let sizes: BTreeSet<_> = points.chunks(10).map(|batch| varying(batch).len()).collect();
        assert!(sizes.is_superset(&[2, 3, 6].into()), "{algorithm}: {sizes:?}");
    }
}

#[test]
fn a_cycle_of_decc_g_is_charged_1301_generations() {
    let phases = |budget| {
        let options = Options::new(budget).seed(1).accounting(Accounting::Published);
        let outcome = run(&FnProblem::new(cube(1000), |x| x[0]), "decc-g", &options);
        outcome.findings.efforts.iter().map(|effort| effort.phases).sum::<u64>()
    };
    assert_eq!([130_100, 130_101].map(phases), [10, 11]);
}

#[test]
fn weighting_scales_each_group_of_the_best_point() {
    let (_, points) = trace("decc-g:size=4,phase=1,weighting=1", cube(4), 600, sphere);
    let (before, weighted) = points.split_at(400);
    let best = &before[index_of_min(&before.iter().map(|x| sphere(x)).collect::<Vec<_>>())];
    assert!(
        weighted.iter().all(|x| (1..4).all(|j| (x[j] / best[j] - x[0] / best[0]).abs() < 1e-12))
    );
}

#[test]
fn chains_of_local_search_resume_and_take_every_other_turn() {
    let (outcome, points) = trace("ma-sw-chains:intensity=100", cube(30), 20_000, sphere);
    let distance =
        |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
    let late = &points[16_000..];
    let near = late.iter().filter(|x| distance(x, &outcome.best_point) < 1e-3).count();
    // Searches that began afresh after 100 evaluations could not get this far.
    assert!(
        outcome.best_value < 1e-12 && near > late.len() * 2 / 5,
        "{near}, {}",
        outcome.best_value
    );
}

#[test]
fn a_generation_of_cooperative_g3_pcx_is_charged_six() {
    let options = Options::new(600).seed(1).accounting(Accounting::Published);
    let outcome = run(&FnProblem::new(cube(20), pairs), "cc-10x10", &options);
    assert_eq!(outcome.objective_calls, 1 + 2 * 100 + 600);
    assert!(outcome.findings.efforts.iter().all(|effort| effort.phases == 50));
}

#[test]
fn ccvil_triples_its_populations_when_every_group_has_stalled() {
    // The learning stage is one cycle of 12 evaluations, and a phase is 7 populations.
    let (_, points) = trace("ccvil:cycles=1,least-change=0", cube(2), 1400, |_| 1.0);
    let turns =
        points[13..].chunk_by(|a, b| a[0] == b[0]).map(<[_]>::len).filter(|&length| length > 50);
    let turns: Vec<_> = turns.collect();
    assert!(
        turns.len() == 7 && turns[..6].iter().all(|&length| length.abs_diff(77) <= 1),
        "{turns:?}"
    );
    assert!(turns[6].abs_diff(3 * 77) <= 1, "{turns:?}");
}

#[test]
fn settings_that_cannot_work_together_are_refused_with_the_reason() {
    for (algorithm, reason) in [
        ("decc-d:populations=per-group", "a grouping that changes needs a shared population"),
        ("cpso-s:populations=shared", "a shared population needs an optimizer whose members can"),
        ("fepcc:adoption=always", "adoption=always needs an optimizer whose members can"),
        ("decc-i:extra-members=n", "extra-members needs groups that stay"),
        ("miccc-3:islands=5/delta,populations=per-group", "a grouping that changes needs a shared"),
    ] {
        let problem = FnProblem::new(cube(3), |_| unreachable!("refused before any call"));
        let error =
            solve(&problem, &*ALGORITHMS.get(algorithm).unwrap(), &Options::new(99)).unwrap_err();
        assert!(error.to_string().starts_with(reason), "{error}");
    }
}

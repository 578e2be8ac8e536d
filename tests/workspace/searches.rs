//! What each search of `auto`, and each later baseline, is good for.

use std::f64::consts::TAU;

use lsgo_core::{FnProblem, Options};

use crate::support::{cube, run};

/// The lowest value that `algorithm` finds in `dimension` variables.
pub(crate) fn lowest(
    algorithm: &str,
    dimension: usize,
    budget: u64,
    objective: impl Fn(&[f64]) -> f64 + Sync,
) -> f64 {
    run(&FnProblem::new(cube(dimension), objective), algorithm, &Options::new(budget).seed(1))
        .best_value
}

/// The way from a point with unequal coordinates to `x`.
pub(crate) fn shifted(x: &[f64]) -> Vec<f64> {
    x.iter().enumerate().map(|(j, x)| x - 3.0 * (1.0 + j as f64).sin()).collect()
}

/// The same after turns in the planes of many pairs of axes, so that all variables interact.
pub(crate) fn rotated(x: &[f64]) -> Vec<f64> {
    let mut z = shifted(x);
    for stride in [1, 3, 7].into_iter().filter(|&stride| stride < x.len()) {
        for i in 0..z.len() {
            let j = (i + stride) % z.len();
            (z[i], z[j]) = (0.6 * z[i] - 0.8 * z[j], 0.8 * z[i] + 0.6 * z[j]);
        }
    }
    z
}

/// Its condition number is 1e6.
pub(crate) fn ellipsoid(z: Vec<f64>) -> f64 {
    let growth = 1e6f64.powf(1.0 / (z.len() - 1).max(1) as f64);
    z.iter().fold(0.0, |sum, z| sum * growth + z * z)
}

pub(crate) fn rastrigin(z: Vec<f64>) -> f64 {
    z.iter().map(|z| z * z + 10.0 - 10.0 * (TAU * z).cos()).sum()
}

pub(crate) fn rosenbrock(x: &[f64]) -> f64 {
    x.windows(2).map(|p| 100.0 * (p[0] * p[0] - p[1]).powi(2) + (p[0] - 1.0).powi(2)).sum()
}

#[test]
fn a_full_covariance_learns_a_rotated_ellipsoid() {
    assert!(lowest("cma-es", 10, 10_000, |x| ellipsoid(rotated(x))) < 1e-9);
    assert!(lowest("sep-cma-es", 10, 10_000, |x| ellipsoid(rotated(x))) > 1e-2);
}

#[test]
fn a_diagonal_one_learns_the_scales_of_many_axes_sooner() {
    assert!(lowest("sep-cma-es", 100, 60_000, |x| ellipsoid(shifted(x))) < 1e-9);
    assert!(lowest("lm-ma-es", 100, 60_000, |x| ellipsoid(shifted(x))) > 1e-2);
}

#[test]
fn a_limited_memory_learns_one_long_valley() {
    let cigar = |x: &[f64]| {
        let z = rotated(x);
        z[0] * z[0] + 1e4 * z[1..].iter().map(|z| z * z).sum::<f64>()
    };
    assert!(lowest("lm-ma-es", 100, 150_000, cigar) < 1e-9);
    assert!(lowest("sep-cma-es:growth=1", 100, 150_000, cigar) > 1e-9);
}

#[test]
fn restarts_with_more_samples_get_further_than_equal_ones() {
    let [growing, equal] = ["cma-es", "cma-es:growth=1"]
        .map(|name| lowest(name, 20, 300_000, |x| rastrigin(rotated(x))));
    assert!(growing < 0.75 * equal, "{growing}, {equal}");
}

#[test]
fn lbfgs_follows_a_valley_and_rests_on_the_bounds() {
    assert!(lowest("lbfgs", 20, 20_000, rosenbrock) < 1e-12);
    // Every other variable would like to be 7, where the box ends at 5.
    let beyond =
        |x: &[f64]| x.chunks(2).map(|p| (p[0] - 7.0).powi(2) + (p[0] - 2.0 * p[1]).powi(2)).sum();
    assert!((lowest("lbfgs", 20, 1000, beyond) - 40.0).abs() < 1e-10);
}

#[test]
fn lbfgs_lengthens_its_differences_where_the_objective_cancels_digits() {
    let cancelling = |x: &[f64]| {
        let z = rotated(x);
        1e6 * (z.iter().map(|z| z * z).sum::<f64>() - z[0] * z[0]).max(0.0) + z[0] * z[0]
    };
    // The rounding comes in steps that the noise probes can miss, so a run now and then stalls.
    let problem = FnProblem::new(cube(60), cancelling);
    let succeeds = |&seed: &u64| {
        run(&problem, "lbfgs", &Options::new(30_000).seed(seed).target(1e-10)).best_value <= 1e-10
    };
    assert!((1..=10).filter(succeeds).count() >= 8);
}

#[test]
fn only_the_scan_finds_the_deepest_dip_on_every_axis() {
    assert!(lowest("axis-scan", 50, 50_000, |x| rastrigin(shifted(x))) < 1e-4);
    assert!(lowest("coordinate", 50, 50_000, |x| rastrigin(shifted(x))) > 1.0);
}

#[test]
fn steps_along_the_axes_do_not_mind_scales() {
    assert!(lowest("coordinate", 100, 3000, |x| ellipsoid(shifted(x))) < 1e-15);
    assert!(lowest("mts-ls1", 100, 30_000, |x| ellipsoid(shifted(x))) < 1e-9);
}

#[test]
fn shade_solves_a_separable_rastrigin() {
    assert!(lowest("shade", 10, 100_000, |x| rastrigin(shifted(x))) < 1e-8);
}

#[test]
fn local_searches_take_shade_ils_far_beyond_shade() {
    assert!(lowest("shade-ils:turn=3000", 40, 60_000, rosenbrock) < 1e-8);
    assert!(lowest("shade", 40, 60_000, rosenbrock) > 1.0);
}

#[test]
fn cc_rdg3_cuts_a_chain_into_groups_of_fifty() {
    let outcome = run(
        &FnProblem::new(cube(150), |x| rosenbrock(&shifted(x))),
        "cc-rdg3",
        &Options::new(20_000).seed(1),
    );
    let sizes: Vec<_> =
        outcome.findings.efforts.iter().map(|effort| effort.variables.len()).collect();
    assert_eq!(sizes, [50; 3]);
}

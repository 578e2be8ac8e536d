//! Single runs on CEC'2010 against published figures. The slower ones need the feature `long-runs`.

use lsgo_cc::catalog::GROUPINGS;
use lsgo_core::{Accounting, Options, Outcome, Problem};
use lsgo_grouping::{Accuracy, find_groups};

use crate::support::{official, run};

fn published_run(algorithm: &str, function: u32) -> Outcome {
    let options = Options::new(3_000_000).seed(1).accounting(Accounting::Published);
    run(&official(&format!("cec2010:f{function}")), algorithm, &options)
}

/// A test for each line: the algorithm, the factor allowed, and the means of 25 runs by function.
macro_rules! means {
    ($($test:ident: $algorithm:literal within $factor:literal of $means:expr;)*) => {$(
        #[test]
        fn $test() {
            for (function, mean) in $means {
                let error = published_run($algorithm, function).error.unwrap();
                assert!(error < mean * $factor && error > mean / $factor, "f{function}: {error:e}");
            }
        }
    )*};
}

means! {
    decc_i: "decc-i" within 2.0 of [(12, 1.47e3), (14, 3.38e8), (17, 3.91e4)];
    ccvil: "ccvil" within 3.0 of [(14, 1.74e8), (17, 2.13e4)];
    dm_hdmr: "dm-hdmr" within 3.0 of [(14, 3.41e8), (17, 4.03e4)];
    cbcc1_i: "cbcc1-i" within 3.0 of [(14, 3.65e8), (17, 4.51e4)];
    cbcc2_i: "cbcc2-i" within 3.0 of [(14, 3.59e8), (17, 4.57e4)];
}

#[cfg(feature = "long-runs")]
mod long_runs {
    use super::published_run;

    means! {
        decc_g: "decc-g" within 3.0 of [(12, 8.93e4), (17, 2.87e5)];
        mlcc: "mlcc" within 3.0 of [(12, 3.49e4), (17, 1.59e5)];
        decc_d: "decc-d" within 3.0 of [(12, 1.53e5), (17, 9.03e5)];
        decc_dml: "decc-dml" within 3.0 of [(12, 3.79e6), (17, 6.54e6)];
        cbcc1_d: "cbcc1-d" within 3.0 of [(14, 1.98e8), (17, 8.99e5)];
        cbcc2_d: "cbcc2-d" within 3.0 of [(14, 2.04e8), (17, 8.89e5)];
        ma_sw_chains: "ma-sw-chains" within 3.0 of [(14, 3.11e7)];
        jade: "jade" within 3.0 of [(14, 1.00e8), (17, 7.78e4)];
    }
}

/// Omidvar, Li and Yao (2011), Table 4: 39,999.5 and 20,000.5 phases, and a median value of 6.0e-13
/// for the non-separable part against 391 for the separable one.
#[test]
fn cbcc1_spends_its_phases_on_f8_as_published() {
    let outcome = published_run("cbcc1-i", 8);
    let phases: Vec<_> = outcome.findings.efforts.iter().map(|effort| effort.phases).collect();
    assert!(phases[0].abs_diff(40_000) < 5 && phases[0] + phases[1] == 60_000, "{phases:?}");
    let parts = outcome.history.last().unwrap().parts.unwrap();
    assert!(parts.nonseparable < 1e-8 && (1.0..1e5).contains(&parts.separable), "{parts:?}");
}

/// The groups, each separable variable counting as one, the misplaced variables, and the cost.
fn group(method: &str, function: u32) -> (usize, usize, u64) {
    let (problem, options) =
        (official(&format!("cec2010:f{function}")), Options::new(u64::MAX).seed(1));
    let outcome = find_groups(&problem, &*GROUPINGS.get(method).unwrap(), &options).unwrap();
    let partition = outcome.findings.partition.unwrap();
    let accuracy = Accuracy::new(&partition, problem.structure().unwrap()).unwrap();
    (
        partition.groups().len() + partition.separable().len(),
        accuracy.misplaced,
        outcome.evaluations,
    )
}

#[test]
fn ccvil_learns_the_published_groups() {
    assert_eq!(group("ccvil", 1), (1000, 0, 69_990));
    let (groups, _, evaluations) = group("ccvil", 14);
    assert!(
        groups.abs_diff(232) <= 34 && evaluations.abs_diff(1_785_975) < 10_000,
        "{groups}, {evaluations}"
    );
    assert_eq!(group("ccvil", 19).0, 1);
}

#[test]
fn dm_hdmr_groups_perfectly_at_the_published_cost() {
    for (function, published) in [(9, 150_445), (10, 184_431), (12, 149_824)] {
        let (groups, misplaced, evaluations) = group("dm-hdmr", function);
        assert_eq!((groups, misplaced), (510, 0), "f{function}");
        assert!(evaluations.abs_diff(published) < published / 10, "f{function}: {evaluations}");
    }
}

/// Bali and Chandra (2015), Table 2: G3-PCX stops where parents are 1e-50 apart.
#[test]
fn g3_pcx_reaches_the_published_floor_on_the_ellipsoid() {
    let options = Options::new(1_500_000).seed(1).accounting(Accounting::Published);
    let error = run(&official("miccc:f1"), "cc-4x25", &options).error.unwrap();
    assert!((3.76e-99..3.76e-97).contains(&error), "{error:e}");
}

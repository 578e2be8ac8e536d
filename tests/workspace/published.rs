//! Single runs against published figures. The slower ones need the feature `long-runs`.
//!
//! A figure says something of a method only if the method that it was made from misses it. So each
//! test names that parent, and `long-runs` also shows that the parent fails.

use std::ops::RangeInclusive;

use lsgo_cc::catalog::GROUPINGS;
use lsgo_core::{Accounting, Options, Outcome, Problem};
use lsgo_grouping::{Accuracy, find_groups};

use crate::support::{official, run, scaled};

/// What is wrong with an algorithm's run, if anything.
type Verdict = Result<(), String>;

/// The tests `agrees` and `parent_disagrees` for each line.
macro_rules! figures {
    ($($name:ident: $algorithm:literal, unlike $parent:literal, $check:expr;)*) => {$(
        mod $name {
            use crate::published::*;

            #[test]
            fn agrees() {
                assert_eq!($check($algorithm), Ok(()));
            }

            #[cfg(feature = "long-runs")]
            #[test]
            fn parent_disagrees() {
                assert_ne!($check($parent), Ok(()));
            }
        }
    )*};
}

figures! {
    decc_i: "decc-i", unlike "sansde", means(2.0, &[(12, 1.47e3), (14, 3.38e8), (17, 3.91e4)]);
    ccvil: "ccvil", unlike "jade", means(3.0, &[(17, 2.13e4), (14, 1.74e8)]);
    decc_dg: "decc-dg", unlike "decc-i", grouping_cost_on_f9(270_802.0, 1.0);
    dm_hdmr: "dm-hdmr", unlike "decc-dg", grouping_cost_on_f9(150_445.0, 1.1);
    cbcc1_i: "cbcc1-i", unlike "decc-i", heavy_group_of_f7(2.41e-10, 39_999.24, 1.0001);
    cbcc2_i: "cbcc2-i", unlike "cbcc1-i", heavy_group_of_f7(1.06e-10, 40_614.24, 1.005);
    cbcc1_dg: "cbcc1-dg", unlike "decc-dg", extra_phases(scaled("cec2010:f9", 200), ONE);
    cbcc2_dg: "cbcc2-dg", unlike "cbcc1-dg", extra_phases(scaled("cec2010:f9", 200), MORE_THAN_ONE);
    cbcc1_d: "cbcc1-d", unlike "decc-d", extra_phases(official("cec2010:f1"), ONE);
    cbcc2_d: "cbcc2-d", unlike "cbcc1-d", extra_phases(official("cec2010:f1"), MORE_THAN_ONE);
    // Bali and Chandra (2015). On the ellipsoid, groups converge until parents are 1e-50 apart.
    cc_4x25: "cc-4x25", unlike "g3-pcx", mean("miccc:f1", 3.76e-98, 10.0);
    miccc_3: "miccc-3", unlike "cc-4x25", mean("miccc:f7", 353.0, 1.5);
    miccc_5: "miccc-5", unlike "miccc-3", mean("miccc:f7", 97.5, 1.5);
}

#[cfg(feature = "long-runs")]
mod long_runs {
    use super::means;

    // The settings of MLCC, DECC-D and DECC-DML were inferred from their means on f12 and f17, so
    // only their other functions are independent evidence.
    figures! {
        decc_g: "decc-g", unlike "sansde", means(2.0, &[(11, 2.34e1), (17, 2.87e5)]);
        mlcc: "mlcc", unlike "decc-g", means(2.0, &[(11, 1.98e2), (17, 1.59e5)]);
        decc_d: "decc-d", unlike "decc-ml:size=50", means(1.5, &[(12, 1.53e5), (14, 1.98e8)]);
        decc_dml: "decc-dml", unlike "decc-d", means(3.0, &[(12, 3.79e6), (14, 1.89e8)]);
        jade: "jade", unlike "de:population=1000", means(3.0, &[(14, 1.00e8), (17, 7.78e4)]);
        // A local search of one evaluation leaves little but the genetic algorithm.
        ma_sw_chains: "ma-sw-chains", unlike "ma-sw-chains:intensity=1", means(3.0, &[(14, 3.11e7)]);
    }

    /// These share their means with their parents, but must still reach them.
    #[test]
    fn other_schedulers_and_groupings_keep_the_published_means() {
        for (algorithm, mean) in [("dm-hdmr", 3.41e8), ("cbcc1-d", 1.98e8), ("cbcc2-d", 2.04e8)] {
            assert_eq!(means(3.0, &[(14, mean)])(algorithm), Ok(()), "{algorithm}");
        }
    }
}

fn published_run(algorithm: &str, problem: &dyn Problem, budget: u64) -> Outcome {
    let options = Options::new(budget).seed(1).accounting(Accounting::Published);
    run(problem, algorithm, &options)
}

fn whole_run(algorithm: &str, problem: &str) -> Outcome {
    let budget = if problem.starts_with("miccc") { 1_500_000 } else { 3_000_000 };
    published_run(algorithm, &official(problem), budget)
}

fn within(what: &str, ours: f64, range: RangeInclusive<f64>) -> Verdict {
    if range.contains(&ours) {
        Ok(())
    } else {
        Err(format!("{what}: {ours:e} is not in {range:?}"))
    }
}

fn around(published: f64, factor: f64) -> RangeInclusive<f64> {
    published / factor..=published * factor
}

/// The error is within a `factor` of the `published` mean of 25 runs.
fn mean(problem: &str, published: f64, factor: f64) -> impl Fn(&str) -> Verdict {
    move |algorithm| {
        within(problem, whole_run(algorithm, problem).error.unwrap(), around(published, factor))
    }
}

/// The same for functions of CEC'2010, by their numbers. The parent misses the first.
fn means(factor: f64, means: &[(u32, f64)]) -> impl Fn(&str) -> Verdict {
    move |algorithm| {
        means.iter().try_for_each(|&(function, published)| {
            mean(&format!("cec2010:f{function}"), published, factor)(algorithm)
        })
    }
}

/// Mahdavi, Shiri and Rahnamayan (2014). Both groupings are perfect here, so they differ in cost.
fn grouping_cost_on_f9(published: f64, factor: f64) -> impl Fn(&str) -> Verdict {
    move |algorithm| {
        let outcome = published_run(algorithm, &official("cec2010:f9"), 300_000);
        let cost = outcome.findings.grouping_evaluations;
        within("evaluations", cost as f64, around(published, factor))
    }
}

/// Omidvar, Li and Yao (2011), Table 4: the `median` value of the non-separable part, and the mean
/// of its `phases`, within a `factor`. Equal turns give it 30,000 phases, and leave it at 2.68e-5.
fn heavy_group_of_f7(median: f64, phases: f64, factor: f64) -> impl Fn(&str) -> Verdict {
    move |algorithm| {
        let outcome = whole_run(algorithm, "cec2010:f7");
        let parts = outcome.history.last().unwrap().parts.unwrap();
        within("its value", parts.nonseparable, around(median, 10.0))?;
        within("its phases", outcome.findings.efforts[0].phases as f64, around(phases, factor))
    }
}

/// The margins allow for the last cycle, which the budget cuts short.
const ONE: RangeInclusive<f64> = 0.95..=1.1;
const MORE_THAN_ONE: RangeInclusive<f64> = 1.2..=f64::INFINITY;

/// The phases in a cycle beyond one for each group, as CBCC defines them. With these groupings, no
/// published figure sets CBCC apart from DECC in a single run.
fn extra_phases(problem: impl Problem, expected: RangeInclusive<f64>) -> impl Fn(&str) -> Verdict {
    move |algorithm| {
        let efforts = published_run(algorithm, &problem, 300_000).findings.efforts;
        let phases = || efforts.iter().map(|effort| effort.phases as f64);
        // Some group never leads, so it has one phase in each cycle.
        let cycles = phases().fold(f64::INFINITY, f64::min);
        let extra = phases().sum::<f64>() / cycles - efforts.len() as f64;
        within("extra phases in a cycle", extra, expected.clone())
    }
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

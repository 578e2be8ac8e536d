//! DG2 and the recursive groupings against their published costs and accuracies.

use lsgo_cc::catalog::GROUPINGS;
use lsgo_core::{Options, Problem};
use lsgo_grouping::{Accuracy, find_groups};

use crate::support::official;

/// Checks the rows of the methods that `is_wanted`, and counts them.
fn check(is_wanted: impl Fn(&str, &str) -> bool) -> usize {
    let lines = include_str!("../reference/groupings.csv").lines().skip(1);
    let rows = lines.map(|line| line.split(',').collect::<Vec<_>>());
    let rows: Vec<_> = rows.filter(|row| row[5].is_empty() && is_wanted(row[0], row[1])).collect();
    for row in &rows {
        let (problem, options) = (official(row[1]), Options::new(u64::MAX).seed(1));
        let outcome = find_groups(&problem, &*GROUPINGS.get(row[0]).unwrap(), &options).unwrap();
        let found = outcome.findings.partition.unwrap();
        let accuracy = Accuracy::new(&found, problem.structure().unwrap()).unwrap();
        // The sources count all separable variables as one group.
        let groups = found.groups().len() + usize::from(!found.separable().is_empty());
        let ours = [outcome.evaluations as f64, 100.0 * accuracy.share(), groups as f64];
        for (ours, published) in ours.iter().zip(&row[2..5]).filter(|pair| !pair.1.is_empty()) {
            let mut sources = published.split('/').map(|figure| figure.parse::<f64>().unwrap());
            assert!(
                sources.any(|theirs| (ours - theirs).abs() <= 0.05 * theirs),
                "{row:?}: {ours}"
            );
        }
    }
    rows.len()
}

#[test]
fn the_recursive_groupings_meet_a_published_source() {
    assert_eq!(check(|method, _| method != "dg2"), 88);
}

#[test]
fn dg2_misses_the_light_groups_of_f8_as_published() {
    assert_eq!(check(|method, problem| (method, problem) == ("dg2", "cec2013:f8")), 1);
}

#[cfg(feature = "long-runs")]
#[test]
fn long_runs_of_dg2_meet_a_published_source() {
    assert_eq!(check(|method, _| method == "dg2"), 34);
}

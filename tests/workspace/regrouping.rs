//! The groupings that change during a run.

use lsgo_cc::catalog::GROUPINGS;
use lsgo_cc::{Cooperative, RoundRobin, solve};
use lsgo_core::{Context, Evaluator, FnProblem, Options, Partition, Population, Rng};
use lsgo_grouping::{Weicker, run_grouping, run_regrouping};
use lsgo_optim::ClassicDe;

use crate::support::cube;

/// The groups of each cycle, with `change` applied to 200 uniform members before it.
fn cycles(
    method: &str,
    dimension: usize,
    count: usize,
    change: impl Fn(&mut [f64], &mut Rng),
) -> Vec<Partition> {
    let (mut grouping, mut partitions) = (GROUPINGS.get(method).unwrap(), Vec::new());
    let problem = FnProblem::new(cube(dimension), |x| x[0].abs());
    Evaluator::run(&problem, &Options::new(u64::MAX).seed(1), |evaluator, rng| {
        let (context, mut population) =
            (Context::new(vec![0.0; dimension], 0.0), Population::new(200));
        run_grouping(&mut *grouping, evaluator, rng)?;
        population.draw_points(evaluator, rng)?;
        for _ in 0..count {
            (0..200).for_each(|member| change(population.member_mut(member), rng));
            partitions.push(run_regrouping(&mut *grouping, &context, &population, evaluator, rng)?);
        }
        Ok(())
    })
    .unwrap();
    partitions
}

#[test]
fn random_grouping_unites_two_variables_as_often_as_chance_has_it() {
    let is_united =
        |partition: &&Partition| partition.groups().iter().any(|group| group[..2] == [0, 1]);
    // The second variable takes one of 11 places, 3 of which are in the first one's group.
    let united = cycles("random:size=4", 12, 2200, |_, _| {}).iter().filter(is_united).count();
    assert!(united.abs_diff(600) < 70, "{united}");
}

#[test]
fn delta_grouping_sorts_by_absolute_change_and_starts_in_natural_order() {
    let jitter = |x: &mut [f64], rng: &mut Rng| {
        x.iter_mut()
            .zip([1.0, 1e-3, 1e-6, 2.0, 2e-6, 2e-3])
            .for_each(|(x, step)| *x += rng.normal(0.0, step));
    };
    let partitions = cycles("delta:size=2", 6, 2, jitter);
    assert_eq!(partitions[0].groups(), [[0, 1], [2, 3], [4, 5]]);
    assert_eq!(partitions[1].groups(), [[2, 4], [1, 5], [0, 3]]);
}

#[test]
fn correlation_counts_only_among_the_better_half_and_after_the_warm_up() {
    let couple = |x: &mut [f64], _: &mut Rng| {
        x[4] = -x[1];
        x[5] = if x[0].abs() < 2.7 { x[2] } else { -x[2] };
    };
    let partitions = cycles("ccea-avp:warm-up=1", 6, 2, couple);
    assert_eq!(partitions[0].groups(), [[0, 1, 2, 3, 4, 5]]);
    assert_eq!(partitions[1].groups(), [[1, 4], [2, 5], [0, 3]]);
    assert_eq!(cycles("ccea-avp:warm-up=0,max-groups=2", 6, 1, couple)[0].groups().len(), 2);
}

#[test]
fn weickers_method_pairs_only_variables_that_interact() {
    let valley = |a: f64, b: f64| 20.0 * (a - b).powi(2) + (a + b).powi(2);
    let problem = FnProblem::new(cube(6), |x| {
        valley(x[0], x[3]) + valley(x[1], x[5]) + x[2].abs() + x[4].abs()
    });
    let algorithm =
        Cooperative::new(Weicker::default(), RoundRobin, ClassicDe::default()).with_phase(1);
    let outcome = solve(&problem, &algorithm.unwrap(), &Options::new(60_000).seed(1)).unwrap();
    let partition = outcome.findings.partition.unwrap();
    let mut groups = partition.groups().to_vec();
    groups.sort();
    assert_eq!((groups, partition.separable()), (vec![vec![0, 3], vec![1, 5]], &[2, 4][..]));
}

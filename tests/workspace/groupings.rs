//! The groupings, on problems whose structure is known.

use lsgo_core::{Bounds, FnProblem, Options, Partition, PartitionError, Problem, Rng, SumOfTerms};
use lsgo_grouping::{Accuracy, Differential, Fixed, Given, Grouping, Ideal, find_groups};
use proptest::prelude::*;

use crate::support::{cube, official, pairs, seeded};

fn group(problem: &dyn Problem, grouping: &dyn Grouping, budget: u64) -> (Partition, u64) {
    let outcome = find_groups(problem, grouping, &Options::new(budget).seed(1)).unwrap();
    (outcome.findings.partition.unwrap(), outcome.evaluations)
}

/// Li's tutorial (2014), the table of differential grouping's results.
#[test]
fn dg_spends_and_misplaces_what_was_published() {
    for (number, evaluations, misplaced) in [
        (9, 270_802, 0),
        (10, 272_958, 0),
        (11, 270_640, 1),
        (12, 271_390, 0),
        (14, 21_000, 0),
        (15, 21_000, 0),
        (16, 21_128, 4),
        (17, 21_000, 0),
        (19, 2000, 0),
    ] {
        let problem = official(&format!("cec2010:f{number}"));
        let (partition, spent) = group(&problem, &Differential::default(), u64::MAX);
        let accuracy = Accuracy::new(&partition, problem.structure().unwrap()).unwrap();
        assert_eq!((spent, accuracy.misplaced), (evaluations, misplaced), "f{number}");
    }
}

#[test]
fn dg_cut_short_keeps_the_groups_that_it_finished() {
    let (partition, spent) = group(&FnProblem::new(cube(6), pairs), &Differential::default(), 15);
    assert_eq!(
        (partition.groups(), partition.undecided(), spent),
        (&[vec![0, 1]][..], &[2, 3, 4, 5][..], 15)
    );
}

#[test]
fn dg_probes_the_center_of_a_box_without_the_origin() {
    let problem = FnProblem::new(Bounds::uniform(4, 10.0, 11.0).unwrap(), pairs);
    assert_eq!(group(&problem, &Differential::default(), 99).0.groups(), [[0, 1], [2, 3]]);
}

#[test]
fn fixed_groups_go_by_size_or_by_number() {
    let sizes = |grouping: Result<Fixed, _>| {
        let (partition, _) = group(&FnProblem::new(cube(11), pairs), &grouping.unwrap(), 1);
        (partition.groups().iter().map(Vec::len).collect::<Vec<_>>(), partition.separable().len())
    };
    assert_eq!(sizes(Fixed::default().with_size(4)), (vec![4, 4, 3], 0));
    assert_eq!(sizes(Fixed::default().with_size(usize::MAX)), (vec![11], 0));
    assert_eq!(sizes(Fixed::default().with_groups(4)), (vec![3, 3, 3, 2], 0));
    assert_eq!(sizes(Fixed::default().with_groups(usize::MAX)), (vec![], 11));
}

#[test]
fn a_grouping_that_does_not_fit_the_problem_is_refused() {
    let refusal = |grouping: &dyn Grouping| {
        find_groups(&FnProblem::new(cube(3), pairs), grouping, &Options::new(9))
            .unwrap_err()
            .to_string()
    };
    assert_eq!(refusal(&Ideal), "ideal grouping needs a problem that states its true structure");
    let given = Given::new(Partition::new(2, [vec![0, 1]]).unwrap());
    assert_eq!(refusal(&given), "the partition has 2 values, but 3 are needed");
}

#[test]
fn a_partition_names_what_is_missing_repeated_or_unknown() {
    use PartitionError::*;
    let error = |groups: [Vec<usize>; 2]| Partition::new(4, groups).unwrap_err();
    assert_eq!(error([vec![0], vec![3]]), Missing { variable: 1, count: 2, dimension: 4 });
    assert_eq!(error([vec![0, 2], vec![1, 2, 3]]), Repeated { variable: 2, first: 0, second: 1 });
    assert_eq!(error([vec![0, 1], vec![2, 4]]), OutOfRange { variable: 4, group: 1, dimension: 4 });
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn dg_recovers_any_planted_partition(sizes in prop::collection::vec(1..6usize, 1..9), seed: u64) {
        let mut variables: Vec<usize> = (0..sizes.iter().sum()).collect();
        Rng::new(seed).shuffle(&mut variables);
        let mut problem = SumOfTerms::new(cube(variables.len()));
        let (dimension, mut links) = (variables.len(), Vec::new());
        for size in sizes {
            let group = variables.split_off(variables.len() - size);
            links.extend(group.windows(2).map(|pair| (pair[0], pair[1])));
            problem.add(group, |x| x.iter().sum::<f64>().powi(2))?;
        }
        let (partition, _) = group(&problem, &Differential::default(), u64::MAX);
        prop_assert_eq!(partition, Partition::from_links(dimension, links)?);
    }
}

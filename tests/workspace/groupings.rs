//! The groupings, on problems whose structure is known.

use lsgo_cc::catalog::GROUPINGS;
use lsgo_core::{
    Bounds, Evaluator, FnProblem, Options, Partition, PartitionError, Problem, Rng, SumOfTerms,
};
use lsgo_grouping::{
    Accuracy, Differential, Fixed, Given, Grouping, HdmrSampling, Ideal, LincR, RbfHdmr,
    find_groups,
};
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
fn linc_r_follows_a_chain_that_dg_cuts() {
    let chain =
        FnProblem::new(cube(6), |x| x[..5].windows(2).map(|p| p[0] * p[1]).sum::<f64>() + x[5]);
    let (partition, spent) = group(&chain, &LincR::default(), u64::MAX);
    assert_eq!((partition.groups(), spent), (&[vec![0, 1, 2, 3, 4]][..], 2 * (1 + 6 + 15)));
    assert_eq!(group(&chain, &Differential::default(), u64::MAX).0.groups(), [[0, 1], [2, 3]]);
}

#[test]
fn dependency_identification_stops_at_an_additive_arrangement() {
    let problem = FnProblem::new(cube(6), |x| x[0] * x[2] * x[5] + (x[1] + x[3] + x[4]).powi(2));
    let (partition, spent) = group(&problem, &*GROUPINGS.get("di:size=3").unwrap(), u64::MAX);
    let mut groups = partition.groups().to_vec();
    groups.sort();
    assert_eq!(groups, [[0, 2, 5], [1, 3, 4]]);
    assert!(spent % 4 == 2 && spent < 400, "{spent}");
}

#[test]
fn the_hdmr_model_samples_a_curved_variable_more_and_predicts_an_additive_function() {
    let objective = |x: &[f64]| 7.0 + 2.0 * x[0] + x[1].exp();
    let problem = FnProblem::new(Bounds::uniform(2, -1.0, 1.0).unwrap(), objective);
    let sampling = HdmrSampling::default().with_accuracy(1e-7).unwrap();
    let outcome = Evaluator::run(&problem, &Options::new(u64::MAX).seed(1), |evaluator, rng| {
        let model = RbfHdmr::fit(&sampling, evaluator, rng)?;
        for point in [[0.3, -0.6], [-1.0, 0.77], [0.9, 0.1]] {
            assert!((model.predict(&point).unwrap() - objective(&point)).abs() < 1e-2);
        }
        Ok(())
    });
    assert!(outcome.unwrap().evaluations > 30);
    let linear = FnProblem::new(cube(4), |x| x.iter().sum());
    assert_eq!(group(&linear, &*GROUPINGS.get("dm-hdmr").unwrap(), u64::MAX).1, 1 + 2 * 4 + 6);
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
    fn every_probing_method_recovers_any_planted_partition(sizes in prop::collection::vec(1..6usize, 1..9), seed: u64) {
        let mut variables: Vec<usize> = (0..sizes.iter().sum()).collect();
        Rng::new(seed).shuffle(&mut variables);
        let mut problem = SumOfTerms::new(cube(variables.len()));
        let (dimension, mut links) = (variables.len(), Vec::new());
        for size in sizes {
            let group = variables.split_off(variables.len() - size);
            links.extend(group.windows(2).map(|pair| (pair[0], pair[1])));
            problem.add(group, |x| x.iter().sum::<f64>().powi(2))?;
        }
        let truth = Partition::from_links(dimension, links)?;
        for method in ["dg", "dm-hdmr:epsilon=1e-9", "linc-r"] {
            prop_assert_eq!(&group(&problem, &*GROUPINGS.get(method)?, u64::MAX).0, &truth, "{}", method);
        }
        // Interaction learning may miss a link, but invents none.
        let (learned, _) = group(&problem, &*GROUPINGS.get("ccvil")?, 30_000);
        let lies_in = |part: &Vec<usize>, whole: &Vec<usize>| part.iter().all(|v| whole.contains(v));
        prop_assert!(learned.groups().iter().all(|part| truth.groups().iter().any(|whole| lies_in(part, whole))));
    }
}

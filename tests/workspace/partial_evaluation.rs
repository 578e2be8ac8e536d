//! Recomputing only the touched terms is invisible, but for the work that it saves.

use std::sync::atomic::{AtomicU64, Ordering};

use lsgo_bench::InstructionSet;
use lsgo_core::{Context, Evaluator, Options, Probes, Problem, Rng, SumOfTerms};
use proptest::prelude::*;

use crate::support::{cube, fingerprint, functions_of_blocks, official, run, scaled, seeded};

/// Walks through random subspaces and probes, and compares every value with a full evaluation.
fn check_walk(problem: &dyn Problem, seed: u64) {
    let dimension = problem.bounds().dimension();
    let full = |base: &[f64], changes: &mut dyn Iterator<Item = (usize, f64)>| {
        let mut point = base.to_vec();
        changes.for_each(|(variable, x)| point[variable] = x);
        problem.evaluate(&point).unwrap().to_bits()
    };
    let outcome = Evaluator::run(problem, &Options::new(1_000_000).seed(seed), |run, rng| {
        let mut context = Context::new(problem.bounds().center(), f64::INFINITY);
        let (mut order, mut values): (Vec<usize>, _) = ((0..dimension).collect(), Vec::new());
        for _ in 0..8 {
            rng.shuffle(&mut order);
            let most = [2, 20, dimension][rng.below(3)].min(dimension);
            let (variables, base) = (&order[..=rng.below(most)], context.point().to_vec());
            let mut space = run.subspace(variables, &mut context)?;
            let count = 1 + rng.below(12);
            let points = rng.points(count, space.bounds());
            space.evaluate(points.view(), &mut values)?;
            let (mut probes, mut expected) = (Probes::new(), Vec::new());
            for (row, value) in points.outer_iter().zip(&values) {
                let changes = variables.iter().copied().zip(row.into_iter().copied());
                assert_eq!(value.to_bits(), full(&base, &mut changes.clone()));
                let mut changes = changes.skip(rng.below(3)).take(rng.below(4));
                probes.push(changes.clone());
                expected.push(full(context.point(), &mut changes));
            }
            run.evaluate_probes(context.point(), &probes, &mut values)?;
            assert!(values.iter().map(|value| value.to_bits()).eq(expected));
        }
        Ok(())
    });
    assert!(outcome.unwrap().evaluations >= 16);
}

#[test]
fn every_official_function_gives_the_bits_of_a_full_evaluation() {
    let names = functions_of_blocks().map(|id| id.to_string());
    names.filter(|name| name != "cec2008:f2").for_each(|name| check_walk(&official(&name), 1));
}

#[test]
fn terms_save_work_and_change_nothing() {
    let calls = AtomicU64::new(0);
    let mut problem = SumOfTerms::new(cube(40));
    for first in 0..39 {
        let term = |x: &[f64]| {
            calls.fetch_add(1, Ordering::Relaxed);
            (x[0] - x[1]).powi(2) + x[0].abs()
        };
        problem.add([first, first + 1], term).unwrap();
    }
    let [partial, full] = [false, true].map(|full| {
        let outcome = run(&problem, "decc-dg", &Options::new(20_000).seed(1).full_evaluation(full));
        (fingerprint(outcome), calls.swap(0, Ordering::Relaxed))
    });
    assert_eq!((&partial.0, full.1), (&full.0, 20_000 * 39));
    assert!(partial.1 < full.1 / 5, "{}", partial.1);
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn scaled_functions_give_the_same_bits_by_terms_in_batches_and_on_every_path(
        id in prop::sample::select(functions_of_blocks().collect::<Vec<_>>()),
        dimension in 2..200usize,
        seed: u64,
    ) {
        let function = scaled(&id.to_string(), dimension);
        check_walk(&function, seed);
        let points = Rng::new(seed).points(1 + seed as usize % 13, function.bounds());
        let singly = points.outer_iter().map(|point| function.evaluate(&point.to_vec()).unwrap());
        let expected: Vec<f64> = singly.collect();
        for set in InstructionSet::available() {
            let mut values = vec![0.0; points.nrows()];
            let path = function.clone().with_instruction_set(set).unwrap();
            path.evaluate_batch(points.view(), &mut values).unwrap();
            prop_assert_eq!(&values, &expected);
        }
    }

    #[test]
    fn any_sum_of_terms_does_too(
        terms in prop::collection::vec(prop::collection::vec(0..12usize, 0..5), 0..9),
        seed: u64,
    ) {
        let mut problem = SumOfTerms::new(cube(12));
        for variables in terms {
            problem.add(variables, |x| x.iter().fold(0.1, |sum, x| (sum + x).sin() * 1e3)).unwrap();
        }
        check_walk(&problem, seed);
    }
}

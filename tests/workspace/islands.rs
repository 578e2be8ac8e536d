//! Islands, and the subruns of a run that they work in.

use std::collections::HashSet;
use std::sync::{Barrier, Mutex};

use lsgo_cc::{Cooperative, Islands, RoundRobin, solve};
use lsgo_core::{Evaluator, FnProblem, Options, Population, Rng, StopReason};
use lsgo_grouping::{Differential, Fixed, RandomGrouping};
use lsgo_optim::ClassicDe;

use crate::support::{Watched, cube, fingerprint, pairs};

#[test]
fn subruns_are_booked_like_turns_on_one_evaluator() {
    let problem = FnProblem::new(cube(4), |x| if x[0] > 4.0 { f64::NAN } else { pairs(x) });
    let options = Options::new(3 * 4 * 30).seed(1).milestones([1, 31, 200]);
    let turn = |rng: &mut Rng, evaluator: &mut Evaluator<'_>| {
        let mut population = Population::new(30);
        population.draw_points(evaluator, rng)?;
        population.evaluate_points(evaluator)
    };
    let streams = || (0..3).map(Rng::new).collect::<Vec<_>>();
    let in_turn = Evaluator::run(&problem, &options, |evaluator, _| {
        let mut streams = streams();
        loop {
            streams.iter_mut().try_for_each(|rng| turn(rng, evaluator))?;
        }
    });
    let mut in_turn = in_turn.unwrap();
    in_turn.batches = Default::default();
    let expected = fingerprint(in_turn);
    for threads in [1, 3] {
        let shared = Evaluator::run(&problem, &options.clone().threads(threads), |evaluator, _| {
            let mut subruns = evaluator.divide(streams())?;
            loop {
                evaluator.side_by_side(&mut subruns, turn)?;
            }
        });
        assert_eq!(fingerprint(shared.unwrap()), expected);
    }
}

#[test]
fn subruns_run_at_once_on_several_threads() {
    let (meeting, threads) = (Barrier::new(2), Mutex::new(HashSet::new()));
    let outcome = Evaluator::run(
        &FnProblem::new(cube(1), pairs),
        &Options::new(2).threads(2),
        |evaluator, _| {
            let mut subruns = evaluator.divide(vec![(); 2])?;
            evaluator.side_by_side(&mut subruns, |(), evaluator| {
                threads.lock().unwrap().insert(std::thread::current().id());
                meeting.wait();
                evaluator.evaluate(&[0.0]).map(drop)
            })
        },
    );
    assert_eq!(
        (outcome.unwrap().stop_reason, threads.into_inner().unwrap().len()),
        (StopReason::Budget, 2)
    );
}

#[test]
fn islands_start_from_the_same_members_and_go_on_from_the_winner() {
    let points = Mutex::new(Vec::new());
    let problem = FnProblem::new(cube(4), |x| {
        points.lock().unwrap().push(x.to_vec());
        pairs(x)
    });
    let island =
        Cooperative::new(Fixed::default(), RoundRobin, ClassicDe::default()).with_phase(1).unwrap();
    let islands = Islands::new(island).with_islands("4/2").unwrap().with_slice(1).unwrap();
    solve(&problem, &islands, &Options::new(2000).seed(1)).unwrap();
    let points = points.into_inner().unwrap();
    // Each island evaluates a context, and then members and trials for each of its groups.
    let (whole, halves, next_round) = (&points[..101], &points[101..302], &points[302..602]);
    assert!((1..=50).all(|member| whole[member][..2] == halves[member][..2]));
    let winner = points[..302].iter().min_by(|a, b| pairs(a).total_cmp(&pairs(b))).unwrap();
    assert!(next_round[..50].contains(winner) && next_round[100..150].contains(winner));
}

#[test]
fn the_island_with_the_fitting_decomposition_leads() {
    let steep =
        |x: &[f64]| x.chunks(2).map(|p| 1e6 * (p[0] - p[1]).powi(2) + (p[0] - 1.0).powi(2)).sum();
    let (problem, options) = (FnProblem::new(cube(8), steep), Options::new(200_000).seed(1));
    let with = |sizes| {
        let island = Cooperative::new(Fixed::default(), RoundRobin, ClassicDe::default());
        solve(&problem, &Islands::new(island).with_islands(sizes).unwrap(), &options).unwrap()
    };
    assert!(with("1/1").best_value > 0.1);
    let outcome = with("1/2");
    assert!(outcome.best_value < 1e-9, "{}", outcome.best_value);
}

#[test]
fn any_groupings_can_compete() {
    let first = Cooperative::new(Differential::default(), RoundRobin, ClassicDe::default());
    let islands = Islands::new(first).and(RandomGrouping::default()).and(Fixed::default());
    let with = |threads| {
        solve(
            &Watched::new(cube(6), pairs),
            &islands,
            &Options::new(60_000).seed(1).threads(threads),
        )
        .unwrap()
    };
    assert!(with(1).best_value < 1e-12);
    assert_eq!(fingerprint(with(1)), fingerprint(with(3)));
}

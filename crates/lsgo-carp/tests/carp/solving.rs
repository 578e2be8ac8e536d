//! Plans are valid, and as good as they can be where that is known.

use std::time::Duration;

use lsgo_carp::{
    Draft, Fault, Interrupt, Network, Options, Plan, Service, StopReason, check, layout, solve,
};
use lsgo_core::Rng;
use proptest::prelude::*;

use crate::seeded;

const SMALL_MAENS: &str = "population=6,offspring=10";

fn network(streets: impl IntoIterator<Item = (usize, usize, f64, f64)>, capacity: f64) -> Network {
    let mut draft = Draft::default();
    for (from, to, cost, demand) in streets {
        draft.street(&from.to_string(), &to.to_string(), cost, demand).unwrap();
    }
    draft.depot("0").capacity(capacity).build().unwrap()
}

fn grid_streets(side: usize) -> Vec<(usize, usize, f64, f64)> {
    let mut rng = Rng::new(1);
    let links = (0..side * side).flat_map(|v| {
        [(v % side > 0).then(|| (v - 1, v)), v.checked_sub(side).map(|above| (above, v))]
    });
    links
        .flatten()
        .map(|(a, b)| (a, b, 1.0 + rng.below(9) as f64, 1.0 + rng.below(5) as f64))
        .collect()
}

fn grid(side: usize) -> Network {
    network(grid_streets(side), 40.0)
}

#[track_caller]
fn assert_valid(network: &Network, plan: &Plan) {
    let verdict = check(network, &plan.services());
    assert_eq!(verdict.faults, [""; 0]);
    approx::assert_relative_eq!(verdict.cost, plan.cost, max_relative = 1e-11);
    for route in &plan.routes {
        let end = route.steps.iter().fold(network.depot(), |place, step| {
            let ends = network.streets()[step.street].ends;
            assert!(step.from == place && (ends == [place, step.to] || ends == [step.to, place]));
            step.to
        });
        assert_eq!(end, network.depot());
    }
}

#[track_caller]
pub(crate) fn solved(network: &Network, method: &str, iterations: u64) -> Plan {
    let plan = solve(
        network,
        &method.parse().unwrap(),
        &Options::default().seed(1).iterations(iterations),
    )
    .unwrap()
    .plan;
    assert_valid(network, &plan);
    plan
}

/// The cheapest way to go on with the `routes`, by trying everything.
fn optimum(network: &Network, routes: &mut Vec<Vec<Service>>, task: usize) -> f64 {
    let Some(&street) = network.tasks().get(task) else {
        let verdict = check(network, routes);
        return if verdict.faults.is_empty() { verdict.cost } else { f64::INFINITY };
    };
    let ([a, b], mut lowest) = (network.streets()[street].ends, f64::INFINITY);
    let first_empty = routes.iter().position(Vec::is_empty).unwrap_or(0);
    for route in 0..=first_empty {
        for (position, (from, to)) in
            (0..=routes[route].len()).flat_map(|at| [(at, (a, b)), (at, (b, a))])
        {
            routes[route].insert(position, Service { task, from, to });
            lowest = lowest.min(optimum(network, routes, task + 1));
            routes[route].remove(position);
        }
    }
    lowest
}

/// A tree of streets, and some more among which are loops and parallel ones.
fn networks(most: usize) -> impl Strategy<Value = Network> {
    let street = (any::<prop::sample::Index>(), any::<bool>(), 0..9_u8, 0..6_u8);
    (prop::collection::vec(street, 0..=most), 5..12_u8, prop::sample::select(&[1.0, 0.1, 1e11][..]))
        .prop_map(|(streets, capacity, unit)| {
            let mut last = 0;
            let street = |(from, is_new, cost, demand): (prop::sample::Index, bool, u8, u8)| {
                let from = from.index(last + 1);
                last += usize::from(is_new);
                (from, last, f64::from(cost) * unit, f64::from(demand) / 10.0)
            };
            network(streets.into_iter().map(street).collect::<Vec<_>>(), f64::from(capacity) / 10.0)
        })
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn tiny_networks_are_solved_to_optimality(network in networks(4)) {
        let optimum = optimum(&network, &mut vec![Vec::new(); 4], 0);
        for (method, iterations) in [("auto", 500), ("maens", 2)] {
            approx::assert_relative_eq!(solved(&network, method, iterations).cost, optimum, max_relative = 1e-11);
        }
    }

    /// Groups need ten routes, which smaller networks seldom have.
    #[test]
    fn auto_gives_a_valid_plan_in_groups(network in networks(120)) {
        solved(&network, "auto:group-size=3", 300);
    }

    #[test]
    fn every_method_gives_a_valid_plan(network in networks(30)) {
        for (method, iterations) in [("auto", 1), ("auto:group-size=3", 300), ("path-scanning", 1), (&format!("rdg-maens:groups=3,cycle=1,{SMALL_MAENS}"), 3)] {
            solved(&network, method, iterations);
        }
        prop_assert!(layout(&network).iter().all(|point| point.unwrap().iter().all(|x| x.is_finite())));
    }
}

#[test]
fn a_seed_fixes_the_plan_on_any_threads_and_the_searches_beat_path_scanning() {
    let network = grid(9);
    let scanned = solved(&network, "path-scanning", 1).cost;
    for (method, iterations) in [
        ("auto", 5000),
        ("auto:group-size=30", 5000),
        (&format!("rdg-maens:cycle=2,{SMALL_MAENS}"), 21),
        (&format!("maens:{SMALL_MAENS}"), 21),
        (&format!("maens:optimal-split=true,{SMALL_MAENS}"), 21),
    ] {
        let options = Options::default().seed(1).iterations(iterations).threads(3);
        let outcome = solve(&network, &method.parse().unwrap(), &options).unwrap();
        assert_eq!((outcome.stop_reason, outcome.iterations), (StopReason::Budget, iterations));
        assert_eq!(outcome.plan, solved(&network, method, iterations), "{method}");
        assert!(outcome.plan.cost < 0.97 * scanned, "{method}");
        assert!(outcome.history.is_sorted_by(|a, b| a.cost >= b.cost));
    }
}

#[test]
fn a_few_long_routes_are_not_kept_apart() {
    let network = network(grid_streets(9), 150.0);
    assert_eq!(solved(&network, "auto:group-size=30", 500), solved(&network, "auto", 500));
}

#[test]
fn a_generous_time_limit_changes_nothing() {
    let (network, limit) = (grid(6), Duration::from_secs(1_000_000));
    let options = Options::default().seed(1).iterations(3000).time_limit(limit);
    let outcome = solve(&network, &Default::default(), &options).unwrap();
    assert_eq!(outcome.plan, solved(&network, "auto", 3000));
}

#[test]
fn a_closed_street_leaves_the_layout_its_size() {
    let points = layout(&network(grid_streets(9).into_iter().chain([(0, 80, 1e9, 0.0)]), 40.0));
    // No two vertices are more than 16 streets of length 9 apart.
    assert!(points.iter().flatten().flatten().all(|x| x.abs() < 144.0), "{points:?}");
}

#[test]
fn a_run_that_ends_at_once_or_under_way_has_a_valid_plan() {
    let network = grid(6);
    for method in ["auto", "auto:group-size=20", "maens", "rdg-maens", "path-scanning"] {
        let interrupt = Interrupt::new();
        let under_way =
            Options::default().interrupt(&interrupt).on_progress(move |_| interrupt.raise());
        for (options, reason) in [
            (Options::default().time_limit(Duration::ZERO), StopReason::TimeLimit),
            (under_way, StopReason::Interrupted),
        ] {
            let outcome = solve(&network, &method.parse().unwrap(), &options).unwrap();
            assert_eq!(outcome.stop_reason, reason);
            assert_valid(&network, &outcome.plan);
        }
    }
}

#[test]
fn decimal_demands_fill_a_vehicle_exactly_and_sums_stay_exact() {
    let plan = solved(&network([(0, 1, 0.1, 0.1), (1, 2, 0.2, 0.2)], 0.3), "auto", 10);
    assert_eq!((plan.routes.len(), plan.routes[0].load, plan.cost), (1, 0.3, 0.6));
    let road = |length| (0..length).map(|v| (v, v + 1, 999_999_999_999.0, 1.0));
    assert_eq!(solved(&network(road(40), 1.0), "auto", 10).cost, 40.0 * 41.0 * 999_999_999_999.0);
    let mut draft = Draft::default();
    road(200).for_each(|(from, to, cost, demand)| {
        drop(draft.street(&from.to_string(), &to.to_string(), cost, demand))
    });
    draft.depot("0").capacity(1.0);
    assert_eq!(draft.build().unwrap_err().fault, Fault::CostsTooLarge);
}

#[test]
fn the_check_names_every_fault() {
    let network = network(
        [(0, 1, 1.0, 2.0), (1, 2, 10.0, 2.0), (2, 3, 100.0, 1.0), (0, 0, 1000.0, 1.0)],
        3.0,
    );
    let service = |(task, from, to)| Service { task, from, to };
    let routes = [&[(0, 0, 1), (1, 2, 1)][..], &[(0, 1, 0), (9, 0, 0), (2, 2, 1)]]
        .map(|route| route.iter().copied().map(service).collect());
    let verdict = check(&network, &routes);
    assert_eq!(verdict.cost, 24.0);
    assert_eq!(
        verdict.faults,
        [
            "route 0 has a load of 4, which is above the capacity of 3",
            "route 1 serves task 0, which route 0 has served",
            "route 1 serves task 9, but the 4 tasks count from 0",
            "route 1 has other vertices for task 2, which runs from 2 to 3",
            "task 3, from 0 to 0, is not served",
        ]
    );
}

//! Reading, solving and checking, through the public interface.

#[cfg(feature = "external-data")]
mod external_data;
mod reading;
mod solving;

use proptest::test_runner::{Config, RngSeed};

/// The same cases in every run.
fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// The depot, the capacity and the streets, in an order and with numbers that no dialect changes.
fn essence(network: &lsgo_carp::Network) -> String {
    let numbers: Vec<u64> = network.vertices().iter().map(|name| name.parse().unwrap()).collect();
    let vertex = |vertex: usize| numbers[vertex] - numbers.iter().min().unwrap();
    let street = |street: &lsgo_carp::Street| {
        let [a, b] = street.ends.map(vertex);
        format!("{} {} {} {} {}", a.min(b), a.max(b), street.cost, street.demand, street.is_task)
    };
    let mut streets: Vec<_> = network.streets().iter().map(street).collect();
    streets.sort();
    format!("{} {} {streets:?}", vertex(network.depot()), network.capacity())
}

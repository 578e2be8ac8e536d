//! Verifying and re-costing routes. It shares no code with the search, so that it can catch its faults.

use std::collections::{BTreeSet, HashMap};

use crate::network::tidy;
use crate::{Network, Service};

/// A load may exceed the capacity by this share, which is round-off.
const SLACK: f64 = 1e-13;

/// What is to be said of some routes.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// The cost of the services that exist, and of the shortest paths between them.
    pub cost: f64,
    /// That of each route.
    pub costs: Vec<f64>,
    /// The load of each route.
    pub loads: Vec<f64>,
    /// A sentence for each thing that is wrong. Routes count from 0. A valid plan has none.
    pub faults: Vec<String>,
}

impl Verdict {
    /// Whether there is no fault.
    pub fn is_valid(&self) -> bool {
        self.faults.is_empty()
    }
}

/// Checks that the `routes` serve every task once and keep to the capacity.
pub fn check(network: &Network, routes: &[Vec<Service>]) -> Verdict {
    let mut neighbors = vec![Vec::new(); network.vertices.len()];
    for street in &network.streets {
        neighbors[street.ends[0]].push((street.ends[1], street.cost));
        neighbors[street.ends[1]].push((street.ends[0], street.cost));
    }
    let from_depot = distances(&neighbors, network.depot, None);
    let (mut faults, mut servers) = (Vec::new(), vec![None; network.tasks.len()]);
    let (mut total, mut costs, mut loads) = (0.0, Vec::new(), Vec::new());
    for (route, services) in routes.iter().enumerate() {
        let (mut place, mut cost, mut load) = (network.depot, 0.0, 0.0);
        for &Service { task, from, to } in services {
            if task >= network.tasks.len() {
                faults.push(format!(
                    "route {route} serves task {task}, but the {} tasks count from 0",
                    network.tasks.len()
                ));
                continue;
            }
            let street = network.task(task);
            if let Some(first) = servers[task].replace(route) {
                faults.push(format!(
                    "route {route} serves task {task}, which route {first} has served"
                ));
            }
            if street.ends != [from, to] && street.ends != [to, from] {
                faults.push(format!(
                    "route {route} has other vertices for task {task}, which runs {}",
                    network.describe(street)
                ));
                continue;
            }
            let gap = if place == network.depot {
                from_depot[&from]
            } else {
                distances(&neighbors, place, Some(from))[&from]
            };
            (cost, load, place) = (cost + gap + street.cost, load + street.demand, to);
        }
        cost += from_depot[&place];
        total += cost;
        costs.push(tidy(cost));
        loads.push(tidy(load));
        if load > network.capacity * (1.0 + SLACK) {
            faults.push(format!(
                "route {route} has a load of {}, which is above the capacity of {}",
                tidy(load),
                network.capacity
            ));
        }
    }
    for task in (0..servers.len()).filter(|&task| servers[task].is_none()) {
        faults
            .push(format!("task {task}, {}, is not served", network.describe(network.task(task))));
    }
    Verdict { cost: tidy(total), costs, loads, faults }
}

/// Those from `source`, as far as the `goal` if there is one.
fn distances(
    neighbors: &[Vec<(usize, f64)>],
    source: usize,
    goal: Option<usize>,
) -> HashMap<usize, f64> {
    let (mut settled, mut frontier) = (HashMap::new(), BTreeSet::from([(0, source)]));
    while let Some((bits, vertex)) = frontier.pop_first() {
        if settled.contains_key(&vertex) {
            continue;
        }
        let distance = f64::from_bits(bits);
        settled.insert(vertex, distance);
        if goal == Some(vertex) {
            break;
        }
        frontier.extend(
            neighbors[vertex].iter().map(|&(next, cost)| ((distance + cost).to_bits(), next)),
        );
    }
    settled
}

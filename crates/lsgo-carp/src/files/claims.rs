//! What a plan in JSON says: its services, and the figures and paths that must follow from them.

use std::collections::HashMap;

use lsgo_input::{Error, Lines, Text};
use serde_json::Value;
use unicode_normalization::UnicodeNormalization;

use crate::limits::MAX_PLAN_BYTES;
use crate::{Network, Service, Verdict, check};

const FORMATS: &str = "a plan in JSON with the key routes, as lsgo carp --json prints it";

/// A stated amount may differ by this share, which is round-off, unless the true one is a whole number.
const SLACK: f64 = 1e-9;

/// Does a [`check`] of the `routes` of a plan in JSON, and holds its `cost`, `costs`, `loads`, `paths` and
/// `streets` against them if it has those keys. A plan that is wrong gets a verdict, and no error.
///
/// ```
/// use lsgo_carp::lsgo_input::Lines;
/// use lsgo_carp::{Draft, check_plan};
///
/// let mut draft = Draft::default();
/// let network = draft.street("yard", "church", 3.0, 2.0)?.depot("yard").capacity(4.0).build()?;
/// let plan = r#"{"routes": [[{"task": 0, "from": "yard", "to": "church"}]], "cost": 3}"#;
/// let verdict = check_plan(&network, Lines::new("plan.json", plan.as_bytes()))?;
/// assert_eq!(verdict.faults, ["the plan states a cost of 3, but it costs 6"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn check_plan(network: &Network, plan: Lines<'_>) -> Result<Verdict, Error> {
    let claims: Claims = Text::read(plan.expecting(FORMATS), MAX_PLAN_BYTES)?.json("routes")?;
    let services = claims.services(network);
    let mut verdict = check(network, &services);
    if verdict.is_valid() {
        verdict.faults = claims.faults(&services, &verdict, network);
    }
    Ok(verdict)
}

#[derive(serde::Deserialize)]
struct Claims {
    routes: Vec<Vec<Entry>>,
    cost: Option<f64>,
    costs: Option<Vec<f64>>,
    loads: Option<Vec<f64>>,
    paths: Option<Vec<Vec<Value>>>,
    streets: Option<Vec<Vec<usize>>>,
}

#[derive(serde::Deserialize)]
struct Entry {
    task: usize,
    from: Value,
    to: Value,
}

/// A vertex that does not exist is the end of no street, which the check then says.
fn vertex(name: &Value, network: &Network) -> usize {
    let name = match (name.as_str(), name.as_f64()) {
        (Some(text), _) => text.to_owned(),
        // Data frames turn 1 into 1.0.
        (_, Some(number)) if name.is_f64() => number.to_string(),
        _ => name.to_string(),
    };
    let normal = || network.vertex(&name.nfc().collect::<String>());
    network.vertex(&name).or_else(normal).unwrap_or(usize::MAX)
}

fn agrees(stated: f64, truth: f64) -> bool {
    (stated - truth).abs() <= (SLACK * truth).min(if truth.fract() == 0.0 { 0.5 } else { truth })
}

/// The cost of a `path` from the depot and back that makes the `services` in order, and otherwise takes
/// the `cheapest` streets. There is none if it is no such path.
fn path_cost(
    path: &[usize],
    services: &[Service],
    cheapest: &HashMap<[usize; 2], f64>,
    network: &Network,
) -> Option<f64> {
    let mut services = services.iter().peekable();
    let step = |pair: &[usize]| match services.next_if(|next| [next.from, next.to] == pair) {
        Some(service) => Some(network.streets()[network.tasks()[service.task]].cost),
        None => cheapest.get(pair).copied(),
    };
    let cost = path.windows(2).map(step).sum::<Option<f64>>()?;
    let is_closed = [path.first(), path.last()] == [Some(&network.depot()); 2];
    (is_closed && services.peek().is_none()).then_some(cost)
}

/// The vertices on the way from the depot along some `streets`, and its cost, if they join up.
fn follow(streets: &[usize], network: &Network) -> Option<(Vec<usize>, f64)> {
    let (mut path, mut cost) = (vec![network.depot()], 0.0);
    for &street in streets {
        let street = network.streets().get(street)?;
        let entry = street.ends.iter().position(|end| path.last() == Some(end))?;
        path.push(street.ends[1 - entry]);
        cost += street.cost;
    }
    Some((path, cost))
}

impl Claims {
    fn services(&self, network: &Network) -> Vec<Vec<Service>> {
        let service = |entry: &Entry| Service {
            task: entry.task,
            from: vertex(&entry.from, network),
            to: vertex(&entry.to, network),
        };
        self.routes.iter().map(|route| route.iter().map(service).collect()).collect()
    }

    /// What disagrees with the `verdict` on its `services`, which must be valid.
    fn faults(
        &self,
        services: &[Vec<Service>],
        verdict: &Verdict,
        network: &Network,
    ) -> Vec<String> {
        let mut cheapest = HashMap::new();
        for street in network.streets() {
            for ends in [street.ends, [street.ends[1], street.ends[0]]] {
                let cost = cheapest.entry(ends).or_insert(street.cost);
                *cost = street.cost.min(*cost);
            }
        }
        let is_way = |route: usize, path: &[usize]| {
            path_cost(path, &services[route], &cheapest, network)
                .is_some_and(|cost| agrees(cost, verdict.costs[route]))
        };
        let mut faults = Vec::new();
        if let Some(stated) = self.cost.filter(|&stated| !agrees(stated, verdict.cost)) {
            faults
                .push(format!("the plan states a cost of {stated}, but it costs {}", verdict.cost));
        }
        faults.extend(
            self.each("costs", &self.costs, |route, &cost| agrees(cost, verdict.costs[route])),
        );
        faults.extend(
            self.each("loads", &self.loads, |route, &load| agrees(load, verdict.loads[route])),
        );
        faults.extend(self.each("paths", &self.paths, |route, names| {
            is_way(route, &names.iter().map(|name| vertex(name, network)).collect::<Vec<_>>())
        }));
        faults.extend(self.each("streets", &self.streets, |route, streets| {
            follow(streets, network).is_some_and(|(path, cost)| {
                is_way(route, &path) && agrees(cost, verdict.costs[route])
            })
        }));
        faults
    }

    /// The faults of a `list` that should have an entry for each route, if the plan has that `key`.
    fn each<T>(
        &self,
        key: &str,
        list: &Option<Vec<T>>,
        is_right: impl Fn(usize, &T) -> bool,
    ) -> Vec<String> {
        let Some(list) = list else { return Vec::new() };
        if list.len() != self.routes.len() {
            return vec![format!("{key} does not have one entry for each route")];
        }
        let wrong = (0..list.len()).filter(|&route| !is_right(route, &list[route]));
        wrong
            .map(|route| format!("the entry of route {route} in {key} does not fit its tasks"))
            .collect()
    }
}

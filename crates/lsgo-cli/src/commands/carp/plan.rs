//! A plan, for people and as JSON.

use std::collections::HashMap;

use lsgo_carp::{Network, Outcome, Route, Step, Street};
use serde_json::{Value, json};

use crate::format::{self, counted, printable};

/// A network, and what tells each of its streets from the others between the same vertices.
pub(super) struct Roads {
    pub(super) network: Network,
    /// The name in the file; for parallel streets also the index and the cost. Most may be empty.
    labels: Vec<String>,
}

impl Roads {
    pub(super) fn new(network: Network) -> Self {
        let pair = |&Street { ends: [a, b], .. }: &Street| (a.min(b), a.max(b));
        let mut counts = HashMap::<_, usize>::new();
        network.streets().iter().for_each(|street| *counts.entry(pair(street)).or_default() += 1);
        let label = |(index, street): (usize, &Street)| {
            let name = network.street_name(index).map(str::to_owned);
            let is_parallel = counts[&pair(street)] > 1;
            let number = is_parallel.then(|| format!("street {index}, cost {}", street.cost));
            name.into_iter().chain(number).collect::<Vec<_>>().join(", ")
        };
        let labels = network.streets().iter().enumerate().map(label).collect();
        Self { network, labels }
    }
}

/// A whole number has no decimal point.
pub(super) fn amount(number: f64) -> Value {
    if number.fract() == 0.0 { (number as i64).into() } else { number.into() }
}

pub(super) fn json(algorithm: &str, network: &Network, outcome: &Outcome) -> Value {
    // Scripts read numbers of up to 15 digits exactly.
    let number = |name: &String| {
        name.parse::<i64>().ok().filter(|number| name.len() < 16 && number.to_string() == *name)
    };
    let numbers: Option<Vec<_>> = network.vertices().iter().map(number).collect();
    let vertex = |vertex: usize| {
        numbers
            .as_ref()
            .map_or_else(|| json!(network.vertices()[vertex]), |numbers| json!(numbers[vertex]))
    };
    let each =
        |value: &dyn Fn(&Route) -> Value| outcome.plan.routes.iter().map(value).collect::<Value>();
    json!({
        "algorithm": algorithm,
        "cost": amount(outcome.plan.cost),
        "routes": each(&|route| route.services().map(|s| json!({ "task": s.task, "from": vertex(s.from), "to": vertex(s.to) })).collect()),
        "paths": each(&|route| [network.depot()].into_iter().chain(route.steps.iter().map(|step| step.to)).map(vertex).collect()),
        "streets": each(&|route| route.steps.iter().map(|step| step.street).collect()),
        "costs": each(&|route| amount(route.cost)),
        "loads": each(&|route| amount(route.load)),
        "depot": vertex(network.depot()),
        "capacity": amount(network.capacity()),
        "seed": outcome.seed,
        "iterations": outcome.iterations,
        "stop_reason": outcome.stop_reason.to_string(),
        "seconds": outcome.elapsed.as_secs_f64(),
        "history": outcome.history.iter().map(|at| json!({ "seconds": at.elapsed.as_secs_f64(), "cost": amount(at.cost) })).collect::<Value>(),
    })
}

pub(super) fn summary(number: usize, route: &Route, network: &Network) -> String {
    let tasks = counted(route.services().count() as u64, "task");
    format!(
        "route {number}: {tasks}, load {} of {}, cost {}",
        route.load,
        network.capacity(),
        route.cost
    )
}

/// What to do, a line for each stretch that is served or passed.
pub(super) fn directions(route: &Route, roads: &Roads) -> Vec<String> {
    let name = |vertex: usize| printable(&roads.network.vertices()[vertex]);
    let street = |step: &Step| Some(&roads.labels[step.street]).filter(|label| !label.is_empty());
    let line = |steps: &[Step]| {
        let vertices: Vec<_> =
            [steps[0].from].into_iter().chain(steps.iter().map(|step| step.to)).map(name).collect();
        let street = street(&steps[0])
            .map(|street| format!("  ({})", printable(street)))
            .unwrap_or_default();
        format!(
            "{}  {}{street}",
            if steps[0].task.is_some() { "serve" } else { "drive" },
            vertices.join(" → ")
        )
    };
    route
        .steps
        .chunk_by(|a, b| a.task.is_some() == b.task.is_some() && street(a) == street(b))
        .map(line)
        .collect()
}

pub(super) fn facts(network: &Network, outcome: &Outcome) -> Vec<(&'static str, String)> {
    let (plan, streets) = (&outcome.plan, counted(network.streets().len() as u64, "street"));
    vec![
        ("cost", plan.cost.to_string()),
        (
            "routes",
            format!(
                "{}, for {} among {streets}",
                plan.routes.len(),
                counted(network.tasks().len() as u64, "task")
            ),
        ),
        ("depot", printable(&network.vertices()[network.depot()])),
        (
            "stop",
            format!("{}, after {}", outcome.stop_reason, counted(outcome.iterations, "iteration")),
        ),
        ("seed", outcome.seed.to_string()),
        ("time", format!("{:.2} s", outcome.elapsed.as_secs_f64())),
    ]
}

pub(super) fn text(title: &str, roads: &Roads, outcome: &Outcome) -> String {
    let block = |(number, route)| {
        format!(
            "  {}\n    {}",
            summary(number, route, &roads.network),
            directions(route, roads).join("\n    ")
        )
    };
    let routes = outcome.plan.routes.iter().enumerate().map(block);
    [printable(title)]
        .into_iter()
        .chain(routes)
        .chain([format::facts(facts(&roads.network, outcome))])
        .collect::<Vec<_>>()
        .join("\n\n")
}

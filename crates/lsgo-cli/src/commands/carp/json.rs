//! A plan as JSON.

use lsgo_carp::{Network, Outcome, Route};
use serde_json::{Value, json};

/// A whole number has no decimal point.
pub(super) fn amount(number: f64) -> Value {
    if number.fract() == 0.0 { (number as i64).into() } else { number.into() }
}

pub(super) fn plan(algorithm: &str, network: &Network, outcome: &Outcome) -> Value {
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

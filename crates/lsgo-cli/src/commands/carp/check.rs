//! `lsgo carp --check`.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result};
use lsgo_carp::{Network, Service, check};
use serde_json::{Value, json};

use super::plan::amount;
use crate::status::Status;
use crate::{console, format, input};

const MAX_BYTES: usize = 1 << 30;
const SHOWN_FAULTS: usize = 20;

/// A stated cost may differ by this share, which is round-off, unless the true one is a whole number.
const SLACK: f64 = 1e-9;

#[derive(serde::Deserialize)]
struct Solution {
    routes: Vec<Vec<Entry>>,
    cost: Option<f64>,
}

#[derive(serde::Deserialize)]
struct Entry {
    task: usize,
    from: Value,
    to: Value,
}

pub(super) fn run(path: &Path, network: &Network, json: bool) -> Result<Status> {
    let solution: Solution = serde_json::from_str(&input::read_text(path, MAX_BYTES)?)
        .with_context(|| format!("{} is no plan as --json prints it", path.display()))?;
    let indices: HashMap<_, _> = network.vertices().iter().zip(0..).collect();
    // A vertex that does not exist is the end of no task, which the check then says.
    let vertex = |name: &Value| {
        indices
            .get(&name.as_str().map_or_else(|| name.to_string(), str::to_owned))
            .copied()
            .unwrap_or(usize::MAX)
    };
    let service = |entry: &Entry| Service {
        task: entry.task,
        from: vertex(&entry.from),
        to: vertex(&entry.to),
    };
    let routes: Vec<_> =
        solution.routes.iter().map(|route| route.iter().map(service).collect()).collect();
    let verdict = check(network, &routes);
    let (cost, mut faults) = (verdict.cost, verdict.faults);
    if let Some(stated) = solution.cost
        && (stated - cost).abs() > (SLACK * cost).min(if cost.fract() == 0.0 { 0.5 } else { cost })
        && faults.is_empty()
    {
        faults.push(format!("the plan states a cost of {stated}, but it costs {cost}"));
    }
    if json {
        console::print_json(
            &json!({ "valid": faults.is_empty(), "cost": amount(cost), "faults": faults }),
        )?;
    } else {
        let more = (faults.len() > SHOWN_FAULTS)
            .then(|| ("", format!("and {} more", faults.len() - SHOWN_FAULTS)));
        let facts = [
            ("valid", if faults.is_empty() { "yes" } else { "no" }.to_owned()),
            ("cost", cost.to_string()),
        ];
        console::print(format::facts(
            facts
                .into_iter()
                .chain(faults.iter().take(SHOWN_FAULTS).map(|fault| ("fault", fault.clone())))
                .chain(more),
        ))?;
    }
    Ok(if faults.is_empty() { Status::Finished } else { Status::Failed })
}

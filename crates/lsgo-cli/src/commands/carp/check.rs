//! `lsgo carp --check`.

use std::path::Path;

use anyhow::{Context, Result};
use lsgo_carp::{Network, check};
use serde_json::json;

use super::claims::Claims;
use super::plan::amount;
use crate::status::Status;
use crate::{console, format, input};

const MAX_BYTES: usize = 1 << 30;
const SHOWN_FAULTS: usize = 20;

pub(super) fn run(path: &Path, network: &Network, json: bool) -> Result<Status> {
    let claims: Claims = serde_json::from_str(&input::read_text(path, MAX_BYTES)?)
        .with_context(|| format!("{} is no plan as --json prints it", path.display()))?;
    let services = claims.services(network);
    let verdict = check(network, &services);
    let cost = verdict.cost;
    let faults = if verdict.is_valid() {
        claims.faults(&services, &verdict, network)
    } else {
        verdict.faults
    };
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

//! `lsgo carp --check`.

use std::path::Path;

use anyhow::Result;
use lsgo_carp::{Network, Verdict, check_plan};
use serde_json::json;

use super::json::amount;
use crate::status::Status;
use crate::{console, format, input};

const SHOWN_FAULTS: usize = 20;

pub(super) fn run(path: &Path, network: &Network, json: bool) -> Result<Status> {
    let Verdict { cost, faults, .. } = check_plan(network, input::open(path)?)?;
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

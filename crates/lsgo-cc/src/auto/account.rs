//! Telling the user where the budget went.

use lsgo_core::{Effort, Findings};

use super::group::Group;

/// Gives each of the `groups` its entry. One that was there before keeps its counts.
pub(super) fn open_efforts(findings: &mut Findings, groups: &[Group]) {
    let mut old: std::collections::HashMap<_, _> =
        findings.efforts.drain(..).map(|effort| (effort.variables.clone(), effort)).collect();
    findings.efforts.extend(groups.iter().map(|group| {
        let mut effort: Effort = old.remove(&group.variables).unwrap_or_default();
        (effort.variables, effort.is_separable) = (group.variables.clone(), group.is_separable);
        effort
    }));
}

/// Enters one phase of a `method` on a `group`.
pub(super) fn enter(
    findings: &mut Findings,
    group: usize,
    (method, purpose): (&str, &str),
    evaluations: u64,
    gain: f64,
) {
    let effort = &mut findings.efforts[group];
    effort.phases += u64::from(evaluations > 0);
    effort.evaluations += evaluations;
    effort.gain += gain;
    findings.add_work(method, purpose, evaluations, gain);
}

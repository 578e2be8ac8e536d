//! How good the best point is, and what a run tells of its work.

use lsgo_core::precision::round_off;
use lsgo_core::{Evaluator, Partition, Reason, Turn, gain};
use lsgo_optim::vector::{Model, Sample};

use crate::auto::NOT_YET;
use crate::lagrangian::LUCKY;

/// Values within this share of each other are a tie. The tolerance of equalities allows about as much.
const TIE: f64 = 1e-6;

/// A violation must fall to this share to count as a success.
const CLOSER: f64 = 0.9;

const CONFLICT: &str = "the constraints may contradict each other";

/// The most constraints that a remark lists.
const MAX_LISTED: usize = 10;

/// The best point of a run at some time.
#[derive(Debug, Clone, Copy)]
pub(super) struct Standing {
    pub(super) violation: f64,
    pub(super) value: f64,
}

impl Standing {
    pub(super) fn of(evaluator: &Evaluator<'_>) -> Self {
        let value = evaluator.best().map_or(f64::INFINITY, |(_, value)| value);
        Self { violation: evaluator.violation(), value }
    }

    /// The difference of values that is not worth telling apart.
    pub(super) fn tie(self) -> f64 {
        if self.value.is_finite() { TIE * self.value.abs() } else { 0.0 }
    }

    pub(super) fn beats(self, other: Self) -> bool {
        match other.violation {
            0.0 => self.value < other.value - other.tie(),
            violation => self.violation < CLOSER * violation,
        }
    }
}

/// Adds a `turn` that has just ended to the trace. Only feasible points gain.
pub(super) fn enter(mut turn: Turn, before: Standing, evaluator: &mut Evaluator<'_>) {
    turn.evaluations = evaluator.evaluations() - turn.start;
    if before.violation == 0.0 {
        turn.gain = gain(before.value, Standing::of(evaluator).value);
    }
    let round_off = round_off(Standing::of(evaluator).value).min(f64::MAX);
    turn.noise = evaluator.findings().noise.unwrap_or(round_off);
    let purpose = match turn.reason {
        Reason::Measurement => "measuring",
        Reason::Restart => "restarts",
        _ => "descent",
    };
    if turn.evaluations > 0 {
        evaluator.findings().add_turn(turn);
        evaluator.findings().add_work(turn.method, purpose, turn.evaluations, turn.gain);
    }
}

/// After the noise has been measured `at` a sample.
pub(super) fn note_noise(at: &Sample, model: &Model, evaluator: &mut Evaluator<'_>) {
    let noise = model.value_noise(at);
    evaluator.findings().noise = (model.is_noisy() && noise.is_finite()).then_some(noise);
}

/// After a descent has converged at a sample from which no step lowers the violations.
pub(super) fn remark_on_conflict(at: &Sample, model: &Model, evaluator: &mut Evaluator<'_>) {
    let constraints = model.space.constraints;
    let values = &at.rows[model.space.objective_rows()..];
    let fails = |&index: &usize| match index < constraints.inequalities() {
        true => values[index] > 0.0,
        false => values[index].abs() > constraints.tolerance(),
    };
    let mut failing: Vec<_> =
        (0..values.len()).filter(fails).map(|index| index.to_string()).collect();
    if failing.is_empty() {
        return;
    }
    if failing.len() > MAX_LISTED {
        failing.splice(MAX_LISTED.., ["…".to_owned()]);
    }
    let remarks = &mut evaluator.findings().remarks;
    remarks.retain(|remark| !remark.starts_with(CONFLICT));
    remarks.push(format!(
        "{CONFLICT}: no step brings these closer to holding without breaking others: {} \
         (counted from 0, inequalities first)",
        failing.join(", ")
    ));
}

/// Writes what the `model` has found into the findings, however the run has ended.
pub(super) fn conclude(model: &Model, evaluator: &mut Evaluator<'_>) {
    let is_feasible = evaluator.violation() == 0.0;
    let dimension = evaluator.bounds().dimension();
    let findings = evaluator.findings();
    findings.remarks.retain(|remark| !(is_feasible && remark.starts_with(CONFLICT)));
    if model.is_random() && !findings.remarks.iter().any(|remark| remark == LUCKY) {
        findings.remarks.push(LUCKY.to_owned());
    }
    findings.remarks.retain(|remark| remark != NOT_YET);
    findings.pattern = model.pattern();
    let Some(pattern) = findings.pattern.as_ref().filter(|_| model.space.objective_rows() > 1)
    else {
        return;
    };
    let rows = pattern.objective.iter().chain(&pattern.constraints);
    let links = rows.flat_map(|row| row.windows(2)).map(|pair| (pair[0], pair[1]));
    findings.partition = Partition::from_links(dimension, links).ok();
    findings.efforts.clear();
}

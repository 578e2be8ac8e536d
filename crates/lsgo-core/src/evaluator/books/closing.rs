//! From the books of a run to its outcome.

use std::time::Duration;

use super::ledger::Ledger;
use crate::{Estimate, Failure, Note, Outcome, Problem, RunError, Stage, StopReason};

pub(crate) fn into_outcome(
    mut ledger: Ledger,
    problem: &dyn Problem,
    elapsed: Duration,
    replayed: u64,
) -> Result<Outcome, RunError> {
    let estimate = follow_recommendation(&mut ledger);
    let last = ledger.checkpoint(problem);
    ledger.chronicle.end(last);
    // NaN is a failure also to algorithms that look for no others.
    ledger.findings.failures = ledger.findings.failures.max(ledger.nan_values);
    let outcome = Outcome {
        notes: notes(&ledger),
        stop_reason: ledger.stop_reason().unwrap_or(StopReason::Finished),
        violation: ledger.goal.violation(ledger.best.rank),
        best_point: ledger.best.point,
        best_value: last.best_value,
        estimate,
        constraints: ledger.best.constraint_values,
        vector: ledger.best.vector,
        error: last.error,
        evaluations: ledger.budget.evaluations(),
        objective_calls: ledger.budget.calls(),
        replayed,
        seed: ledger.seed,
        elapsed,
        milestones: ledger.chronicle.milestones,
        history: ledger.chronicle.history,
        findings: ledger.findings,
        batches: ledger.batches,
    };
    match ledger.failure {
        None => Ok(outcome),
        Some(Failure::Refused(error)) if outcome.objective_calls == 0 => Err(error.into()),
        Some(cause) => Err(RunError::Failed { cause, so_far: Box::new(outcome) }),
    }
}

/// Makes the recommended point the result, unless a value has ended the run: the user asked for that one.
fn follow_recommendation(ledger: &mut Ledger) -> Option<Estimate> {
    let is_asked_for =
        matches!(ledger.stop_reason(), Some(StopReason::Target | StopReason::Unbounded));
    let recommendation = ledger.recommendation.take().filter(|_| !is_asked_for)?;
    ledger.best.point = recommendation.point;
    ledger.best.vector = recommendation.vector;
    ledger.best.rank.value = recommendation.lowest;
    let value = ledger.goal.sign * recommendation.estimate.value;
    Some(Estimate { value, ..recommendation.estimate })
}

fn notes(ledger: &Ledger) -> Vec<Note> {
    use StopReason::{Budget, Callback, Interrupted, TimeLimit};
    let mut notes = ledger.notes.clone();
    if ledger.budget.calls() == 0 {
        return notes;
    }
    if matches!(ledger.stop_reason(), Some(Budget | TimeLimit | Interrupted | Callback)) {
        match ledger.stage {
            Stage::Grouping => notes.push(Note::GroupingCutShort),
            Stage::Initializing => notes.push(Note::PopulationCutShort),
            Stage::Optimizing => {}
        }
    }
    if ledger.nan_values > 0 {
        notes.push(Note::NanValues(ledger.nan_values));
    }
    notes.extend(ledger.faults.notes(ledger.budget.calls()));
    let has_value = ledger.best.rank.value < f64::INFINITY;
    let violation = ledger.goal.violation(ledger.best.rank);
    if !has_value {
        notes.push(Note::NoFiniteValue);
    } else if violation > 0.0 {
        notes.push(Note::NoFeasiblePoint(violation));
    } else if !ledger.has_varied
        && ledger.budget.calls() > 1
        && ledger.best.constraint_values.is_empty()
    {
        notes.push(Note::OneValue(ledger.goal.sign * ledger.best.rank.value));
    }
    notes
}

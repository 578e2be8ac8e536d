//! Results as dictionaries, and failures as exceptions.

use std::path::PathBuf;

use lsgo_core::{Failure, JournalSummary, Note, Outcome, RunError};
use numpy::PyArray1;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::form::name_of;
use crate::{JournalError, refusal};

/// A run's result, and the exception that is to be raised with it.
pub(crate) type Ending<'py> = (Bound<'py, PyDict>, Option<PyErr>);

/// The exception for a run that has no result.
pub(crate) fn exception(error: RunError) -> PyErr {
    match error {
        RunError::Journal(error) | RunError::Failed { cause: Failure::Journal(error), .. } => {
            JournalError::new_err(error.to_string())
        }
        error => refusal(error),
    }
}

pub(crate) fn ending(
    py: Python<'_>,
    result: Result<Outcome, RunError>,
    raised: Option<PyErr>,
    workers: usize,
) -> PyResult<Ending<'_>> {
    let (outcome, failure) = match result {
        Ok(outcome) => (outcome, None),
        Err(RunError::Failed { cause, so_far, .. }) => (*so_far, Some(cause)),
        Err(error) => return Err(exception(error)),
    };
    let failure = failure.map(|cause| match cause {
        Failure::Objective { error, .. } => match error.into_inner().downcast::<PyErr>() {
            Ok(own) => *own,
            Err(other) => PyRuntimeError::new_err(other.to_string()),
        },
        Failure::Journal(error) => JournalError::new_err(error.to_string()),
        cause => refusal(cause),
    });
    let (fields, partition) = (PyDict::new(py), outcome.findings.partition.as_ref());
    let history: Vec<_> =
        outcome.history.iter().map(|at| (at.evaluations, at.best_value)).collect();
    let notes = outcome
        .notes
        .iter()
        .map(ToString::to_string)
        .chain(outcome.findings.remarks.iter().cloned());
    fields.set_item("x", PyArray1::from_slice(py, &outcome.best_point))?;
    fields.set_item("fun", outcome.best_value)?;
    fields.set_item("estimate", outcome.estimate.map(|estimate| estimate.value))?;
    fields.set_item("standard_error", outcome.estimate.map(|estimate| estimate.standard_error))?;
    fields.set_item("has_converged", outcome.findings.has_converged)?;
    fields.set_item("noise", outcome.findings.noise)?;
    fields.set_item("failures", outcome.findings.failures)?;
    fields.set_item("maxcv", outcome.violation)?;
    fields.set_item("nfev", outcome.evaluations)?;
    fields.set_item("nit", outcome.batches.count())?;
    fields.set_item("stop_reason", outcome.stop_reason.to_string())?;
    fields.set_item("seed", outcome.seed)?;
    fields.set_item("replayed", outcome.replayed)?;
    fields.set_item("seconds", outcome.elapsed.as_secs_f64())?;
    fields.set_item("history", history)?;
    fields.set_item("notes", notes.collect::<Vec<_>>())?;
    fields.set_item(
        "groups",
        partition.map(|found| (found.groups(), found.separable(), found.undecided())),
    )?;
    fields.set_item("idle_workers", outcome.batches.idle_workers(workers))?;
    fields.set_item("vector", PyArray1::from_slice(py, &outcome.vector))?;
    let warnings = outcome.notes.iter().filter(|note| matches!(note, Note::WrongGradient(_)));
    fields.set_item("warnings", warnings.map(ToString::to_string).collect::<Vec<_>>())?;
    let pattern = outcome.findings.pattern.as_ref().map(|pattern| {
        (
            index_arrays(py, &pattern.objective),
            index_arrays(py, &pattern.constraints),
            pattern.colors,
        )
    });
    fields.set_item("pattern", pattern)?;
    Ok((fields, failure.or(raised)))
}

/// An array for each of the `rows`. Lists would take five times the memory.
fn index_arrays<'py>(py: Python<'py>, rows: &[Vec<usize>]) -> Vec<Bound<'py, PyArray1<isize>>> {
    rows.iter().map(|row| PyArray1::from_iter(py, row.iter().map(|&j| j as isize))).collect()
}

/// A journal's best point, and what a run must know to resume it.
#[pyfunction]
pub(crate) fn read_journal(py: Python<'_>, path: PathBuf) -> PyResult<Bound<'_, PyDict>> {
    let summary =
        py.detach(|| JournalSummary::read(path)).map_err(|error| exception(error.into()))?;
    let fields = PyDict::new(py);
    fields.set_item("x", PyArray1::from_slice(py, &summary.best_point))?;
    fields.set_item("fun", summary.best_value)?;
    fields.set_item("maxcv", summary.violation)?;
    fields.set_item("nfev", summary.evaluations)?;
    fields.set_item("budget", summary.budget)?;
    fields.set_item("form", name_of(summary.form))?;
    fields.set_item("size", summary.form.numbers(summary.best_point.len()))?;
    fields.set_item("settings", summary.settings)?;
    Ok(fields)
}

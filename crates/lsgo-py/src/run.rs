//! A whole run, on a Python callable or a built-in problem.

use lsgo_cc::catalog::GROUPINGS;
use lsgo_core::Problem;
use pyo3::prelude::*;

use crate::objective::{Callable, Objective};
use crate::outcome::{Ending, ending};
use crate::refusal;
use crate::settings::Settings;
use crate::watch::Watch;

/// Runs without the interpreter's lock, which it takes only to call Python. A built-in problem gets
/// so many `workers` as threads, and a callable has its own.
#[pyfunction]
pub(crate) fn run<'py>(
    objective: &Bound<'py, PyAny>,
    settings: Settings,
    workers: usize,
    show: Option<Py<PyAny>>,
    callback: Option<Py<PyAny>>,
) -> PyResult<Ending<'py>> {
    let (py, watch) = (objective.py(), Watch::default());
    let mut options = watch.attend(settings.options()?, show, callback);
    let callable;
    let problem: &dyn Problem = if let Ok(built_in) = objective.cast::<crate::problem::Problem>() {
        options =
            options.threads(workers).journal_setting("problem", built_in.get().instance.identity());
        &*built_in.get().function
    } else {
        let (bounds, constraints) = (settings.bounds()?, settings.constraints()?);
        callable = Objective {
            bounds,
            constraints,
            callable: objective.extract::<Callable>()?,
            watch: &watch,
        };
        &callable
    };
    let result = if settings.only_groups {
        let grouping = GROUPINGS.get(&settings.method).map_err(refusal)?;
        let options = options.journal_setting("grouping", settings.method.trim().to_lowercase());
        py.detach(|| lsgo_grouping::find_groups(problem, &*grouping, &options))
    } else {
        let algorithm = settings.algorithm()?;
        py.detach(|| lsgo_cc::solve(problem, &*algorithm, &options))
    };
    ending(py, result, watch.take_error(), workers)
}

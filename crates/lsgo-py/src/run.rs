//! A whole run, on a Python callable or a built-in problem.

use lsgo_cc::catalog::GROUPINGS;
use lsgo_core::{Options, Outcome, Problem, RunError};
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
    mut settings: Settings,
    workers: usize,
    show: Option<Bound<'py, PyAny>>,
    callback: Option<Bound<'py, PyAny>>,
) -> PyResult<Ending<'py>> {
    let py = objective.py();
    let watch = Watch::default();
    let options_for = |settings: &Settings| -> PyResult<Options> {
        let show = show.clone().map(Bound::unbind);
        let callback = callback.clone().map(Bound::unbind);
        Ok(watch.attend(settings.options()?, show, callback))
    };
    let result = if let Ok(built_in) = objective.cast::<crate::problem::Problem>() {
        let built_in = built_in.get();
        let options = options_for(&settings)?.threads(workers);
        let options = options.journal_setting("problem", built_in.instance.identity());
        solve(py, &*built_in.function, &settings, options)?
    } else {
        solve_callable(py, &objective.extract()?, &mut settings, &watch, options_for)?
    };
    ending(py, result, watch.take_error(), workers)
}

/// Only a call shows how many residuals or terms there are, and only a run knows where to make it.
/// So one run goes as far as that call, and a second with the same seed starts with its answer.
fn solve_callable(
    py: Python<'_>,
    callable: &Callable,
    settings: &mut Settings,
    watch: &Watch,
    options_for: impl Fn(&Settings) -> PyResult<Options>,
) -> PyResult<Result<Outcome, RunError>> {
    let mut first_call = None;
    if settings.needs_counting() {
        let journal = settings.journal.take();
        let objective = Objective::new(callable, settings, watch, None)?;
        let result = solve(py, &objective, settings, options_for(settings)?)?;
        first_call = objective.first_call().take();
        let (Ok(outcome), Some(call)) = (&result, &first_call) else { return Ok(result) };
        let time_left = |limit: f64| (limit - outcome.elapsed.as_secs_f64()).max(f64::MIN_POSITIVE);
        settings.journal = journal;
        settings.size = Some(call.numbers.len());
        settings.seed = Some(outcome.seed);
        settings.time_limit = settings.time_limit.map(time_left);
    }
    let objective = Objective::new(callable, settings, watch, first_call)?;
    solve(py, &objective, settings, options_for(settings)?)
}

fn solve(
    py: Python<'_>,
    problem: &dyn Problem,
    settings: &Settings,
    options: Options,
) -> PyResult<Result<Outcome, RunError>> {
    if settings.only_groups {
        let grouping = GROUPINGS.get(&settings.method).map_err(refusal)?;
        let options = options.journal_setting("grouping", settings.method.trim().to_lowercase());
        Ok(py.detach(|| lsgo_grouping::find_groups(problem, &*grouping, &options)))
    } else {
        let algorithm = settings.algorithm()?;
        Ok(py.detach(|| lsgo_cc::solve(problem, &*algorithm, &options)))
    }
}

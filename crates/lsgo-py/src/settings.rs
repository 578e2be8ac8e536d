//! The rules of a run, as the package passes them.

use std::path::PathBuf;
use std::time::Duration;

use lsgo_cc::catalog::ALGORITHMS;
use lsgo_cc::{Algorithm, Auto};
use lsgo_core::{Bounds, Constraints, Form, LinearConstraint, Options, Partition};
use pyo3::prelude::*;

use crate::form::form_named;
use crate::refusal;

/// A linear constraint: its variables, their coefficients, its limits, and whether it is kept feasible.
#[derive(FromPyObject)]
struct Row(Vec<usize>, Vec<f64>, f64, f64, bool);

impl Row {
    fn constraint(&self) -> LinearConstraint {
        let Self(variables, coefficients, lower, upper, keeps_feasible) = self;
        let coefficients = variables.iter().copied().zip(coefficients.iter().copied());
        LinearConstraint::new(coefficients, *lower, *upper).keep_feasible(*keeps_feasible)
    }
}

#[derive(FromPyObject)]
pub(crate) struct Settings {
    lower: Vec<f64>,
    upper: Vec<f64>,
    budget: u64,
    is_default_budget: bool,
    pub(crate) seed: Option<u64>,
    start: Option<Vec<f64>>,
    /// The name of an algorithm, or of a grouping that is to run alone.
    pub(crate) method: String,
    pub(crate) only_groups: bool,
    groups: Option<Vec<Vec<usize>>>,
    maximize: bool,
    target: Option<f64>,
    pub(crate) time_limit: Option<f64>,
    pub(crate) journal: Option<PathBuf>,
    inequalities: usize,
    equalities: usize,
    tolerance: f64,
    limits: Option<String>,
    linear: Vec<Row>,
    form: String,
    /// The number of residuals or terms, if it is known.
    pub(crate) size: Option<usize>,
}

impl Settings {
    pub(crate) fn bounds(&self) -> PyResult<Bounds> {
        Bounds::new(&self.lower[..], &self.upper[..]).map_err(refusal)
    }

    pub(crate) fn constraints(&self) -> PyResult<Constraints> {
        let constraints = Constraints::new(self.inequalities, self.equalities);
        constraints
            .and_then(|constraints| constraints.with_tolerance(self.tolerance))
            .map_err(refusal)
    }

    /// Residuals or terms that have not been counted are taken to be one.
    pub(crate) fn form(&self) -> PyResult<Form> {
        form_named(&self.form, self.size.unwrap_or(1))
    }

    pub(crate) fn needs_counting(&self) -> bool {
        self.size.is_none() && matches!(self.form(), Ok(Form::Residuals(_) | Form::Terms(_)))
    }

    pub(crate) fn algorithm(&self) -> PyResult<Box<dyn Algorithm>> {
        let algorithm = ALGORITHMS.get(&self.method).map_err(refusal)?;
        let Some(groups) = self.groups.clone() else { return Ok(algorithm) };
        if algorithm.name() != Auto::default().name() {
            return Err(refusal("only the algorithm 'auto' takes known groups"));
        }
        Ok(Auto::default()
            .with_groups(Partition::new(self.lower.len(), groups).map_err(refusal)?)
            .into())
    }

    pub(crate) fn options(&self) -> PyResult<Options> {
        let duration = |seconds: f64| {
            let limit =
                Duration::try_from_secs_f64(seconds.min(1e15)).ok().filter(|_| seconds > 0.0);
            limit.ok_or_else(|| {
                refusal(format_args!(
                    "time_limit must be a number of seconds above 0, not {seconds}"
                ))
            })
        };
        let options = Options::new(self.budget).default_budget(self.is_default_budget);
        let options = options.maximize(self.maximize);
        let options = options.linear(self.linear.iter().map(Row::constraint));
        let options = self.seed.into_iter().fold(options, Options::seed);
        let options = self.start.clone().into_iter().fold(options, Options::start);
        let options = self.target.into_iter().fold(options, Options::target);
        let options = self.journal.clone().into_iter().fold(options, Options::journal);
        let options = self.limits.iter().fold(options, |options, limits| {
            options.journal_setting("digest of the constraints", limits)
        });
        Ok(self
            .time_limit
            .map(duration)
            .transpose()?
            .into_iter()
            .fold(options, Options::time_limit))
    }
}

/// The middle of the box, which is checked on the way.
#[pyfunction]
pub(crate) fn center(settings: Settings) -> PyResult<Vec<f64>> {
    Ok(settings.bounds()?.center())
}

/// Each algorithm's name and summary.
#[pyfunction]
pub(crate) fn algorithms() -> Vec<(&'static str, &'static str)> {
    ALGORITHMS.entries().iter().map(|entry| (entry.name(), entry.summary())).collect()
}

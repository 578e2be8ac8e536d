//! A run whose caller owns the loop.

use std::sync::{Mutex, PoisonError};

use numpy::{IntoPyArray, PyArray1, PyArray2, PyArrayMethods};
use pyo3::prelude::*;

use crate::outcome::{Ending, ending, exception};
use crate::settings::Settings;
use crate::{plain_array, refusal};

/// It holds nothing once it is finished.
#[pyclass(frozen)]
pub(crate) struct AskTell(Mutex<Option<lsgo_cc::AskTell>>);

impl AskTell {
    /// Waiting for the run with the interpreter's lock would hold up all other threads.
    fn with<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut Option<lsgo_cc::AskTell>) -> T + Send,
    ) -> T {
        py.detach(|| work(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner)))
    }
}

#[pymethods]
impl AskTell {
    #[new]
    fn new(py: Python<'_>, settings: Settings) -> PyResult<Self> {
        let (bounds, constraints) = (settings.bounds()?, settings.constraints()?);
        let (algorithm, options) = (settings.algorithm()?, settings.options()?);
        let form = settings.form()?;
        let run = py
            .detach(|| lsgo_cc::AskTell::with_form(bounds, form, constraints, algorithm, options));
        Ok(Self(Mutex::new(Some(run.map_err(exception)?))))
    }

    fn ask<'py>(&self, py: Python<'py>) -> Option<Bound<'py, PyArray2<f64>>> {
        Some(self.with(py, |run| Some(run.as_ref()?.ask()?.to_owned()))?.into_pyarray(py))
    }

    fn waiting(&self, py: Python<'_>) -> Vec<usize> {
        self.with(py, |run| run.as_ref().map(lsgo_cc::AskTell::waiting).unwrap_or_default())
    }

    fn tell(
        &self,
        py: Python<'_>,
        rows: Vec<usize>,
        values: &Bound<'_, PyAny>,
        constraints: &Bound<'_, PyAny>,
    ) -> PyResult<()> {
        // Other threads could change the arrays once the interpreter's lock is released.
        let values = plain_array(values)?.to_vec()?;
        let constraints = plain_array(constraints)?.to_vec()?;
        let told = self.with(py, |run| Some(run.as_mut()?.tell_rows(&rows, &values, &constraints)));
        told.ok_or_else(|| refusal("the run is over"))?.map_err(refusal)
    }

    fn best<'py>(&self, py: Python<'py>) -> Option<(Bound<'py, PyArray1<f64>>, f64)> {
        let (point, value) = self
            .with(py, |run| run.as_ref()?.best().map(|(point, value)| (point.to_vec(), value)))?;
        Some((point.into_pyarray(py), value))
    }

    fn finish<'py>(&self, py: Python<'py>) -> PyResult<Ending<'py>> {
        let result = self.with(py, |run| run.take().map(lsgo_cc::AskTell::finish));
        ending(py, result.ok_or_else(|| refusal("the run is over"))?, None, 1)
    }
}

//! The native part of the Python package `lsgo`. The package's own modules check the arguments and
//! shape the results, and `python/lsgo/_native.pyi` describes what is here.

mod ask_tell;
mod form;
mod objective;
mod outcome;
mod problem;
mod run;
mod settings;
mod watch;

use numpy::{PyArrayDyn, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pyo3::create_exception!(lsgo, JournalError, PyValueError, "A journal that cannot be used.");

fn refusal(error: impl std::fmt::Display) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// The numbers of `object` in C order and aligned, which those that came over a network are not.
fn plain_array<'py>(object: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyArrayDyn<f64>>> {
    match object.cast::<PyArrayDyn<f64>>() {
        Ok(array) if array.is_c_contiguous() && array.is_aligned() => Ok(array.clone()),
        _ => Ok(object
            .py()
            .import("numpy")?
            .call_method1("require", (object, "f8", "CAE"))?
            .cast_into()?),
    }
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("MAX_CONSTRAINTS", lsgo_core::limits::MAX_CONSTRAINTS)?;
    module.add("MAX_DIMENSION", lsgo_core::limits::MAX_DIMENSION)?;
    module.add("MAX_WORKERS", lsgo_core::limits::MAX_THREADS)?;
    module.add("JournalError", module.py().get_type::<JournalError>())?;
    module.add_class::<ask_tell::AskTell>()?;
    module.add_class::<problem::Problem>()?;
    module.add_function(wrap_pyfunction!(problem::problems, module)?)?;
    module.add_function(wrap_pyfunction!(settings::algorithms, module)?)?;
    module.add_function(wrap_pyfunction!(settings::center, module)?)?;
    module.add_function(wrap_pyfunction!(outcome::read_journal, module)?)?;
    module.add_function(wrap_pyfunction!(run::run, module)?)
}

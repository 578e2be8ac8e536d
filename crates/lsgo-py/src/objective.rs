//! A Python callable as a problem.

use std::sync::{Mutex, MutexGuard, PoisonError};

use lsgo_core::ndarray::Axis;
use lsgo_core::{Answers, Bounds, Constraints, Form, ObjectiveError, Problem};
use numpy::{PyArray1, PyArrayMethods, PyUntypedArrayMethods, ToPyArray};
use pyo3::exceptions::{PyBaseException, PyKeyboardInterrupt, PyStopIteration};
use pyo3::prelude::*;
use pyo3::types::PyFloat;

use crate::form::name_of;
use crate::settings::Settings;
use crate::watch::Watch;
use crate::{plain_array, refusal};

/// How the package wants its callable to be called.
#[derive(FromPyObject)]
pub(crate) enum Callable {
    /// With one point. It returns an array of the form's numbers, or for a value anything that
    /// `as_value` takes.
    Single { function: Py<PyAny>, as_value: Py<PyAny> },
    /// With a batch. It yields a first row with the responses from there on, `None` while it
    /// waits, or an exception. It is sent whether the run is about to end.
    Stream { stream: Py<PyAny> },
}

/// For some points: a row of numbers for each at which the objective was called, a row of constraint
/// values for each, and whether it was called.
#[derive(FromPyObject)]
struct Responses<'py>(Bound<'py, PyAny>, Bound<'py, PyAny>, Vec<bool>);

/// The call that has shown how many residuals or terms there are.
pub(crate) struct FirstCall {
    point: Vec<f64>,
    pub(crate) numbers: Vec<f64>,
    constraints: Vec<f64>,
}

pub(crate) struct Objective<'a> {
    bounds: Bounds,
    form: Form,
    constraints: Constraints,
    callable: &'a Callable,
    watch: &'a Watch,
    /// Whether the run is only to make the first call, and to end there.
    is_counting: bool,
    /// Its answer, until a run has used it.
    first_call: Mutex<Option<FirstCall>>,
}

impl<'a> Objective<'a> {
    pub(crate) fn new(
        callable: &'a Callable,
        settings: &Settings,
        watch: &'a Watch,
        first_call: Option<FirstCall>,
    ) -> PyResult<Self> {
        Ok(Self {
            bounds: settings.bounds()?,
            form: settings.form()?,
            constraints: settings.constraints()?,
            callable,
            watch,
            is_counting: settings.needs_counting(),
            first_call: Mutex::new(first_call),
        })
    }

    pub(crate) fn first_call(&self) -> MutexGuard<'_, Option<FirstCall>> {
        self.first_call.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Answers the points up to that of the first call, or else that one. The run asks again for
    /// the rest.
    fn answer_some(&self, py: Python<'_>, answers: &mut Answers<'_>) -> PyResult<()> {
        let row_of = |call: &FirstCall| answers.points().position(|point| point == call.point);
        let known_row = self.first_call().as_ref().and_then(row_of);
        let known = self.first_call().take_if(|_| known_row == Some(0));
        if let Some(call) = known {
            return self.give(answers, 0, &call.numbers, &call.constraints);
        }
        let count = known_row.unwrap_or(answers.points().len());
        match self.callable {
            Callable::Single { function, as_value } => {
                self.call_singly(function.bind(py), as_value.bind(py), answers, count)
            }
            Callable::Stream { stream } => {
                let (points, _) = answers.matrix().split_at(Axis(0), count);
                let stream = stream.bind(py).call1((points.to_pyarray(py),))?;
                let taken = self.take_from(&stream, answers);
                taken.and(stream.call_method0("close").map(drop))
            }
        }
    }

    fn call_singly(
        &self,
        function: &Bound<'_, PyAny>,
        as_value: &Bound<'_, PyAny>,
        answers: &mut Answers<'_>,
        count: usize,
    ) -> PyResult<()> {
        for (row, point) in answers.points().enumerate().take(count) {
            let result = function.call1((PyArray1::from_slice(function.py(), point),))?;
            if self.form == Form::Value {
                let value = match result.cast::<PyFloat>() {
                    Ok(value) => value.value(),
                    Err(_) => as_value.call1((result,))?.extract()?,
                };
                answers.give(row, value, &[]).map_err(refusal)?;
            } else {
                let numbers = plain_array(&result)?.try_readonly()?;
                self.give(answers, row, numbers.as_slice()?, &[])?;
            }
            if answers.is_called_off() {
                break;
            }
        }
        Ok(())
    }

    fn take_from(&self, stream: &Bound<'_, PyAny>, answers: &mut Answers<'_>) -> PyResult<()> {
        let mut word = None;
        loop {
            let piece = match stream.call_method1("send", (word,)) {
                Err(end) if end.is_instance_of::<PyStopIteration>(stream.py()) => return Ok(()),
                piece => piece?,
            };
            if piece.is_instance_of::<PyBaseException>() {
                return Err(PyErr::from_value(piece));
            }
            if let Some((first, responses)) = piece.extract::<Option<(usize, Responses<'_>)>>()? {
                self.give_each(answers, first, responses)?;
            }
            word = Some(answers.is_called_off());
        }
    }

    fn give_each(
        &self,
        answers: &mut Answers<'_>,
        first: usize,
        Responses(numbers, constraints, is_called): Responses<'_>,
    ) -> PyResult<()> {
        let numbers = plain_array(&numbers)?.try_readonly()?;
        let constraints = plain_array(&constraints)?.try_readonly()?;
        let width = numbers.shape().last().copied().unwrap_or(1);
        let mut numbers = numbers.as_slice()?;
        let mut constraints = constraints.as_slice()?;
        for (row, is_called) in (first..).zip(is_called) {
            // A row that is missing is refused as one of the wrong length.
            let values = constraints.split_off(..self.constraints.count()).unwrap_or_default();
            if is_called {
                self.give(answers, row, numbers.split_off(..width).unwrap_or_default(), values)?;
            } else {
                answers.give_constraints(row, values).map_err(refusal)?;
            }
        }
        Ok(())
    }

    fn give(
        &self,
        answers: &mut Answers<'_>,
        row: usize,
        numbers: &[f64],
        constraints: &[f64],
    ) -> PyResult<()> {
        if self.is_counting {
            *self.first_call() = answers.points().nth(row).map(|point| FirstCall {
                point: point.to_vec(),
                numbers: numbers.to_vec(),
                constraints: constraints.to_vec(),
            });
            answers.interrupt();
            return Ok(());
        }
        let expected = self.form.numbers(self.bounds.dimension());
        if numbers.len() != expected {
            return Err(refusal(format_args!(
                "the number of {} must stay the same, but it was {expected} and is now {}",
                name_of(self.form),
                numbers.len()
            )));
        }
        answers.give_numbers(row, numbers, constraints).map_err(refusal)
    }
}

impl Problem for Objective<'_> {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn evaluate(&self, _: &[f64]) -> Result<f64, ObjectiveError> {
        Err(ObjectiveError::new("a Python objective answers only an evaluator"))
    }

    fn constraints(&self) -> Constraints {
        self.constraints
    }

    fn form(&self) -> Form {
        self.form
    }

    fn answer(&self, answers: &mut Answers<'_>) -> Result<(), ObjectiveError> {
        Python::attach(|py| match self.answer_some(py, answers) {
            Err(error) if error.is_instance_of::<PyKeyboardInterrupt>(py) => {
                self.watch.end_with(error);
                Ok(())
            }
            result => result.map_err(ObjectiveError::new),
        })
    }

    fn batch_size(&self) -> usize {
        if self.is_counting { 1 } else { usize::MAX }
    }
}

//! A Python callable as a problem.

use lsgo_core::{Answers, Bounds, Constraints, ObjectiveError, Problem};
use numpy::{PyArray1, PyArrayMethods, PyUntypedArrayMethods, ToPyArray};
use pyo3::exceptions::{PyBaseException, PyKeyboardInterrupt, PyStopIteration};
use pyo3::prelude::*;
use pyo3::types::PyFloat;

use crate::watch::Watch;
use crate::{plain_array, refusal};

/// How the package wants its callable to be called.
#[derive(FromPyObject)]
pub(crate) enum Callable {
    /// With one point. What it returns goes through `as_value`, unless it is a float.
    Single { function: Py<PyAny>, as_value: Py<PyAny> },
    /// With a batch. It yields a first row with the responses from there on, `None` while it
    /// waits, or an exception. It is sent whether the run is about to end.
    Stream { stream: Py<PyAny> },
}

pub(crate) struct Objective<'a> {
    pub(crate) bounds: Bounds,
    pub(crate) constraints: Constraints,
    pub(crate) callable: Callable,
    pub(crate) watch: &'a Watch,
}

fn call_singly(
    function: &Bound<'_, PyAny>,
    as_value: &Bound<'_, PyAny>,
    answers: &mut Answers<'_>,
) -> PyResult<()> {
    for (row, point) in answers.points().enumerate() {
        let result = function.call1((PyArray1::from_slice(function.py(), point),))?;
        let value = match result.cast::<PyFloat>() {
            Ok(value) => value.value(),
            Err(_) => as_value.call1((result,))?.extract()?,
        };
        answers.give(row, value, &[]).map_err(refusal)?;
        if answers.is_called_off() {
            break;
        }
    }
    Ok(())
}

fn take_from(stream: &Bound<'_, PyAny>, answers: &mut Answers<'_>) -> PyResult<()> {
    let mut word = None;
    loop {
        let piece = match stream.call_method1("send", (word,)) {
            Err(end) if end.is_instance_of::<PyStopIteration>(stream.py()) => return Ok(()),
            piece => piece?,
        };
        if piece.is_instance_of::<PyBaseException>() {
            return Err(PyErr::from_value(piece));
        }
        if let Some((first, responses)) = piece.extract::<Option<(usize, Bound<'_, PyAny>)>>()? {
            let responses = plain_array(&responses)?.try_readonly()?;
            let width = responses.shape().last().map_or(1, |&width| width.max(1));
            for (row, response) in (first..).zip(responses.as_slice()?.chunks(width)) {
                answers.give(row, response[0], &response[1..]).map_err(refusal)?;
            }
        }
        word = Some(answers.is_called_off());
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

    fn answer(&self, answers: &mut Answers<'_>) -> Result<(), ObjectiveError> {
        Python::attach(|py| {
            let result = match &self.callable {
                Callable::Single { function, as_value } => {
                    call_singly(function.bind(py), as_value.bind(py), answers)
                }
                Callable::Stream { stream } => {
                    stream.bind(py).call1((answers.matrix().to_pyarray(py),)).and_then(|stream| {
                        let taken = take_from(&stream, answers);
                        taken.and(stream.call_method0("close").map(drop))
                    })
                }
            };
            match result {
                Err(error) if error.is_instance_of::<PyKeyboardInterrupt>(py) => {
                    self.watch.end_with(error);
                    Ok(())
                }
                result => result.map_err(ObjectiveError::new),
            }
        })
    }

    fn batch_size(&self) -> usize {
        usize::MAX
    }
}

//! What happens between batches: Ctrl-C, the progress line and the user's callback.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use lsgo_core::{Interrupt, Options, Progress};
use numpy::PyArray1;
use pyo3::prelude::*;

/// How often signals are looked for, and progress is shown.
const PERIOD: Duration = Duration::from_millis(100);

/// Ends a run with an exception that is not the objective's.
#[derive(Clone, Default)]
pub(crate) struct Watch {
    interrupt: Interrupt,
    error: Arc<Mutex<Option<PyErr>>>,
}

impl Watch {
    pub(crate) fn end_with(&self, error: PyErr) {
        self.error.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error);
        self.interrupt.raise();
    }

    pub(crate) fn take_error(&self) -> Option<PyErr> {
        self.error.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    /// Has the `options` call `show` now and then, and `callback` after each batch.
    pub(crate) fn attend(
        &self,
        options: Options,
        show: Option<Py<PyAny>>,
        callback: Option<Py<PyAny>>,
    ) -> Options {
        let (watch, last) = (self.clone(), Mutex::new(Instant::now()));
        let options = options.interrupt(&self.interrupt).on_progress(move |progress| {
            let mut last = last.lock().unwrap_or_else(PoisonError::into_inner);
            if last.elapsed() > PERIOD {
                watch.attempt(|py| {
                    py.check_signals().and_then(|()| {
                        show.as_ref().map_or(Ok(false), |show| report(show.bind(py), progress))
                    })
                });
                *last = Instant::now();
            }
        });
        let Some(callback) = callback else { return options };
        let watch = self.clone();
        options.stop_when(move |progress| {
            !watch.interrupt.is_raised() && watch.attempt(|py| report(callback.bind(py), progress))
        })
    }

    fn attempt(&self, work: impl FnOnce(Python<'_>) -> PyResult<bool>) -> bool {
        Python::attach(work).unwrap_or_else(|error| {
            self.end_with(error);
            false
        })
    }
}

fn report(listener: &Bound<'_, PyAny>, progress: &Progress<'_>) -> PyResult<bool> {
    let Progress { best_value, violation, evaluations, .. } = *progress;
    let point = PyArray1::from_slice(listener.py(), progress.best_point);
    listener
        .call1((point, best_value, violation, evaluations, progress.batches.count()))?
        .is_truthy()
}

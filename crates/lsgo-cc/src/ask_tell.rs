//! A run whose caller owns the loop.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Mutex, PoisonError};
use std::thread::{self, JoinHandle};

use lsgo_core::ndarray::{Array2, ArrayView2};
use lsgo_core::{
    Answers, Bounds, Constraints, Form, InputError, ObjectiveError, Options, Outcome, Problem,
    RunError,
};

use crate::{Algorithm, solve};

/// A run that hands out its batches and waits for their values. It is the run that [`solve`] would
/// make, on a thread of its own that ends when this is dropped.
///
/// ```
/// use lsgo_cc::{AskTell, Auto, Bounds, Options};
///
/// let mut run = AskTell::new(Bounds::uniform(10, -5.0, 5.0)?, Auto::default(), Options::new(2000))?;
/// while let Some(points) = run.ask() {
///     let values: Vec<f64> = points.rows().into_iter().map(|x| x.dot(&x)).collect();
///     run.tell(&values)?;
/// }
/// assert!(run.finish()?.best_value < 1e-9);
/// # Ok::<(), lsgo_cc::RunError>(())
/// ```
#[derive(Debug)]
pub struct AskTell {
    /// The batch at hand, and which of its rows have been told.
    points: Array2<f64>,
    is_told: Vec<bool>,
    waiting: usize,
    /// The objective's numbers for each point, and the constraint values.
    numbers: usize,
    constraints: usize,
    best: Option<(Vec<f64>, f64)>,
    replies: Option<Sender<Reply>>,
    events: Receiver<Event>,
    thread: Option<JoinHandle<Result<Outcome, RunError>>>,
    /// That of a run which needed no values, because its journal had them all.
    early_outcome: Option<Outcome>,
}

/// Rows, and then their numbers and their constraint values, both row after row.
type Reply = (Vec<usize>, Vec<f64>, Vec<f64>);

#[derive(Debug)]
enum Event {
    Batch(Array2<f64>),
    /// A reply is in the journal, and more are needed.
    Recorded,
    Best(Vec<f64>, f64),
}

impl AskTell {
    /// Starts a run without constraints. The `options`' threads are not used.
    pub fn new(
        bounds: Bounds,
        algorithm: impl Into<Box<dyn Algorithm>>,
        options: impl Into<Options>,
    ) -> Result<Self, RunError> {
        Self::constrained(bounds, Constraints::NONE, algorithm, options)
    }

    /// Starts a run under `constraints`, whose values go to [`tell_rows`](Self::tell_rows).
    pub fn constrained(
        bounds: Bounds,
        constraints: Constraints,
        algorithm: impl Into<Box<dyn Algorithm>>,
        options: impl Into<Options>,
    ) -> Result<Self, RunError> {
        Self::with_form(bounds, Form::Value, constraints, algorithm, options)
    }

    /// Starts a run in which each point is told the numbers of a `form` in place of a value.
    ///
    /// ```
    /// use lsgo_cc::{AskTell, Auto, Bounds, Constraints, Form};
    ///
    /// let bounds = Bounds::uniform(2, -5.0, 5.0)?;
    /// let form = Form::Residuals(2);
    /// let mut run = AskTell::with_form(bounds, form, Constraints::NONE, Auto::default(), 2000)?;
    /// while let Some(points) = run.ask() {
    ///     let rows = points.rows().into_iter();
    ///     let residuals: Vec<f64> = rows.flat_map(|x| [x[0] - 1.0, x[0] + x[1]]).collect();
    ///     run.tell(&residuals)?;
    /// }
    /// assert!(run.finish()?.best_value < 1e-9);
    /// # Ok::<(), lsgo_cc::RunError>(())
    /// ```
    pub fn with_form(
        bounds: Bounds,
        form: Form,
        constraints: Constraints,
        algorithm: impl Into<Box<dyn Algorithm>>,
        options: impl Into<Options>,
    ) -> Result<Self, RunError> {
        let numbers = form.numbers(bounds.dimension());
        let ((replies, inbox), (outbox, events)) = (channel(), channel());
        let improvements = outbox.clone();
        let latest = Mutex::new(None);
        let options = options.into().threads(1).on_progress(move |progress| {
            let rank = Some([progress.best_value, progress.violation].map(f64::to_bits));
            if std::mem::replace(&mut *latest.lock().unwrap_or_else(PoisonError::into_inner), rank)
                != rank
            {
                let _ = improvements
                    .send(Event::Best(progress.best_point.to_vec(), progress.best_value));
            }
        });
        let caller = Caller { bounds, form, constraints, outbox, inbox: inbox.into() };
        let algorithm = algorithm.into();
        let thread = thread::Builder::new()
            .name("lsgo".into())
            // The caller can always stop, which is all the stop rule that a run needs.
            .spawn(move || solve(&caller, &*algorithm, &options.stop_when(|_| false)));
        let thread = thread.map_err(|error| {
            InputError::setting("ask and tell", "able to start a thread", error)
        })?;
        let mut run = Self {
            points: Array2::zeros((0, 0)),
            is_told: Vec::new(),
            waiting: 0,
            numbers,
            constraints: constraints.count(),
            best: None,
            replies: Some(replies),
            events,
            thread: Some(thread),
            early_outcome: None,
        };
        run.wait();
        if run.waiting == 0 {
            run.early_outcome = Some(run.join()?);
        }
        Ok(run)
    }

    /// The batch that needs values, one point a row, or nothing if the run is over. It stays the
    /// same until all its rows have been told.
    pub fn ask(&self) -> Option<ArrayView2<'_, f64>> {
        (self.waiting > 0).then(|| self.points.view())
    }

    /// The rows of the batch that have not been told.
    pub fn waiting(&self) -> Vec<usize> {
        (0..self.is_told.len()).filter(|&row| self.waiting > 0 && !self.is_told[row]).collect()
    }

    /// Gives the `values` of all rows that are [waiting](Self::waiting), in order. With a
    /// [form](Self::with_form), they are its numbers, row after row.
    pub fn tell(&mut self, values: &[f64]) -> Result<(), InputError> {
        self.tell_rows(&self.waiting(), values, &[])
    }

    /// Gives the `values` of some `rows`, and their `constraints` row after row. They are in the
    /// journal when this returns. After an error, nothing has been told. With a
    /// [form](Self::with_form), the `values` are its numbers, row after row.
    pub fn tell_rows(
        &mut self,
        rows: &[usize],
        values: &[f64],
        constraints: &[f64],
    ) -> Result<(), InputError> {
        if self.waiting == 0 {
            return Err(InputError::Incompatible {
                part: "telling",
                needs: "a run that is not over",
            });
        }
        InputError::require_length("the list of values", rows.len() * self.numbers, values.len())?;
        InputError::require_length(
            "the list of constraints",
            rows.len() * self.constraints,
            constraints.len(),
        )?;
        for (position, &row) in rows.iter().enumerate() {
            if self.is_told.get_mut(row).is_none_or(|is_told| std::mem::replace(is_told, true)) {
                rows[..position].iter().for_each(|&row| self.is_told[row] = false);
                return Err(InputError::setting("a row", "that of a point which is waiting", row));
            }
        }
        self.waiting -= rows.len();
        if let Some(replies) = &self.replies {
            // If the run has ended, waiting finds that out.
            let _ = replies.send((rows.to_vec(), values.to_vec(), constraints.to_vec()));
        }
        self.wait();
        Ok(())
    }

    /// The best point of the batches that are complete, and its value.
    pub fn best(&self) -> Option<(&[f64], f64)> {
        self.best.as_ref().map(|(point, value)| (&point[..], *value))
    }

    /// The result. A run that is not over ends as interrupted.
    pub fn finish(mut self) -> Result<Outcome, RunError> {
        self.early_outcome.take().map_or_else(|| self.join(), Ok)
    }

    /// Returns when the run needs values, or is over.
    fn wait(&mut self) {
        loop {
            match self.events.recv() {
                Ok(Event::Best(point, value)) => self.best = Some((point, value)),
                Ok(Event::Batch(points)) => {
                    (self.waiting, self.is_told) = (points.nrows(), vec![false; points.nrows()]);
                    return self.points = points;
                }
                Ok(Event::Recorded) => return,
                Err(_) => return self.waiting = 0,
            }
        }
    }

    fn join(&mut self) -> Result<Outcome, RunError> {
        self.replies = None;
        self.thread
            .take()
            .expect("a run is joined once")
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

impl Drop for AskTell {
    fn drop(&mut self) {
        self.replies = None;
        self.thread.take().map(JoinHandle::join);
    }
}

/// The caller, seen as a problem.
struct Caller {
    bounds: Bounds,
    form: Form,
    constraints: Constraints,
    outbox: Sender<Event>,
    inbox: Mutex<Receiver<Reply>>,
}

impl Problem for Caller {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn evaluate(&self, _: &[f64]) -> Result<f64, ObjectiveError> {
        Err(ObjectiveError::new("the caller answers only batches"))
    }

    fn constraints(&self) -> Constraints {
        self.constraints
    }

    fn form(&self) -> Form {
        self.form
    }

    fn answer(&self, answers: &mut Answers<'_>) -> Result<(), ObjectiveError> {
        let inbox = self.inbox.lock().unwrap_or_else(PoisonError::into_inner);
        let mut waiting = answers.points().len();
        let width = self.form.numbers(self.bounds.dimension());
        let count = self.constraints.count();
        let mut event = Event::Batch(answers.matrix().to_owned());
        while waiting > 0 {
            let Some((rows, values, constraints)) =
                self.outbox.send(event).ok().and_then(|()| inbox.recv().ok())
            else {
                answers.interrupt();
                break;
            };
            for (position, (&row, numbers)) in rows.iter().zip(values.chunks(width)).enumerate() {
                answers.give_numbers(row, numbers, &constraints[position * count..][..count])?;
            }
            (waiting, event) = (waiting - rows.len(), Event::Recorded);
        }
        Ok(())
    }

    fn batch_size(&self) -> usize {
        usize::MAX
    }
}

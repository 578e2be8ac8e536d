//! A user's program as the objective: one point a line in, one answer a line out.

mod answer;
mod args;
mod process;
pub(crate) mod watchdog;

use std::ffi::OsString;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use lsgo_core::{Answers, Bounds, Constraints, Form, ObjectiveError, Problem};

use self::answer::Shape;
pub(crate) use self::args::ProgramArgs;
use self::process::{Process, Reply};
use self::watchdog::Watchdog;
use crate::console;

/// How long the very first answer may take before the user gets a hint.
const HINT_AFTER: Duration = Duration::from_secs(3);
const FLUSH_HINT: &str = "it must end each answer with a newline and flush its output, \
    as with print(value, flush=True) or fflush(stdout)";

/// How long the processes have to end by themselves, once their input is closed.
const GRACE: Duration = Duration::from_secs(2);

/// So many failures that are skipped get a note each.
const NOTED_FAILURES: u64 = 3;

/// So many in a row show that the program is broken, and not just some of its points.
const MAX_FAILURES_IN_A_ROW: u64 = 200;

pub(crate) struct Program {
    command: Vec<OsString>,
    bounds: Bounds,
    shape: Shape,
    timeout: Option<Duration>,
    skips_failures: bool,
    /// The processes that wait for a point. A worker that finds none starts one.
    idle: Mutex<Vec<Process>>,
    watchdog: Watchdog,
    has_answered: AtomicBool,
    has_hinted: AtomicBool,
    failures: AtomicU64,
    failures_in_a_row: AtomicU64,
}

impl Program {
    fn idle(&self) -> MutexGuard<'_, Vec<Process>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn start(&self) -> Result<Process> {
        Process::start(&self.command, &self.watchdog)
    }

    /// The numbers of the answer at `point`, or nothing if the run `is_called_off` first.
    fn call(&self, point: &[f64], is_called_off: impl Fn() -> bool) -> Result<Option<Vec<f64>>> {
        let waiting = self.idle().pop();
        let mut process = waiting.map_or_else(|| self.start(), Ok)?;
        let asked = Instant::now();
        process.ask(point)?;
        let failure = loop {
            let left =
                self.timeout.map_or(Duration::MAX, |limit| limit.saturating_sub(asked.elapsed()));
            match process.reply(left)? {
                Reply::Line(line) => {
                    let numbers = self.shape.parse(&line)?;
                    self.has_answered.store(true, Relaxed);
                    self.failures_in_a_row.store(0, Relaxed);
                    self.idle().push(process);
                    return Ok(Some(numbers));
                }
                _ if is_called_off() => return Ok(None),
                Reply::Ended(how) => break how,
                Reply::Pending if left.is_zero() => break self.timed_out(),
                Reply::Pending => self.hint(asked.elapsed()),
            }
        };
        self.skip(&failure).map(|()| Some(vec![f64::NAN; self.shape.length()]))
    }

    /// Finds out whether a process has answered more often than it was asked.
    pub(crate) fn audit(&self) -> Result<()> {
        let deadline = Instant::now() + GRACE;
        let processes = self.idle();
        let mut asked = processes.iter().filter(|_| self.has_answered.load(Relaxed));
        asked.try_for_each(|process| process.require_silence(process.overdue().min(deadline)))
    }

    fn timed_out(&self) -> String {
        let seconds = self.timeout.unwrap_or_default().as_secs_f64();
        let hint =
            if self.has_answered.load(Relaxed) { String::new() } else { format!("; {FLUSH_HINT}") };
        format!("the program timed out: it gave no answer within {seconds} s{hint}")
    }

    fn hint(&self, waited: Duration) {
        if waited > HINT_AFTER
            && !self.has_answered.load(Relaxed)
            && !self.has_hinted.swap(true, Relaxed)
        {
            let message = format_args!(
                "the program has not answered yet. Unless it is just slow, {FLUSH_HINT}"
            );
            console::tell("hint", message);
        }
    }

    fn skip(&self, failure: &str) -> Result<()> {
        if !self.skips_failures {
            return Err(anyhow!(
                "{failure}. To count that as a failed point and go on, add --on-failure skip"
            ));
        }
        if self.failures_in_a_row.fetch_add(1, Relaxed) + 1 >= MAX_FAILURES_IN_A_ROW {
            return Err(anyhow!(
                "{failure}. It has failed at {MAX_FAILURES_IN_A_ROW} points in a row"
            ));
        }
        if self.failures.fetch_add(1, Relaxed) < NOTED_FAILURES {
            console::tell("note", format_args!("{failure}. The point counts as NaN"));
        }
        Ok(())
    }
}

impl Problem for Program {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn evaluate(&self, point: &[f64]) -> Result<f64, ObjectiveError> {
        let numbers = self.call(point, || false).map_err(ObjectiveError::new)?;
        Ok(numbers
            .map_or(f64::NAN, |numbers| self.shape.form.value(&numbers[..self.shape.numbers])))
    }

    fn constraints(&self) -> Constraints {
        self.shape.constraints
    }

    fn form(&self) -> Form {
        self.shape.form
    }

    fn answer(&self, answers: &mut Answers<'_>) -> Result<(), ObjectiveError> {
        for (row, point) in answers.points().enumerate() {
            let numbers = self.call(point, || answers.is_called_off());
            let Some(numbers) =
                numbers.map_err(|error| ObjectiveError::new(format!("{error:#}")))?
            else {
                break;
            };
            let (numbers, constraints) = numbers.split_at(self.shape.numbers);
            answers.give_numbers(row, numbers, constraints)?;
        }
        Ok(())
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        let (mut processes, deadline) = (std::mem::take(&mut *self.idle()), Instant::now() + GRACE);
        processes.iter_mut().for_each(Process::close_input);
        for mut process in processes {
            process.wait_until(deadline);
        }
        let failures = self.failures.load(Relaxed);
        if failures > NOTED_FAILURES {
            console::tell("note", format_args!("the program failed at {failures} points in all"));
        }
    }
}

//! How the process ends.

use std::io::ErrorKind;
use std::process::ExitCode;

use anyhow::Result;
use lsgo_core::{Outcome, RunError, StopReason};

use crate::console::{self, OutputError};

/// The end of a command that had nothing wrong with its input.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Status {
    Finished = 0,
    Failed = 1,
    Interrupted = 130,
}

const BAD_INPUT: u8 = 2;

/// Has `report` print a run's outcome, also that of a run which failed under way.
pub(crate) fn conclude(
    result: Result<Outcome, RunError>,
    report: impl FnOnce(&Outcome) -> Result<()>,
) -> Result<Status> {
    match result {
        Ok(outcome) => {
            let is_interrupted = outcome.stop_reason == StopReason::Interrupted;
            report(&outcome)?;
            Ok(if is_interrupted { Status::Interrupted } else { Status::Finished })
        }
        Err(RunError::Failed { cause, so_far, .. }) => {
            console::tell("error", cause);
            report(&so_far).map(|()| Status::Failed)
        }
        Err(error) => Err(error.into()),
    }
}

/// Prints the error, if there is one.
pub(crate) fn exit_code(result: Result<Status>) -> ExitCode {
    let error = match result {
        Ok(status) => return (status as u8).into(),
        Err(error) => error,
    };
    let code = match error.downcast_ref() {
        // The reader has all that it wants.
        Some(OutputError(cause)) if cause.kind() == ErrorKind::BrokenPipe => {
            return ExitCode::SUCCESS;
        }
        Some(_) => Status::Failed as u8,
        None if matches!(error.downcast_ref(), Some(lsgo_study::Error::Io { .. })) => {
            Status::Failed as u8
        }
        None => BAD_INPUT,
    };
    console::tell("error", format_args!("{error:#}"));
    code.into()
}

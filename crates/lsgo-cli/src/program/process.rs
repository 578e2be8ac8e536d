//! One running copy of a program. Threads do its reading and writing, so that neither can hang.

use std::ffi::OsString;
use std::fmt::Write as _;
use std::io::{ErrorKind, Write};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel, sync_channel};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail};
use lsgo_input::Lines;

use super::watchdog::Watchdog;
use crate::format::quoted;

/// How often a wait looks at the clock, the process and Ctrl-C.
const POLL: Duration = Duration::from_millis(50);

/// How long a process may take to end after it has closed its output.
const LAST_BREATH: Duration = Duration::from_millis(500);

pub(super) enum Reply {
    Line(String),
    Pending,
    /// It will never answer. The sentence says why.
    Ended(String),
}

/// Dropping it kills the process, with all that it has started.
pub(super) struct Process {
    child: Child,
    watchdog: Watchdog,
    input: Option<Sender<String>>,
    /// Each line, and whether it has no end.
    output: Receiver<Result<(String, bool)>>,
    /// The bits and the text of each coordinate of the last point. Most stay as they are.
    coordinates: Vec<(u64, String)>,
    answers: u64,
    /// When it was last asked, and how long the last answer took.
    asked: Instant,
    pace: Duration,
}

impl Process {
    pub(super) fn start(command: &[OsString], watchdog: &Watchdog) -> Result<Self> {
        let mut builder = Command::new(&command[0]);
        builder.args(&command[1..]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = watchdog.spawn(&mut builder).map_err(|error| {
            let path = Path::new(&command[0]);
            let hint = match error.kind() {
                ErrorKind::NotFound if path.is_file() && path.components().count() == 1 => {
                    "; write ./ before a program in this folder"
                }
                ErrorKind::NotFound if path.is_file() => {
                    "; the interpreter in its first line is missing, or that line ends in CRLF"
                }
                ErrorKind::NotFound if path.to_string_lossy().contains(' ') => {
                    "; no shell is used, so do not quote it together with its arguments"
                }
                _ if path.is_file() => "; make it executable, or name its interpreter before it",
                _ => "",
            };
            anyhow!("cannot start the program {}: {error}{hint}", path.display())
        })?;
        let pipes = child.stdin.take().zip(child.stdout.take());
        let ((input, points), (lines, output)) = (channel::<String>(), sync_channel(1));
        let process = Self {
            child,
            watchdog: watchdog.clone(),
            input: Some(input),
            output,
            coordinates: Vec::new(),
            answers: 0,
            asked: Instant::now(),
            pace: Duration::ZERO,
        };
        let (mut stdin, stdout) = pipes.context("the program has no pipes")?;
        // A program that has stopped reading is found out by its missing answer.
        thread::Builder::new()
            .spawn(move || points.iter().try_for_each(|line| stdin.write_all(line.as_bytes())))?;
        thread::Builder::new().spawn(move || {
            let mut reader = Lines::new("the program's output", stdout);
            while let Some(line) = reader.next_line().transpose() {
                let has_failed = line.is_err();
                let line = line.map(|line| (line, reader.is_cut())).map_err(Into::into);
                if lines.send(line).is_err() || has_failed {
                    break;
                }
            }
        })?;
        Ok(process)
    }

    pub(super) fn ask(&mut self, point: &[f64]) -> Result<()> {
        if self.answers > 0 {
            self.require_silence(Instant::now())?;
        }
        self.coordinates.resize_with(point.len(), || (f64::NAN.to_bits(), String::new()));
        let mut line = String::with_capacity(24 * point.len());
        for (x, (bits, text)) in point.iter().zip(&mut self.coordinates) {
            if std::mem::replace(bits, x.to_bits()) != x.to_bits() {
                text.clear();
                write!(text, "{x:?} ")?;
            }
            line.push_str(text);
        }
        line.replace_range(line.len() - 1.., "\n");
        self.input.as_ref().map(|input| input.send(line));
        self.asked = Instant::now();
        Ok(())
    }

    /// Waits for a moment, and at most for `patience`.
    pub(super) fn reply(&mut self, patience: Duration) -> Result<Reply> {
        let mut line = self.output.recv_timeout(patience.min(POLL));
        // What it has started may keep its output open after its end.
        if matches!(line, Err(RecvTimeoutError::Timeout)) && self.child.try_wait()?.is_some() {
            line =
                self.output.recv_timeout(LAST_BREATH).map_err(|_| RecvTimeoutError::Disconnected);
        }
        let last_words = match line {
            Err(RecvTimeoutError::Timeout) => return Ok(Reply::Pending),
            Ok(Ok((line, false))) => {
                (self.answers, self.pace) = (self.answers + 1, self.asked.elapsed());
                return Ok(Reply::Line(line));
            }
            Ok(line) => Some(line?.0),
            Err(RecvTimeoutError::Disconnected) => None,
        };
        Ok(Reply::Ended(match (self.wait_until(Instant::now() + LAST_BREATH), last_words) {
            (Some(status), Some(line)) if status.success() => return Ok(Reply::Line(line)),
            (_, Some(line)) => {
                format!("the program broke off in the middle of its answer, {}", quoted(&line, 300))
            }
            (Some(status), None) if status.success() && self.answers == 1 => {
                "the program exited after one answer; it must go on reading until its input ends"
                    .to_owned()
            }
            (Some(status), None) => format!("the program exited without an answer ({status})"),
            (None, None) => "the program closed its output without an answer".to_owned(),
        }))
    }

    /// A line too many gives every later point the value of another.
    pub(super) fn require_silence(&self, until: Instant) -> Result<()> {
        let Ok(line) = self.output.recv_timeout(until.saturating_duration_since(Instant::now()))
        else {
            return Ok(());
        };
        bail!(
            "the program printed {} without being asked, so its answers may belong to other points; \
             it must print one line for each point, and all else on standard error",
            quoted(&line?.0, 300)
        )
    }

    /// When the answer to its last point would be there, if it were one behind.
    pub(super) fn overdue(&self) -> Instant {
        self.asked + 3 * self.pace
    }

    pub(super) fn close_input(&mut self) {
        self.input = None;
    }

    pub(super) fn wait_until(&mut self, deadline: Instant) -> Option<ExitStatus> {
        loop {
            match self.child.try_wait() {
                Ok(None) if Instant::now() < deadline => thread::sleep(Duration::from_millis(1)),
                result => return result.ok().flatten(),
            }
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.watchdog.kill(&mut self.child);
    }
}

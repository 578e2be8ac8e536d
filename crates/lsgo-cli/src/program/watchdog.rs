//! Making sure that no program outlives the run, even if this process is killed.
//!
//! Each program leads a process group. A second `lsgo` process is told of them, and kills those that
//! are left when its input ends.

use std::collections::HashSet;
use std::io::{self, Write};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};

use anyhow::{Context, Result};

use crate::status::Status;

#[derive(Clone)]
pub(super) struct Watchdog(Arc<Mutex<Guard>>);

struct Guard(Child);

impl Watchdog {
    pub(super) fn start() -> Result<Self> {
        let mut command = Command::new(std::env::current_exe()?);
        command.arg("watchdog").stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        let child = in_own_group(&mut command).spawn().context("cannot start the watchdog")?;
        Ok(Self(Arc::new(Mutex::new(Guard(child)))))
    }

    pub(super) fn spawn(&self, command: &mut Command) -> io::Result<Child> {
        in_own_group(command).spawn().inspect(|child| self.tell('+', child))
    }

    /// Kills `child`, with all that it has started.
    pub(super) fn kill(&self, child: &mut Child) {
        kill_group(child.id());
        self.tell('-', child);
        // It may have ended by itself.
        let _ = child.kill().and_then(|()| child.wait());
    }

    /// The run does not depend on the watchdog, so it goes on without one.
    fn tell(&self, sign: char, child: &Child) {
        if let Ok(mut guard) = self.0.lock()
            && let Some(input) = &mut guard.0.stdin
        {
            let _ = input.write_all(format!("{sign}{}\n", child.id()).as_bytes());
        }
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        let _ = self.0.wait();
    }
}

/// The watchdog's own work.
pub(crate) fn run() -> Result<Status> {
    let mut groups = HashSet::new();
    for line in io::stdin().lines().map_while(Result::ok) {
        match line.split_at_checked(1).map(|(sign, group)| (sign, group.parse::<u32>())) {
            Some(("+", Ok(group))) => groups.insert(group),
            Some(("-", Ok(group))) => groups.remove(&group),
            _ => false,
        };
    }
    groups.into_iter().for_each(kill_group);
    Ok(Status::Finished)
}

/// That also keeps the terminal's Ctrl-C from it.
fn in_own_group(command: &mut Command) -> &mut Command {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    command
}

/// Also kills the groups that the descendants of the `leader` have founded, as `timeout` does.
#[cfg(unix)]
fn kill_group(leader: u32) {
    use rustix::process::{Pid, Signal, kill_process_group};
    let (mut family, mut next) = (vec![leader], 0);
    while let Some(process) = family.get(next) {
        // Only Linux has these files.
        let threads =
            std::fs::read_dir(format!("/proc/{process}/task")).into_iter().flatten().flatten();
        for children in threads
            .filter_map(|thread| std::fs::read_to_string(thread.path().join("children")).ok())
        {
            family
                .extend(children.split_whitespace().filter_map(|child| child.parse::<u32>().ok()));
        }
        next += 1;
    }
    // To the system, group 1 means every process.
    for group in family
        .into_iter()
        .filter_map(|id| Pid::from_raw(i32::try_from(id).ok().filter(|&id| id > 1)?))
    {
        let _ = kill_process_group(group, Signal::KILL);
    }
}

#[cfg(not(unix))]
fn kill_group(_: u32) {}

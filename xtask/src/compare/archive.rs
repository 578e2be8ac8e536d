//! The peers' results in one table, to which each run is added as it ends.

use std::collections::HashMap;
use std::fs::{self, OpenOptions};
use std::io::{ErrorKind, Write};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, ensure};

use crate::peers::Peer;

const HEADER: &str =
    "problem,dimension,instance,peer,version,seed,budget,value,evaluations,stopped_at_seconds";

/// What tells one run from the others.
#[derive(Clone, Copy)]
pub(super) struct Key<'a> {
    pub(super) problem: &'a str,
    pub(super) dimension: usize,
    pub(super) instance: u64,
    pub(super) peer: Peer,
    pub(super) seed: u64,
    pub(super) budget: u64,
}

impl Key<'_> {
    fn cells(self) -> String {
        let Self { problem, dimension, instance, peer, seed, budget } = self;
        format!("{problem},{dimension},{instance},{},{},{seed},{budget}", peer.name, peer.version())
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Entry {
    /// The best feasible value, or +∞.
    pub(super) value: f64,
    pub(super) evaluations: u64,
    /// The limit on its time, if that ended the run before its budget did.
    pub(super) stopped_at_seconds: Option<f64>,
}

pub(super) struct Archive {
    path: PathBuf,
    entries: Mutex<HashMap<String, Entry>>,
}

impl Archive {
    /// Of two rows for one run, the later one counts.
    pub(super) fn open(path: PathBuf) -> Result<Self> {
        let text = match fs::read_to_string(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => String::new(),
            text => text.with_context(|| format!("cannot read {}", path.display()))?,
        };
        let is_table = text.lines().next().is_none_or(|line| line == HEADER);
        ensure!(is_table, "{} does not begin with the line {HEADER}", path.display());
        let row = |(line, number): (&str, usize)| {
            parse(line).with_context(|| format!("{}, line {number}: not a result", path.display()))
        };
        let entries = text.lines().zip(1..).skip(1).map(row).collect::<Result<_>>()?;
        Ok(Self { path, entries: Mutex::new(entries) })
    }

    /// The result of a run, unless it was stopped sooner than after these `seconds`.
    pub(super) fn get(&self, key: Key<'_>, seconds: f64) -> Option<Entry> {
        let entries = self.entries.lock().unwrap_or_else(PoisonError::into_inner);
        let entry = *entries.get(&key.cells())?;
        entry.stopped_at_seconds.is_none_or(|limit| limit >= seconds).then_some(entry)
    }

    pub(super) fn add(&self, key: Key<'_>, entry: Entry) -> Result<()> {
        let mut entries = self.entries.lock().unwrap_or_else(PoisonError::into_inner);
        if entries.insert(key.cells(), entry) == Some(entry) {
            return Ok(());
        }
        let limit = entry.stopped_at_seconds.map(|limit| limit.to_string()).unwrap_or_default();
        let row = format!("{},{:e},{},{limit}\n", key.cells(), entry.value, entry.evaluations);
        self.append(&row).with_context(|| format!("cannot write {}", self.path.display()))
    }

    fn append(&self, row: &str) -> std::io::Result<()> {
        let mut file = OpenOptions::new().create(true).append(true).open(&self.path)?;
        if file.metadata()?.len() == 0 {
            writeln!(file, "{HEADER}")?;
        }
        file.write_all(row.as_bytes())
    }
}

fn parse(line: &str) -> Option<(String, Entry)> {
    let cells: Vec<&str> = line.split(',').collect();
    let [key @ .., value, evaluations, limit] = &cells[..] else { return None };
    let entry = Entry {
        value: value.parse().ok()?,
        evaluations: evaluations.parse().ok()?,
        stopped_at_seconds: if limit.is_empty() { None } else { Some(limit.parse().ok()?) },
    };
    (cells.len() == HEADER.split(',').count()).then(|| (key.join(","), entry))
}

#[test]
fn a_result_is_kept_unless_more_time_is_allowed_now() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("peers.csv");
    let open = || Archive::open(path.clone());
    let peer = crate::peers::SLSQP;
    let key = Key { problem: "a:f1", dimension: 2, instance: 0, peer, seed: 1, budget: 9 };
    let cut = Entry { value: f64::INFINITY, evaluations: 4, stopped_at_seconds: Some(30.0) };
    let whole = Entry { value: 0.1 + 0.2, evaluations: 9, stopped_at_seconds: None };

    open().unwrap().add(key, cut).unwrap();
    assert_eq!([30.0, 31.0].map(|seconds| open().unwrap().get(key, seconds)), [Some(cut), None]);
    open().unwrap().add(key, whole).unwrap();
    assert_eq!(open().unwrap().get(key, f64::INFINITY), Some(whole));
    assert_eq!(open().unwrap().get(Key { seed: 2, ..key }, 1.0), None);

    open().unwrap().append("a:f1,2,0").unwrap();
    assert!(open().err().unwrap().to_string().contains("line 4"));
}

#[test]
fn the_kept_results_can_be_read() {
    Archive::open(crate::workspace_root().join(super::RESULTS)).unwrap();
}

//! The file of an open journal: recalling what it holds, and adding to it.

use std::fs::File;
use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use super::anchor::Anchor;
use super::contents::Contents;
use super::error::JournalFault;
use super::header::Header;
use super::lock::Lock;
use super::record::{self, Call, Kind};
use super::storage::{numbers, put_numbers, read_at, require_regular_file, seal, write_at};
use crate::answer::Rank;
use crate::variables::Batch;

/// A record is safe from the end of the process at once. It is forced to the disk, and so safe
/// from the end of the machine, unless that was done within this time.
const SYNC_PERIOD: Duration = Duration::from_secs(2);

/// The bytes that a replay reads at once.
const READ_AHEAD: u64 = 1 << 14;

/// What a journal prescribes to its run.
pub(crate) struct Plan {
    pub(crate) seed: u64,
    /// The first budget, and each that it was raised to.
    pub(crate) budgets: Vec<u64>,
    /// Where the last restart after a divergence began.
    pub(crate) restart: Option<Anchor>,
}

/// What a journal knows of some calls in a row.
pub(crate) enum Recalled {
    /// The answers of so many.
    Known(usize),
    /// Nothing of so many.
    Missing(usize),
    /// The first had another point, or the file cannot be read.
    Broken,
}

pub(super) struct Tape {
    file: File,
    pub(super) lock: Lock,
    contents: Contents,
    best: Rank,
    /// The place of each call that was there when the file was opened, in order.
    index: Vec<(Call, u64)>,
    /// Some bytes of the file that were read ahead, and their place.
    window: Vec<u8>,
    window_start: u64,
    /// The records that are about to be written.
    pending: Vec<u8>,
    /// The point of the call at hand.
    point: Vec<f64>,
    synced: Option<Instant>,
    pub(super) error: Option<io::Error>,
    pub(super) has_diverged: bool,
    pub(super) recalled: u64,
}

impl Tape {
    /// Nothing is written before the file is known to be this run's.
    pub(super) fn open(path: &Path, header: Header, is_seeded: bool) -> Result<Self, JournalFault> {
        require_regular_file(path)?;
        let file =
            File::options().read(true).write(true).create(true).truncate(false).open(path)?;
        let lock = Lock::take(&file, path)?;
        let budget = header.budget;
        let mut index = Vec::new();
        let contents = match Contents::read(&file, Some(&mut index)) {
            Ok(contents) => require_same_run(contents, header, is_seeded)?,
            Err(JournalFault::Empty) => begin(&file, header)?,
            Err(fault) => return Err(fault),
        };
        file.set_len(contents.end)?;
        index.sort_unstable();
        index.dedup_by_key(|&mut (call, _)| call);
        let mut tape = Self {
            best: contents.rank(),
            file,
            lock,
            contents,
            index,
            window: Vec::new(),
            window_start: 0,
            pending: Vec::new(),
            point: Vec::new(),
            synced: None,
            error: None,
            has_diverged: false,
            recalled: 0,
        };
        if budget > tape.contents.budget() {
            tape.contents.budgets.push(budget);
            tape.append_event(Kind::Budget, &[f64::from_bits(budget)])?;
        }
        Ok(tape)
    }

    fn width(&self) -> usize {
        self.contents.header.goal.layout.width()
    }

    pub(super) fn plan(&self) -> Plan {
        let Contents { header, budgets, restart, .. } = &self.contents;
        Plan { seed: header.seed, budgets: budgets.clone(), restart: restart.clone() }
    }

    pub(super) fn holds(&self, call: Call) -> bool {
        self.index.binary_search_by_key(&call, |&(call, _)| call).is_ok()
    }

    pub(super) fn recall(
        &mut self,
        call: Call,
        batch: &Batch<'_>,
        first: usize,
        count: usize,
        answers: &mut [f64],
    ) -> io::Result<Recalled> {
        let position = self.index.partition_point(|&(recorded, _)| recorded < call);
        let mut known = 0;
        for answer in answers.chunks_mut(self.width()).take(count) {
            let place = match self.index.get(position + known) {
                Some(&(recorded, place)) if recorded == call.after(known) => place,
                _ => break,
            };
            let hash = self.read(place, answer)?;
            batch.copy_point(first + known, &mut self.point);
            if hash != record::hash(&self.point) {
                self.has_diverged = true;
                return Ok(Recalled::Broken);
            }
            // The slots lag behind only if they are damaged.
            self.keep_if_best(answer)?;
            known += 1;
        }
        if known > 0 {
            self.recalled += known as u64;
            return Ok(Recalled::Known(known));
        }
        let gap = self.index.get(position).map_or(u64::MAX, |&(next, _)| call.distance_to(next));
        Ok(Recalled::Missing(gap.min(count as u64) as usize))
    }

    /// Writes the answer of the record at `place`, and returns the hash of its point.
    fn read(&mut self, place: u64, answer: &mut [f64]) -> io::Result<u32> {
        let size = record::size(answer.len());
        let window_end = self.window_start + self.window.len() as u64;
        if place < self.window_start || place + size as u64 > window_end {
            let length = READ_AHEAD.max(size as u64).min(self.contents.end - place);
            self.window.resize(length as usize, 0);
            read_at(&self.file, place, &mut self.window)?;
            self.window_start = place;
        }
        let offset = (place - self.window_start) as usize;
        match record::parse(&self.window[offset..][..size]) {
            Some((Kind::Evaluation { hash, .. }, values)) => {
                answer.iter_mut().zip(numbers(values)).for_each(|(slot, value)| *slot = value);
                Ok(hash)
            }
            _ => Err(io::Error::other("it has changed while it was open")),
        }
    }

    pub(super) fn record(
        &mut self,
        call: Call,
        is_charged: bool,
        batch: &Batch<'_>,
        first: usize,
        answers: &[f64],
    ) -> io::Result<()> {
        let width = self.width();
        self.pending.clear();
        for (offset, answer) in answers.chunks(width).enumerate() {
            batch.copy_point(first + offset, &mut self.point);
            let hash = record::hash(&self.point);
            let kind = Kind::Evaluation { call: call.after(offset), is_charged, hash };
            record::put(&mut self.pending, kind, answer, width);
            self.keep_if_best(answer)?;
        }
        self.append_pending()?;
        self.contents.latest.count((answers.len() / width) as u64, is_charged);
        Ok(())
    }

    /// Keeps the point at hand if its `answer` is the best. The slots take turns, so one of them is
    /// always whole.
    fn keep_if_best(&mut self, answer: &[f64]) -> io::Result<()> {
        let contents = &mut self.contents;
        let rank = contents.header.goal.rank(answer);
        if !rank.beats(self.best) || rank.value.is_nan() {
            return Ok(());
        }
        self.best = rank;
        contents.latest.best.clear();
        contents.latest.best.extend(answer.iter().chain(&self.point));
        let mut slot = Vec::with_capacity(contents.header.slot_size());
        put_numbers(&mut slot, &contents.latest.best);
        seal(&mut slot, 0);
        let place = contents.slots + contents.spare_slot * slot.len() as u64;
        write_at(&self.file, place, &slot)?;
        contents.spare_slot ^= 1;
        Ok(())
    }

    pub(super) fn restart(&mut self) -> io::Result<bool> {
        if !std::mem::take(&mut self.has_diverged) {
            return Ok(false);
        }
        let anchor = self.contents.latest.clone();
        for part in anchor.best.chunks(self.width()) {
            self.append_event(Kind::Anchor, part)?;
        }
        self.append_event(Kind::Restart, &[])?;
        self.index = Vec::new();
        self.recalled = 0;
        self.contents.restart = Some(anchor);
        Ok(true)
    }

    pub(super) fn close(&mut self) -> io::Result<()> {
        let result = self.error.take().map_or_else(|| self.file.sync_data(), Err);
        self.lock.release(&self.file);
        result
    }

    fn append_event(&mut self, kind: Kind, numbers: &[f64]) -> io::Result<()> {
        let width = self.width();
        self.pending.clear();
        record::put(&mut self.pending, kind, numbers, width);
        self.append_pending()
    }

    fn append_pending(&mut self) -> io::Result<()> {
        write_at(&self.file, self.contents.end, &self.pending)?;
        self.contents.end += self.pending.len() as u64;
        if self.synced.is_none_or(|synced| synced.elapsed() > SYNC_PERIOD) {
            self.file.sync_data()?;
            self.synced = Some(Instant::now());
        }
        Ok(())
    }
}

/// Starts a journal in an empty `file`.
fn begin(file: &File, header: Header) -> io::Result<Contents> {
    let bytes = header.to_bytes();
    file.set_len(0)?;
    write_at(file, 0, &bytes)?;
    Ok(Contents::new(header, bytes.len() as u64))
}

/// Passes the `recorded` contents on, if the `given` run may resume them.
fn require_same_run(
    recorded: Contents,
    mut given: Header,
    is_seeded: bool,
) -> Result<Contents, JournalFault> {
    if !is_seeded {
        given.seed = recorded.header.seed;
    }
    recorded.header.require_same(&given)?;
    if given.budget < recorded.budget() {
        return Err(JournalFault::Budget { recorded: recorded.budget(), given: given.budget });
    }
    Ok(recorded)
}

//! A journal that a run has open: recalling what it holds, and adding to it.

use std::fs::{File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::Journal;
use super::contents::Contents;
use super::error::{JournalError, JournalFault};
use super::header::Header;
use super::record::{self, Call, Kind};
use super::storage::{numbers, put_numbers, read_at, seal, write_at};
use crate::constraints::{Goal, Rank};
use crate::{Bounds, Options, Rng};

/// A record is safe from the end of the process at once. It is forced to the disk, and so safe
/// from the end of the machine, unless that was done within this time.
const SYNC_PERIOD: Duration = Duration::from_secs(2);

/// A reader holds the lock for a moment, and so does a process that is being killed.
const LOCK_PATIENCE: Duration = Duration::from_millis(200);

const READ_AHEAD: u64 = 1 << 14;

/// A state of a run from which it can go on without its past.
#[derive(Debug, Clone, Default)]
pub(crate) struct Anchor {
    pub(crate) evaluations: u64,
    pub(crate) calls: u64,
    /// The best response and then its point, or nothing.
    pub(crate) best: Vec<f64>,
}

impl Anchor {
    pub(super) fn count(&mut self, calls: u64, is_charged: bool) {
        self.calls += calls;
        self.evaluations += calls * u64::from(is_charged);
    }
}

/// What a journal knows of some calls in a row.
pub(crate) enum Recalled {
    /// The responses of so many.
    Known(usize),
    /// Nothing of so many.
    Missing(usize),
    /// The first had another point, or the file cannot be read.
    Broken,
}

pub(crate) struct Recorder {
    path: PathBuf,
    tape: Mutex<Tape>,
    /// Whether the run must end or start afresh.
    is_broken: AtomicBool,
}

struct Tape {
    file: File,
    contents: Contents,
    best: Rank,
    /// The place of each call that was there when the file was opened, in order.
    index: Vec<(Call, u64)>,
    /// Some bytes of the file, after their place.
    window: (u64, Vec<u8>),
    bytes: Vec<u8>,
    point: Vec<f64>,
    synced: Option<Instant>,
    error: Option<io::Error>,
    has_diverged: bool,
    recalled: u64,
}

/// Opening a pipe would wait for ever.
pub(super) fn require_regular_file(path: &Path) -> Result<(), JournalFault> {
    match path.metadata() {
        Ok(metadata) if !metadata.is_file() => Err(JournalFault::NotAJournal),
        _ => Ok(()),
    }
}

fn open_alone(path: &Path) -> Result<File, JournalFault> {
    require_regular_file(path)?;
    let file = File::options().read(true).write(true).create(true).truncate(false).open(path)?;
    let started = Instant::now();
    loop {
        match file.try_lock() {
            Ok(()) => return Ok(file),
            Err(TryLockError::Error(error)) => return Err(error.into()),
            Err(_) if started.elapsed() > LOCK_PATIENCE => return Err(JournalFault::InUse),
            Err(_) => std::thread::sleep(LOCK_PATIENCE / 20),
        }
    }
}

impl Recorder {
    pub(crate) fn open(
        journal: &Journal,
        options: &Options,
        bounds: &Bounds,
        goal: Goal,
    ) -> Result<Self, JournalError> {
        let journal = journal.clone().setting("accounting", options.accounting);
        let header = Header {
            seed: options.seed.unwrap_or_else(Rng::fresh_seed),
            budget: options.budget,
            goal,
            bounds: bounds.clone(),
            start: options.start.clone().unwrap_or_default(),
            settings: journal.settings,
            labels: journal.labels,
        };
        match Tape::open(&journal.path, header, options.seed.is_some()) {
            Ok(tape) => Ok(Self { path: journal.path, tape: tape.into(), is_broken: false.into() }),
            Err(fault) => Err(JournalError { path: journal.path, fault }),
        }
    }

    fn tape(&self) -> MutexGuard<'_, Tape> {
        self.tape.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The run's seed, its budgets in order, and where its last restart began.
    pub(crate) fn plan(&self) -> (u64, Vec<u64>, Option<Anchor>) {
        let contents = &self.tape().contents;
        (contents.header.seed, contents.budgets.clone(), contents.restart.clone())
    }

    /// Whether the file had `call` when it was opened.
    pub(crate) fn holds(&self, call: Call) -> bool {
        self.tape().index.binary_search_by_key(&call, |entry| entry.0).is_ok()
    }

    /// Writes the `responses` of the calls from `first` on, as far as they are known. `point`
    /// appends the point of a call, counted from the first.
    pub(crate) fn recall(
        &self,
        first: Call,
        responses: &mut [f64],
        point: impl Fn(usize, &mut Vec<f64>),
    ) -> Recalled {
        let recalled = self.attempt(|tape| tape.recall(first, responses, point));
        recalled.unwrap_or(Recalled::Broken)
    }

    /// Adds the `responses` of the calls from `first` on.
    pub(crate) fn record(
        &self,
        first: Call,
        is_charged: bool,
        responses: &[f64],
        point: impl Fn(usize, &mut Vec<f64>),
    ) {
        self.attempt(|tape| tape.record(first, is_charged, responses, point));
    }

    fn attempt<T>(&self, work: impl FnOnce(&mut Tape) -> io::Result<T>) -> Option<T> {
        let tape = &mut *self.tape();
        let result = work(tape).map_err(|error| tape.error = Some(error)).ok();
        self.is_broken.store(tape.has_diverged || tape.error.is_some(), Ordering::Relaxed);
        result
    }

    #[inline]
    pub(crate) fn is_broken(&self) -> bool {
        self.is_broken.load(Ordering::Relaxed)
    }

    /// If the replay has diverged, records that the run starts afresh, and says so.
    pub(crate) fn restart(&self) -> bool {
        self.attempt(Tape::restart).unwrap_or(false)
    }

    /// The calls that it has answered.
    pub(crate) fn recalled(&self) -> u64 {
        self.tape().recalled
    }

    /// Forces all to the disk, and tells of any error on the way.
    pub(crate) fn close(&self) -> Result<(), JournalError> {
        let tape = &mut *self.tape();
        let result = tape.error.take().map_or_else(|| tape.file.sync_data(), Err);
        // A process that was forked meanwhile shares the lock, and would keep it.
        let _ = tape.file.unlock();
        result.map_err(|error| JournalError { path: self.path.clone(), fault: error.into() })
    }
}

impl Tape {
    /// Nothing is written before the file is known to be this run's.
    fn open(path: &Path, mut header: Header, is_seeded: bool) -> Result<Self, JournalFault> {
        let (file, mut index, budget) = (open_alone(path)?, Vec::new(), header.budget);
        let contents = match Contents::read(&file, Some(&mut index)) {
            Err(JournalFault::Empty) => {
                let bytes = header.to_bytes();
                file.set_len(0).and_then(|()| write_at(&file, 0, &bytes))?;
                Contents::new(header, bytes.len() as u64)
            }
            contents => {
                let contents = contents?;
                header.seed = if is_seeded { header.seed } else { contents.header.seed };
                contents.header.require_same(&header)?;
                if budget < contents.budget() {
                    return Err(JournalFault::Budget {
                        recorded: contents.budget(),
                        given: budget,
                    });
                }
                contents
            }
        };
        file.set_len(contents.end)?;
        index.sort_unstable();
        index.dedup_by_key(|entry| entry.0);
        let mut tape = Self {
            best: contents.rank(),
            file,
            contents,
            index,
            window: (0, Vec::new()),
            bytes: Vec::new(),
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
        self.contents.header.goal.width()
    }

    fn recall(
        &mut self,
        first: Call,
        responses: &mut [f64],
        point: impl Fn(usize, &mut Vec<f64>),
    ) -> io::Result<Recalled> {
        let (width, start) = (self.width(), self.index.partition_point(|entry| entry.0 < first));
        let mut known = 0;
        for response in responses.chunks_mut(width) {
            let Some(&(_, place)) =
                self.index.get(start + known).filter(|entry| entry.0 == first.after(known))
            else {
                break;
            };
            let hash = self.read(place, response)?;
            self.point.clear();
            point(known, &mut self.point);
            if hash != record::hash(&self.point) {
                self.has_diverged = true;
                return Ok(Recalled::Broken);
            }
            // The slots lag behind only if they are damaged.
            self.offer(response)?;
            known += 1;
        }
        self.recalled += known as u64;
        let gap = self.index.get(start).map_or(u64::MAX, |entry| first.distance_to(entry.0));
        Ok(match known {
            0 => Recalled::Missing(gap.min((responses.len() / width) as u64) as usize),
            _ => Recalled::Known(known),
        })
    }

    /// Writes the response of the record at `place`, and returns its hash.
    fn read(&mut self, place: u64, response: &mut [f64]) -> io::Result<u32> {
        let (size, (start, bytes)) = (record::size(response.len()), &mut self.window);
        if place < *start || place + size as u64 > *start + bytes.len() as u64 {
            bytes.resize((self.contents.end - place).min(READ_AHEAD.max(size as u64)) as usize, 0);
            read_at(&self.file, place, bytes)?;
            *start = place;
        }
        match record::parse(&bytes[(place - *start) as usize..][..size]) {
            Some((Kind::Evaluation { hash, .. }, values)) => {
                response.iter_mut().zip(numbers(values)).for_each(|(slot, value)| *slot = value);
                Ok(hash)
            }
            _ => Err(io::Error::other("it has changed while it was open")),
        }
    }

    fn record(
        &mut self,
        first: Call,
        is_charged: bool,
        responses: &[f64],
        point: impl Fn(usize, &mut Vec<f64>),
    ) -> io::Result<()> {
        let (width, mut bytes) = (self.width(), std::mem::take(&mut self.bytes));
        bytes.clear();
        for (row, response) in responses.chunks(width).enumerate() {
            self.point.clear();
            point(row, &mut self.point);
            let kind = Kind::Evaluation {
                call: first.after(row),
                is_charged,
                hash: record::hash(&self.point),
            };
            record::put(&mut bytes, kind, response, width);
            self.offer(response)?;
        }
        self.append(&bytes)?;
        self.contents.latest.count((responses.len() / width) as u64, is_charged);
        self.bytes = bytes;
        Ok(())
    }

    /// Keeps the point at hand if its `response` is the best. The slots take turns, so one of them
    /// is always whole.
    fn offer(&mut self, response: &[f64]) -> io::Result<()> {
        let (rank, contents) = (self.contents.header.goal.rank(response), &mut self.contents);
        if rank.beats(self.best) && !rank.value.is_nan() {
            self.best = rank;
            contents.latest.best.clear();
            contents.latest.best.extend(response.iter().chain(&self.point));
            let mut bytes = Vec::with_capacity(contents.header.slot_size());
            put_numbers(&mut bytes, &contents.latest.best);
            seal(&mut bytes, 0);
            write_at(
                &self.file,
                contents.slots + contents.spare_slot * bytes.len() as u64,
                &bytes,
            )?;
            contents.spare_slot ^= 1;
        }
        Ok(())
    }

    fn restart(&mut self) -> io::Result<bool> {
        if !std::mem::take(&mut self.has_diverged) {
            return Ok(false);
        }
        let anchor = self.contents.latest.clone();
        anchor
            .best
            .chunks(self.width())
            .try_for_each(|part| self.append_event(Kind::Anchor, part))?;
        self.append_event(Kind::Restart, &[])?;
        (self.index, self.recalled, self.contents.restart) = (Vec::new(), 0, Some(anchor));
        Ok(true)
    }

    fn append_event(&mut self, kind: Kind, numbers: &[f64]) -> io::Result<()> {
        let mut bytes = Vec::new();
        record::put(&mut bytes, kind, numbers, self.width());
        self.append(&bytes)
    }

    fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        write_at(&self.file, self.contents.end, bytes)?;
        self.contents.end += bytes.len() as u64;
        if self.synced.is_none_or(|synced| synced.elapsed() > SYNC_PERIOD) {
            self.file.sync_data()?;
            self.synced = Some(Instant::now());
        }
        Ok(())
    }
}

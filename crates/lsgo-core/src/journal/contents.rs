//! One pass over a journal.

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};

use super::anchor::Anchor;
use super::error::JournalFault;
use super::header::Header;
use super::record::{self, Call, Kind};
use super::storage::{numbers, read_at, unseal};
use crate::answer::Rank;

/// The bytes that are read from the file at once.
const BUFFER: usize = 1 << 16;

/// What a journal holds, but for the answers of its calls.
#[derive(Debug)]
pub(super) struct Contents {
    pub(super) header: Header,
    /// Where the slots start, and where the last whole record ends.
    pub(super) slots: u64,
    pub(super) end: u64,
    /// The first budget, and each that it was raised to.
    pub(super) budgets: Vec<u64>,
    /// The counts of the whole run, and its best point.
    pub(super) latest: Anchor,
    /// The slot that may be overwritten without losing the best point.
    pub(super) spare_slot: u64,
    /// Where the last restart after a divergence began.
    pub(super) restart: Option<Anchor>,
}

impl Contents {
    /// Those of a journal without records, whose header ends at `slots`.
    pub(super) fn new(header: Header, slots: u64) -> Self {
        Self {
            slots,
            end: slots + 2 * header.slot_size() as u64,
            budgets: vec![header.budget],
            latest: Anchor::default(),
            spare_slot: 0,
            restart: None,
            header,
        }
    }

    /// Also fills `index`, if given, with the place of each call since the last restart.
    pub(super) fn read(
        file: &File,
        index: Option<&mut Vec<(Call, u64)>>,
    ) -> Result<Self, JournalFault> {
        let length = file.metadata()?.len();
        let (header, slots) = Header::read(file, length)?;
        let mut contents = Self::new(header, slots);
        if length < contents.end {
            return Err(JournalFault::Empty);
        }
        contents.read_slots(file)?;
        contents.read_records(file, length, index)?;
        Ok(contents)
    }

    fn read_slots(&mut self, file: &File) -> Result<(), JournalFault> {
        let goal = self.header.goal;
        let mut bytes = vec![0; self.header.slot_size()];
        for slot in 0..2 {
            read_at(file, self.slots + slot * bytes.len() as u64, &mut bytes)?;
            let Some(whole) = unseal(&bytes) else { continue };
            let best: Vec<f64> = numbers(whole).collect();
            if goal.rank(&best[..goal.layout.width()]).beats(self.rank()) {
                self.latest.best = best;
                self.spare_slot = 1 - slot;
            }
        }
        Ok(())
    }

    fn read_records(
        &mut self,
        file: &File,
        length: u64,
        mut index: Option<&mut Vec<(Call, u64)>>,
    ) -> Result<(), JournalFault> {
        let mut bytes = vec![0; record::size(self.header.goal.layout.width())];
        let size = bytes.len() as u64;
        let records = (length - self.end) / size;
        let first = self.end;
        let mut anchor_parts = Vec::new();
        let mut reader = BufReader::with_capacity(BUFFER, file);
        reader.seek(SeekFrom::Start(first))?;
        for place in (0..records).map(|number| first + number * size) {
            reader.read_exact(&mut bytes)?;
            let Some((kind, values)) = record::parse(&bytes) else { continue };
            self.end = place + size;
            match kind {
                Kind::Evaluation { call, is_charged, .. } => {
                    self.latest.count(1, is_charged);
                    index.iter_mut().for_each(|index| index.push((call, place)));
                }
                Kind::Budget => self.budgets.extend(numbers(values).next().map(f64::to_bits)),
                Kind::Anchor => anchor_parts.extend(numbers(values)),
                Kind::Restart => {
                    self.restart = Some(self.anchor_from(&anchor_parts));
                    index.iter_mut().for_each(|index| index.clear());
                    anchor_parts.clear();
                }
            }
        }
        Ok(())
    }

    /// Only the last of the `parts` count. Others are left from a restart that was never finished.
    fn anchor_from(&self, parts: &[f64]) -> Anchor {
        let size = self.header.best_size();
        let padded_size = size.next_multiple_of(self.header.goal.layout.width());
        let best = match parts.len().checked_sub(padded_size) {
            Some(start) => parts[start..][..size].to_vec(),
            None => Vec::new(),
        };
        Anchor { best, ..self.latest }
    }

    /// That of the best point.
    pub(super) fn rank(&self) -> Rank {
        let goal = self.header.goal;
        self.latest
            .answer_and_point(goal.layout)
            .map_or(Rank::LAST, |(answer, _)| goal.rank(answer))
    }

    pub(super) fn budget(&self) -> u64 {
        self.budgets.iter().copied().fold(0, u64::max)
    }
}

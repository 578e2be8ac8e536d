//! One pass over a journal.

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};

use super::error::JournalFault;
use super::header::Header;
use super::record::{self, Call, Kind};
use super::recorder::Anchor;
use super::storage::{numbers, read_at, unseal};
use crate::constraints::Rank;

/// What a journal holds, but for the responses of its calls.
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
        mut index: Option<&mut Vec<(Call, u64)>>,
    ) -> Result<Self, JournalFault> {
        let length = file.metadata()?.len();
        let (header, slots) = Header::read(file, length)?;
        let mut contents = Self::new(header, slots);
        if length < contents.end {
            return Err(JournalFault::Empty);
        }
        contents.read_slots(file)?;
        let (width, dimension) = (contents.header.goal.width(), contents.header.bounds.dimension());
        let (mut reader, mut bytes) =
            (BufReader::with_capacity(1 << 16, file), vec![0; record::size(width)]);
        let (mut anchor, size) = (Vec::new(), bytes.len() as u64);
        reader.seek(SeekFrom::Start(contents.end))?;
        for place in (contents.end..(length + 1).saturating_sub(size)).step_by(bytes.len()) {
            reader.read_exact(&mut bytes)?;
            let Some((kind, values)) = record::parse(&bytes) else { continue };
            contents.end = place + size;
            match kind {
                Kind::Evaluation { call, is_charged, .. } => {
                    contents.latest.count(1, is_charged);
                    index.iter_mut().for_each(|index| index.push((call, place)));
                }
                Kind::Budget => contents.budgets.extend(numbers(values).next().map(f64::to_bits)),
                Kind::Anchor => anchor.extend(numbers(values)),
                Kind::Restart => {
                    // Parts may be left from a restart that was ended before it was whole.
                    let start =
                        anchor.len().checked_sub((width + dimension).next_multiple_of(width));
                    let best = start.map(|start| anchor[start..][..width + dimension].to_vec());
                    contents.restart =
                        Some(Anchor { best: best.unwrap_or_default(), ..contents.latest });
                    index.iter_mut().for_each(|index| index.clear());
                    anchor.clear();
                }
            }
        }
        Ok(contents)
    }

    fn read_slots(&mut self, file: &File) -> Result<(), JournalFault> {
        let (goal, mut bytes) = (self.header.goal, vec![0; self.header.slot_size()]);
        for slot in 0..2 {
            read_at(file, self.slots + slot * bytes.len() as u64, &mut bytes)?;
            let Some(best) = unseal(&bytes).map(|bytes| numbers(bytes).collect::<Vec<_>>()) else {
                continue;
            };
            if goal.rank(&best[..goal.width()]).beats(self.rank()) {
                (self.latest.best, self.spare_slot) = (best, 1 - slot);
            }
        }
        Ok(())
    }

    /// That of the best point.
    pub(super) fn rank(&self) -> Rank {
        let goal = self.header.goal;
        self.latest.best.get(..goal.width()).map_or(Rank::LAST, |response| goal.rank(response))
    }

    pub(super) fn budget(&self) -> u64 {
        self.budgets.iter().copied().fold(0, u64::max)
    }
}

//! The records that follow the header. All have one size, so a damaged one costs only itself.
//!
//! A record is a key of 8 bytes, a point's hash of 4, the numbers of one answer and a checksum.
//! From the top, the key has 2 bits for the kind, 1 for a call that is not charged, 21 for the
//! stream and 40 for the call's number in its stream.

use super::storage::{SEAL, put_numbers, seal, unseal};

const KIND_SHIFT: u32 = 62;
const FREE: u64 = 1 << 61;
const NUMBER_BITS: u32 = 40;
const STREAMS: u64 = 1 << 21;

/// A prime above the most islands, so that the children of different streams stay apart.
const STREAMS_PER_PARENT: u64 = 1021;

/// Which call a record belongs to. The run is stream 0, and each subrun has a stream of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Call(u64);

impl Call {
    pub(super) fn new(stream: u64, number: u64) -> Self {
        Self(stream << NUMBER_BITS | number)
    }

    /// No other call of the run has this number, and the next call has the next one.
    pub(super) fn key(self) -> u64 {
        self.0
    }

    pub(super) fn after(self, calls: usize) -> Self {
        Self(self.0 + calls as u64)
    }

    pub(super) fn distance_to(self, later: Self) -> u64 {
        later.0 - self.0
    }
}

/// The stream of the subrun that is number `ordinal`, from 1, among those of stream `parent`.
pub(super) fn child_stream(parent: u64, ordinal: u64) -> u64 {
    (parent * STREAMS_PER_PARENT + ordinal) % STREAMS
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Kind {
    Evaluation {
        call: Call,
        is_charged: bool,
        hash: u32,
    },
    /// The run goes on when its budget is spent. The first number has the bits of the new one.
    Budget,
    /// A part of the answer and the point that the next `Restart` starts from.
    Anchor,
    /// The replay diverged. What came before is only counted from now on.
    Restart,
}

pub(super) fn size(width: usize) -> usize {
    12 + 8 * width + SEAL
}

/// Appends a record. Its `numbers` are filled up with zeros to `width`.
pub(super) fn put(bytes: &mut Vec<u8>, kind: Kind, numbers: &[f64], width: usize) {
    let (key, hash) = match kind {
        Kind::Evaluation { call, is_charged: true, hash } => (call.0, hash),
        Kind::Evaluation { call, is_charged: false, hash } => (call.0 | FREE, hash),
        Kind::Budget => (1 << KIND_SHIFT, 0),
        Kind::Anchor => (2 << KIND_SHIFT, 0),
        Kind::Restart => (3 << KIND_SHIFT, 0),
    };
    let start = bytes.len();
    bytes.extend(key.to_le_bytes().into_iter().chain(hash.to_le_bytes()));
    put_numbers(bytes, numbers);
    bytes.resize(start + size(width) - SEAL, 0);
    seal(bytes, start);
}

/// A record's kind and the bytes of its numbers, unless it is damaged.
pub(super) fn parse(record: &[u8]) -> Option<(Kind, &[u8])> {
    let (key, rest) = unseal(record)?.split_first_chunk()?;
    let (hash, numbers) = rest.split_first_chunk()?;
    let key = u64::from_le_bytes(*key);
    let hash = u32::from_le_bytes(*hash);
    let kind = match key >> KIND_SHIFT {
        0 => Kind::Evaluation { call: Call(key & !FREE), is_charged: key & FREE == 0, hash },
        1 => Kind::Budget,
        2 => Kind::Anchor,
        _ => Kind::Restart,
    };
    Some((kind, numbers))
}

/// Four lanes keep the multiplier busy. It is part of the format, and so must never change.
pub(super) fn hash(point: &[f64]) -> u32 {
    let mix =
        |state: u64, bits: u64| (state ^ bits).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
    let (quads, rest) = point.as_chunks::<4>();
    let mut lanes = [1, 2, 3, 4];
    for quad in quads {
        lanes = std::array::from_fn(|lane| mix(lanes[lane], quad[lane].to_bits()));
    }
    let state = lanes.into_iter().chain(rest.iter().map(|x| x.to_bits())).fold(0, mix);
    (mix(state, state >> 32) >> 16) as u32
}

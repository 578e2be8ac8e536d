//! Bytes in a file: their places, and the checksum that seals each piece.

use std::fs::File;
use std::io;
use std::path::Path;

use super::error::JournalFault;

pub(super) const SEAL: usize = 4;

/// Appends the checksum of the bytes from `start` on.
pub(super) fn seal(bytes: &mut Vec<u8>, start: usize) {
    let checksum = crc32fast::hash(&bytes[start..]);
    bytes.extend(checksum.to_le_bytes());
}

/// The bytes before their checksum, if it is right.
pub(super) fn unseal(bytes: &[u8]) -> Option<&[u8]> {
    let (content, checksum) = bytes.split_last_chunk::<SEAL>()?;
    (crc32fast::hash(content).to_le_bytes() == *checksum).then_some(content)
}

pub(super) fn put_numbers(bytes: &mut Vec<u8>, numbers: &[f64]) {
    let start = bytes.len();
    bytes.resize(start + size_of_val(numbers), 0);
    for (place, number) in bytes[start..].as_chunks_mut().0.iter_mut().zip(numbers) {
        *place = number.to_le_bytes();
    }
}

pub(super) fn numbers(bytes: &[u8]) -> impl Iterator<Item = f64> {
    bytes.as_chunks().0.iter().map(|&chunk| f64::from_le_bytes(chunk))
}

/// Opening a pipe would wait for ever.
pub(super) fn require_regular_file(path: &Path) -> Result<(), JournalFault> {
    match path.metadata() {
        Ok(metadata) if !metadata.is_file() => Err(JournalFault::NotAJournal),
        _ => Ok(()),
    }
}

pub(super) fn read_at(mut file: &File, place: u64, bytes: &mut [u8]) -> io::Result<()> {
    io::Seek::seek(&mut file, io::SeekFrom::Start(place))?;
    io::Read::read_exact(&mut file, bytes)
}

#[cfg(unix)]
pub(super) fn write_at(file: &File, place: u64, bytes: &[u8]) -> io::Result<()> {
    std::os::unix::fs::FileExt::write_all_at(file, bytes, place)
}

#[cfg(not(unix))]
pub(super) fn write_at(mut file: &File, place: u64, bytes: &[u8]) -> io::Result<()> {
    io::Seek::seek(&mut file, io::SeekFrom::Start(place))?;
    io::Write::write_all(&mut file, bytes)
}

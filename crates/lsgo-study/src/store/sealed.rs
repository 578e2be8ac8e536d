//! JSON objects that begin with their format's version and end with a checksum.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::Error;

/// Format 1 differs only in that it has no revisions. Its readers would mix them, and refuse this one.
const FORMAT: u32 = 2;
const CHECKSUM_KEY: &str = ",\"checksum\":\"";

/// Several times the record of a run with a million variables.
const MAX_BYTES: u64 = 256 << 20;

pub(crate) enum Stored<T> {
    Missing,
    Damaged(String),
    Whole(T),
}

impl<T> Stored<T> {
    pub(crate) fn whole(self) -> Option<T> {
        match self {
            Self::Whole(contents) => Some(contents),
            _ => None,
        }
    }
}

#[derive(Serialize)]
struct Versioned<'a, T> {
    format: u32,
    #[serde(flatten)]
    contents: &'a T,
}

#[derive(Deserialize)]
struct Version {
    format: u32,
}

/// The checksum is the CRC-32 of all that stands before its key.
fn ending(body: &[u8]) -> String {
    format!("{CHECKSUM_KEY}{:08x}\"}}", crc32fast::hash(body))
}

pub(super) fn seal(contents: &impl Serialize) -> Vec<u8> {
    let mut bytes =
        serde_json::to_vec(&Versioned { format: FORMAT, contents }).expect("keys are text");
    bytes.pop();
    let ending = ending(&bytes);
    bytes.extend(ending.bytes().chain(*b"\n"));
    bytes
}

/// A file of a later format is an error, not damage: it must not be set aside.
pub(super) fn read<T: DeserializeOwned>(path: &Path) -> Result<Stored<T>, Error> {
    let mut bytes = Vec::new();
    match File::open(path).and_then(|file| file.take(MAX_BYTES).read_to_end(&mut bytes)) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Stored::Missing),
        Err(error) if error.kind() == ErrorKind::IsADirectory => {
            return Ok(Stored::Damaged("it is a folder".to_owned()));
        }
        result => result.map_err(Error::io("read", path))?,
    };
    let text = bytes.trim_ascii_end();
    let (body, end) = text.split_at(text.len().saturating_sub(ending(&[]).len()));
    if !text.starts_with(format!("{{\"format\":{FORMAT},").as_bytes())
        && let Ok(Version { format }) = serde_json::from_slice(text)
        && format > FORMAT
    {
        let reason = format!("has format {format}, which needs a later version of lsgo");
        return Err(Error::Foreign { path: path.to_owned(), reason });
    }
    Ok(match serde_json::from_slice(text) {
        _ if text.is_empty() => Stored::Damaged("it is empty".to_owned()),
        Err(error) if error.is_eof() => Stored::Damaged("it is cut short".to_owned()),
        Err(error) => Stored::Damaged(format!("it cannot be read ({error})")),
        Ok(_) if end != ending(body).as_bytes() => {
            Stored::Damaged("its checksum is wrong".to_owned())
        }
        Ok(contents) => Stored::Whole(contents),
    })
}

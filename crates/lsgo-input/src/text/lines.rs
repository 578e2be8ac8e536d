//! From bytes to lines: encodings and line ends.

use std::fmt::{self, Debug, Display};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::{Source, format};
use crate::error::Fault;
use crate::{Error, ErrorKind};

/// A text in UTF-8 or UTF-16, with any kind of line end, read line by line. Other encodings work as
/// long as what matters is ASCII.
pub struct Lines<'a> {
    pub(crate) source: Source,
    reader: Box<dyn BufRead + 'a>,
    number: usize,
    follows_return: bool,
    is_cut: bool,
}

impl<'a> Lines<'a> {
    /// The longest line. It has room for a million numbers at full precision, twice over.
    pub const MAX_BYTES: usize = 64 << 20;

    /// Opens a file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let name = path.as_ref().display().to_string();
        let file = File::open(path).map_err(|cause| Error::io("open", &name, &cause))?;
        Ok(Self::new(name, file))
    }

    /// Reads any `bytes`, which messages call by this `name`.
    pub fn new(name: impl Into<String>, bytes: impl Read + 'a) -> Self {
        Self {
            source: Source { name: name.into(), formats: "text in UTF-8 or UTF-16" },
            reader: Box::new(BufReader::new(bytes)),
            number: 0,
            follows_return: false,
            is_cut: false,
        }
    }

    /// Sets the `formats` that the message on an unknown one lists, such as "a table of beams, or JSON".
    #[must_use]
    pub fn expecting(mut self, formats: &'static str) -> Self {
        self.source.formats = formats;
        self
    }

    /// What messages call the text.
    pub fn name(&self) -> &str {
        &self.source.name
    }

    /// The number of the latest line, from 1.
    pub fn number(&self) -> usize {
        self.number
    }

    /// Whether the latest line had no end.
    pub fn is_cut(&self) -> bool {
        self.is_cut
    }

    /// The next line, without its end. It never waits for more than that line.
    pub fn next_line(&mut self) -> Result<Option<String>, Error> {
        if self.number == 0 {
            self.detect_encoding()?;
        }
        self.number += 1;
        let mut line = Vec::new();
        let end = loop {
            let buffer = fill(&mut *self.reader, &self.source.name)?;
            if buffer.is_empty() {
                break None;
            }
            if std::mem::take(&mut self.follows_return) && buffer[0] == b'\n' {
                self.reader.consume(1);
                continue;
            }
            let is_end = |byte: &u8| matches!(byte, b'\n' | b'\r' | 0);
            let length = buffer.iter().position(is_end).unwrap_or(buffer.len());
            let end = buffer.get(length).copied();
            line.extend_from_slice(&buffer[..length]);
            self.reader.consume(length + usize::from(end.is_some()));
            if line.len() > Self::MAX_BYTES {
                return Err(self.too_large("a line", Self::MAX_BYTES));
            }
            if end.is_some() {
                break end;
            }
        };
        match end {
            None if line.is_empty() => return Ok(None),
            Some(0) => return Err(self.source.unknown_format(Some("binary data"), self.number)),
            _ => {}
        }
        self.follows_return = end == Some(b'\r');
        self.is_cut = end.is_none();
        // Joined files have marks of byte order within, and DOS files may end in Ctrl-Z.
        Ok(Some(String::from_utf8_lossy(&line).trim_matches(['\u{feff}', '\x1a']).to_owned()))
    }

    fn detect_encoding(&mut self) -> Result<(), Error> {
        let start = fill(&mut *self.reader, &self.source.name)?;
        if let Some(found) = format::by_signature(start) {
            return Err(self.source.unknown_format(Some(found), None));
        }
        let encoding = match start {
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
                let fault = Fault::new(ErrorKind::Encoding, "this is UTF-32; save it as UTF-8");
                return Err(fault.at(self.name(), None));
            }
            [0xff, 0xfe, ..] | [1..=255, 0, ..] => UTF_16LE,
            [0xfe, 0xff, ..] | [0, 1..=255, ..] => UTF_16BE,
            _ => return Ok(()),
        };
        let bytes = std::mem::replace(&mut self.reader, Box::new(io::empty()));
        let decoder = DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(bytes);
        self.reader = Box::new(BufReader::new(decoder));
        Ok(())
    }

    /// The `fault` at the latest line.
    pub(crate) fn place(&self, fault: Fault) -> Error {
        fault.at(self.name(), self.number)
    }

    pub(super) fn too_large(&self, what: impl Display, limit: usize) -> Error {
        let megabytes = limit as f64 / f64::from(1 << 20);
        let cause = format_args!("{what} may have at most {megabytes} MB");
        self.place(Fault::new(ErrorKind::TooLarge, cause))
    }
}

fn fill<'b>(reader: &'b mut dyn BufRead, name: &str) -> Result<&'b [u8], Error> {
    reader.fill_buf().map_err(|cause| Error::io("read", name, &cause))
}

impl Debug for Lines<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Lines");
        fields.field("name", &self.name()).field("number", &self.number).finish_non_exhaustive()
    }
}

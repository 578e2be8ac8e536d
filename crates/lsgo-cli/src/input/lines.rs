//! From bytes to lines: encodings and line ends.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use anyhow::{Context, Error, Result, anyhow, bail};
use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// Room for a million numbers at full precision, twice over.
pub(super) const MAX_LINE_BYTES: usize = 64 << 20;

/// A text file in UTF-8 or UTF-16, with any kind of line end. Other encodings work as long as the
/// numbers are ASCII.
pub(crate) struct Lines {
    name: String,
    reader: Box<dyn BufRead>,
    number: usize,
    follows_return: bool,
    /// Whether the latest line had no end.
    pub(crate) is_cut: bool,
}

impl Lines {
    /// Opens a file, or standard input for `-`.
    pub(super) fn open(path: &Path) -> Result<Self> {
        if path == Path::new("-") {
            return Self::new("standard input".to_owned(), io::stdin().lock());
        }
        let file = File::open(path).with_context(|| format!("cannot open {}", path.display()))?;
        Self::new(path.display().to_string(), file)
    }

    pub(crate) fn new(name: String, source: impl Read + 'static) -> Result<Self> {
        let mut reader = BufReader::new(source);
        let encoding = match reader.fill_buf().with_context(|| format!("cannot read {name}"))? {
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
                bail!("{name} is in UTF-32; save it as UTF-8")
            }
            [b'P', b'K', 3, 4, ..] => bail!("{name} is a workbook or an archive; save it as CSV"),
            [0xff, 0xfe, ..] | [1..=255, 0, ..] => Some(UTF_16LE),
            [0xfe, 0xff, ..] | [0, 1..=255, ..] => Some(UTF_16BE),
            _ => None,
        };
        let reader: Box<dyn BufRead> = match encoding {
            None => Box::new(reader),
            _ => Box::new(BufReader::new(
                DecodeReaderBytesBuilder::new().encoding(encoding).build(reader),
            )),
        };
        Ok(Self { name, reader, number: 0, follows_return: false, is_cut: false })
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    /// The number of the latest line, from 1.
    pub(super) fn number(&self) -> usize {
        self.number
    }

    /// An error at the latest line.
    pub(super) fn error(&self, message: impl Display) -> Error {
        anyhow!("{}, line {}: {message}", self.name, self.number)
    }

    /// All further lines, each ended by a line feed, if they have at most `limit` bytes.
    pub(super) fn rest(&mut self, limit: usize) -> Result<String> {
        let mut text = String::new();
        while let Some(line) = self.next_line()? {
            text.extend([&line, "\n"]);
            if text.len() > limit {
                let megabytes = limit as f64 / f64::from(1 << 20);
                return Err(self.error(format_args!("this file may have at most {megabytes} MB")));
            }
        }
        Ok(text)
    }

    /// The next line, without its end. It never waits for more than that line.
    pub(crate) fn next_line(&mut self) -> Result<Option<String>> {
        let mut line = Vec::new();
        self.number += 1;
        loop {
            let buffer =
                self.reader.fill_buf().with_context(|| format!("cannot read {}", self.name))?;
            if buffer.is_empty() && line.is_empty() {
                return Ok(None);
            }
            if std::mem::take(&mut self.follows_return) && buffer.first() == Some(&b'\n') {
                self.reader.consume(1);
                continue;
            }
            let length = buffer
                .iter()
                .position(|byte| matches!(byte, b'\n' | b'\r'))
                .unwrap_or(buffer.len());
            let (end, is_last) = (buffer.get(length).copied(), buffer.is_empty());
            line.extend_from_slice(&buffer[..length]);
            if buffer[..length].contains(&0) {
                return Err(self.error("this is binary data, not text"));
            }
            if line.len() > MAX_LINE_BYTES {
                return Err(
                    self.error(format_args!("a line has at most {} MB", MAX_LINE_BYTES >> 20))
                );
            }
            self.reader.consume(length + usize::from(end.is_some()));
            if end.is_some() || is_last {
                (self.follows_return, self.is_cut) = (end == Some(b'\r'), end.is_none());
                // Joined files have marks of byte order within, and DOS files may end in Ctrl-Z.
                return Ok(Some(
                    String::from_utf8_lossy(&line).trim_matches(['\u{feff}', '\x1a']).to_owned(),
                ));
            }
        }
    }
}

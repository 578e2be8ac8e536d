//! A network from a file in any format that is read.

use lsgo_input::{ErrorKind, Lines, Noted, Table, Text};
use unicode_normalization::UnicodeNormalization;

use super::{dialects, streets};
use crate::limits::MAX_FILE_BYTES;
use crate::{Draft, Error, Fault, Network};

const FORMATS: &str = "a text table with the columns from, to, cost and demand, and these dialects \
    of the literature: Valencia's, the tables with English or Portuguese keywords, bare numbers, \
    and adjacency lists";

/// Why a file gave no network. It displays as the file, the line if there is one, and the cause.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The file cannot be read, has an unknown format, or is a faulty table.
    #[error(transparent)]
    File(#[from] lsgo_input::Error),
    /// What it describes is refused.
    #[error("{file}{} {error}", if error.line.is_some() { ',' } else { ':' })]
    #[non_exhaustive]
    Network {
        /// The file's name.
        file: String,
        /// What is wrong, and where.
        error: Error,
    },
}

impl ReadError {
    pub(super) fn in_file(file: &str) -> impl FnOnce(Error) -> Self {
        move |error| Self::Network { file: file.to_owned(), error }
    }
}

/// Reads a table of streets with the columns `from`, `to`, `cost` and `demand`, and perhaps `name`,
/// or an instance of the literature. [`Lines::open`] opens a file for it.
///
/// ```
/// use lsgo_carp::Reader;
/// use lsgo_carp::lsgo_input::Lines;
///
/// let table = "From;To;Cost (km);Demand;Name\nyard;church;0,35;80;High Street\n";
/// let lines = Lines::new("streets.csv", table.as_bytes());
/// let network = Reader::default().depot("yard").capacity(600.0).read(lines)?.value;
/// assert_eq!((network.streets()[0].cost, network.street_name(0)), (0.35, Some("High Street")));
/// # Ok::<(), lsgo_carp::ReadError>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Reader {
    depot: Option<String>,
    capacity: Option<f64>,
}

impl Reader {
    /// Sets the depot. A table has none, and this one takes the place of an instance's.
    pub fn depot(mut self, vertex: &str) -> Self {
        self.depot = Some(vertex.trim().nfc().collect());
        self
    }

    /// Sets the capacity. A table has none, and this one takes the place of an instance's.
    pub fn capacity(mut self, capacity: f64) -> Self {
        self.capacity = Some(capacity);
        self
    }

    /// The network, with notes on what was skipped or is doubtful.
    pub fn read(&self, lines: Lines<'_>) -> Result<Noted<Network>, ReadError> {
        let text = Text::read(lines.expecting(FORMATS), MAX_FILE_BYTES)?;
        if text.is_markup() {
            return Err(text.unknown_format().into());
        }
        let no_table = match Table::new(text.lines(), &streets::COLUMNS) {
            Ok(table) => return self.read_table(table, text.name()),
            Err(error) => error,
        };
        if !matches!(no_table.kind(), ErrorKind::MissingColumn | ErrorKind::UnknownFormat) {
            return Err(no_table.into());
        }
        let draft = match dialects::read(text.lossy()) {
            Err(error) if error.fault == Fault::UnknownDialect => return Err(no_table.into()),
            draft => draft.map_err(ReadError::in_file(text.name()))?,
        };
        Ok(Noted::new(self.complete(draft, text.name())?, Vec::new()))
    }

    fn read_table(&self, mut table: Table<'_>, file: &str) -> Result<Noted<Network>, ReadError> {
        let network = self.complete(streets::read(&mut table, file)?, file)?;
        let mut notes = table.notes();
        if network.streets().is_empty() {
            notes.push(format!("{file}: there are no streets below the header"));
        }
        notes.extend(streets::mirrored_task(&network).map(|note| format!("{file}: {note}")));
        Ok(Noted::new(network, notes))
    }

    fn complete(&self, mut draft: Draft, file: &str) -> Result<Network, ReadError> {
        if let Some(depot) = &self.depot {
            draft.depot(depot);
        }
        if let Some(capacity) = self.capacity {
            draft.capacity(capacity);
        }
        draft.into_network().map_err(ReadError::in_file(file))
    }
}

//! Text, tables and rows of numbers, as editors and spreadsheets save them.
//!
//! A file gives the same result in UTF-8 and UTF-16, with any line ends, and with tabs, semicolons,
//! commas or blanks between its cells. Titles, comments and blank rows are skipped. What could be
//! read in two ways is an [`Error`] that names the file, the line and the remedy.
//!
//! ```
//! use lsgo_input::{Column, Lines, Table};
//!
//! let saved = "\u{feff}Beams;\r\nName;Length (m)\r\nroof;4,5\r\n";
//! let lines = Lines::new("beams.csv", saved.as_bytes());
//! let mut table = Table::new(lines, &[Column::text("name"), Column::number("length")])?;
//!
//! let row = table.next_row()?.expect("there is one row");
//! assert_eq!((row.text("name"), row.number("length")?), ("roof", 4.5));
//! assert_eq!(table.notes(), ["beams.csv: skipped a title, up to line 1"]);
//! # Ok::<(), lsgo_input::Error>(())
//! ```
//!
//! Every reader starts from [`Lines`]:
//!
//! | For | Use |
//! |---|---|
//! | a whole text, or JSON | [`Text`] |
//! | columns that are found by their headings | [`Table`] |
//! | a row of numbers on each line | [`NumberRows`] |
//! | one row or one column of numbers | [`read_vector`] |
//! | a value for each variable, by name if it has one | [`read_point`] |

mod decimals;
mod error;
mod numbers;
mod point;
mod separator;
mod shown;
mod table;
mod text;

pub use error::{Error, ErrorKind};
pub use numbers::{NumberRows, read_vector};
#[doc(hidden)]
pub use point::Variables as VariableNames;
pub use point::read_point;
#[doc(hidden)]
pub use shown::{printable, quoted, shortened};
pub use table::{Column, Row, Table};
pub use text::{Lines, Text};

/// What was read from a file, and what its user should be told about that.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Noted<T> {
    /// What was read.
    pub value: T,
    /// Sentences that name the file and say what was skipped or is doubtful.
    pub notes: Vec<String>,
}

impl<T> Noted<T> {
    /// A `value` with its `notes`.
    pub fn new(value: T, notes: Vec<String>) -> Self {
        Self { value, notes }
    }
}

//! The files that users bring: networks, the places of their vertices, and plans to be checked.

mod claims;
mod coordinates;
mod dialects;
mod reader;
mod streets;

use unicode_normalization::UnicodeNormalization;

pub use self::claims::check_plan;
pub use self::coordinates::Coordinates;
pub use self::dialects::read;
pub use self::reader::{ReadError, Reader};

/// A name in a message.
fn quoted(name: &str) -> String {
    lsgo_input::quoted(name, 40)
}

/// What is left of a name without letter case, letter width, and a trailing `.` or `.0`.
fn gist(name: &str) -> String {
    let stem = name.strip_suffix(".0").unwrap_or(name).trim_end_matches('.');
    stem.nfkc().collect::<String>().to_lowercase()
}

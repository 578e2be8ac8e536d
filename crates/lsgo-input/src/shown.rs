//! Users' text within messages.

/// A name or a cell is cut off after so many characters.
const CELL_CHARACTERS: usize = 40;

/// A user's `text`, with escapes for what would control a terminal or not show.
pub fn printable(text: &str) -> String {
    let show = |c: char| {
        // The last three are the no-break space, and the joiners that Persian and emoji need.
        if "'\"\\\u{a0}\u{200c}\u{200d}".contains(c) || c.is_alphabetic() {
            c.to_string()
        } else {
            c.escape_debug().to_string()
        }
    };
    text.chars().map(show).collect()
}

/// The same, cut off after so many `characters`.
pub fn shortened(text: &str, characters: usize) -> String {
    let start: String = text.chars().take(characters).collect();
    format!("{}{}", printable(&start), if start.len() < text.len() { "…" } else { "" })
}

/// The same, in quotation marks.
pub fn quoted(text: &str, characters: usize) -> String {
    format!("'{}'", shortened(text, characters))
}

pub(crate) fn cell(text: &str) -> String {
    quoted(text, CELL_CHARACTERS)
}

/// The first few `cells`, quoted.
pub(crate) fn cells<'a>(cells: impl IntoIterator<Item = &'a str>) -> String {
    const SHOWN: usize = 20;
    let mut cells = cells.into_iter();
    let mut shown: Vec<_> = cells.by_ref().take(SHOWN).map(cell).collect();
    shown.extend(cells.next().map(|_| "…".to_owned()));
    shown.join(", ")
}

/// `1 cell`, `2 cells`.
pub(crate) fn counted(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

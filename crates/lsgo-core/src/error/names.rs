//! Looking things up by name, forgiving letter case and suggesting the nearest right name.

use std::fmt;

/// Only so many characters of an unknown name are shown, and compared with the known names.
const MAX_CHARACTERS: usize = 100;

fn beginning(name: &str) -> &str {
    name.char_indices().nth(MAX_CHARACTERS).map_or(name, |(end, _)| &name[..end])
}

/// A name that matches nothing.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownName {
    /// What was looked for, such as "algorithm".
    pub kind: String,
    /// The name as it was given.
    pub name: String,
    /// The most similar known name, if there are any.
    pub nearest: Option<String>,
}

impl fmt::Display for UnknownName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = beginning(&self.name);
        let rest = if shown.len() < self.name.len() { "…" } else { "" };
        write!(f, "unknown {} '{}{rest}'", self.kind, shown.escape_debug())?;
        match &self.nearest {
            Some(nearest) => write!(f, "; did you mean '{nearest}'?"),
            None => write!(f, "; there are none"),
        }
    }
}

impl std::error::Error for UnknownName {}

/// Finds the item called `name`, ignoring letter case and surrounding spaces.
///
/// ```
/// let sizes = [("small", 1), ("large", 2)];
/// assert_eq!(lsgo_core::find_by_name("size", "Large", sizes), Ok(2));
/// let error = lsgo_core::find_by_name("size", "smal", sizes).unwrap_err();
/// assert_eq!(error.to_string(), "unknown size 'smal'; did you mean 'small'?");
/// ```
pub fn find_by_name<N: AsRef<str>, T>(
    kind: &str,
    name: &str,
    items: impl IntoIterator<Item = (N, T)>,
) -> Result<T, UnknownName> {
    let wanted = name.trim().to_lowercase();
    let compared = beginning(&wanted);
    let mut nearest: Option<(f64, N)> = None;
    for (known, item) in items {
        if known.as_ref() == wanted {
            return Ok(item);
        }
        // Edit distance finds typing errors; Jaro-Winkler favors a shared beginning.
        let similarity = strsim::normalized_damerau_levenshtein(compared, known.as_ref())
            + strsim::jaro_winkler(compared, known.as_ref());
        if nearest.as_ref().is_none_or(|(best, _)| similarity > *best) {
            nearest = Some((similarity, known));
        }
    }
    let nearest = nearest.map(|(_, known)| known.as_ref().to_owned());
    Err(UnknownName { kind: kind.to_owned(), name: name.to_owned(), nearest })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_huge_name_is_found_whole_but_shown_short() {
        let huge = "é".repeat(1_000_000);
        assert_eq!(find_by_name("size", &huge, [(&huge, 1)]), Ok(1));
        let error = find_by_name("size", &huge, [("small", 1)]).unwrap_err();
        let shown = "é".repeat(MAX_CHARACTERS);
        assert_eq!(error.to_string(), format!("unknown size '{shown}…'; did you mean 'small'?"));
        assert_eq!(error.name, huge);
    }
}

//! Folders for files, and names that every file system takes.

use std::path::Path;

use super::output::create_folder;
use crate::Error;

pub(crate) fn create_parent(path: &Path) -> Result<(), Error> {
    path.parent().map_or(Ok(()), create_folder)
}

/// A file name of its own for any label, also where letter case is ignored.
pub(crate) fn file_name(label: &str) -> String {
    let is_plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-';
    let simplify = |c: char| Some(c.to_ascii_lowercase()).filter(|&c| is_plain(c)).unwrap_or('_');
    let name: String = label.chars().take(60).map(simplify).collect();
    let is_reserved = matches!(
        name.trim_end_matches(|c: char| c.is_ascii_digit()),
        "con" | "prn" | "aux" | "nul" | "com" | "lpt"
    );
    if name == label.replace(':', "_") && !label.contains('_') && !is_reserved {
        name
    } else {
        format!("{name}.{:08x}", crc32fast::hash(label.as_bytes()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_get_safe_names_that_differ() {
        assert_eq!(["cec2010:f4", "decc-dg"].map(file_name), ["cec2010_f4", "decc-dg"]);
        let labels = [
            "a:b",
            "a_b",
            "a/b",
            "A:b",
            "a b",
            "..",
            "../..",
            "nul",
            &"x".repeat(300),
            &"x".repeat(301),
        ];
        let names: std::collections::HashSet<_> =
            labels.iter().map(|label| file_name(label)).collect();
        assert_eq!(names.len(), labels.len());
        assert!(names.iter().all(|name| name.len() < 70
            && name != "nul"
            && !name.contains(['/', ':'])
            && !name.starts_with('.')));
    }
}

//! Recognizing formats that are not read, so that a message can name them.

/// How their files begin, and what they are.
const SIGNATURES: [(&[u8], &str); 16] = [
    (b"PK\x03\x04", "a workbook or a ZIP archive; save it as CSV, or unpack it"),
    (b"\xd0\xcf\x11\xe0", "an old workbook; save it as CSV"),
    (b"\x1f\x8b", "a gzip archive; unpack it"),
    (b"BZh91AY&SY", "a bzip2 archive; unpack it"),
    (b"\xfd7zXZ", "an xz archive; unpack it"),
    (b"\x28\xb5\x2f\xfd", "a Zstandard archive; unpack it"),
    (b"7z\xbc\xaf", "a 7z archive; unpack it"),
    (b"\x93NUMPY", "a NumPy array"),
    (b"\x89HDF", "an HDF5 file"),
    (b"MATLAB 5.0 MAT-file", "a MATLAB file"),
    (b"PAR1\x15", "a Parquet file"),
    (b"SQLite format 3\0", "an SQLite database or a GeoPackage"),
    (b"\0\0\x27\x0a", "a shapefile"),
    (b"%PDF-", "a PDF document"),
    (b"{\\rtf", "rich text"),
    (b"\x89PNG", "a picture"),
];

pub(super) fn by_signature(start: &[u8]) -> Option<&'static str> {
    SIGNATURES.iter().find(|(signature, _)| start.starts_with(signature)).map(|&(_, name)| name)
}

/// The markup that the `start` of a text is in, if any.
pub(crate) fn markup(start: &str) -> Option<&'static str> {
    /// The type of a GeoJSON object stands near its beginning.
    const GLANCE: usize = 200;
    let start: String = start.chars().filter(|c| !c.is_whitespace()).take(GLANCE).collect();
    let start = start.to_lowercase();
    let starts_with = |marks: &[&str]| marks.iter().any(|mark| start.starts_with(mark));
    if starts_with(&["{\"", "[{"]) || start == "{" {
        Some(if start.contains("\"type\":\"feature") { "GeoJSON" } else { "JSON" })
    } else if starts_with(&["<!doctypehtml", "<html"]) {
        Some("HTML")
    } else if starts_with(&["<?xml", "<osm", "<graphml", "<gpx", "<kml", "<svg"]) {
        Some("XML")
    } else {
        None
    }
}

//! Encodings, limits, and formats that are not read.

use std::collections::HashMap;

use lsgo_input::{
    Column, Error, ErrorKind, Lines, NumberRows, Table, Text, read_point, read_vector,
};

fn text(bytes: &[u8]) -> Result<Text, Error> {
    Text::read(Lines::new("file", bytes), 100)
}

#[test]
fn every_encoding_and_line_end_gives_the_same_text() {
    let saved = "\u{feff}Höhe\r\n\rb\nc";
    let utf16 = |order: fn(u16) -> [u8; 2]| saved.encode_utf16().flat_map(order).collect();
    for bytes in [saved.as_bytes().to_vec(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
        assert_eq!(text(&bytes).unwrap().exact(), Ok("Höhe\n\nb\nc"));
    }
    let error = text(b"# H\xf6he\nH\xf6he").unwrap().exact().unwrap_err();
    assert_eq!((error.kind(), error.line()), (ErrorKind::Encoding, Some(2)));
}

#[test]
fn endless_input_is_refused() {
    let error = Lines::new("file", std::io::repeat(b'1')).next_line().unwrap_err();
    assert_eq!(error.to_string(), "file, line 1: a line may have at most 64 MB");
    let error = Text::read(Lines::new("file", std::io::repeat(b'\n')), 100).unwrap_err();
    assert_eq!((error.kind(), error.line()), (ErrorKind::TooLarge, Some(101)));
}

#[test]
fn every_reader_names_an_unknown_format_and_those_that_it_reads() {
    for (bytes, found) in [
        (&b"PK\x03\x04\x14\0"[..], "a workbook"),
        (b"\x1f\x8b\x08\0", "a gzip archive"),
        (b"\x93NUMPY\x01\0", "a NumPy array"),
        (b"\x80\x04\x95\x17\0\0", "binary data"),
        (b"{\"type\": \"FeatureCollection\", \"features\": []}", "GeoJSON"),
        (b"{\n \"points\": [\n  [1, 2]\n ]\n}", "JSON"),
        (b"<?xml version=\"1.0\"?>\n<osm>\n1 2\n</osm>", "XML"),
    ] {
        let lines = || Lines::new("file", bytes).expecting("beams");
        for (error, formats) in [
            (Table::new(lines(), &[Column::number("x")]).unwrap_err(), "beams"),
            (NumberRows::new(lines(), Some(2)).next_row().unwrap_err(), "beams"),
            (read_vector(lines(), 9).unwrap_err(), "one row or one column"),
            (read_point(lines(), 2, &[]).unwrap_err(), "the key best_point"),
        ] {
            let message = error.to_string();
            assert_eq!(error.kind(), ErrorKind::UnknownFormat, "{message}");
            assert!(message.contains(found) && message.contains(formats), "{message}");
        }
    }
}

#[test]
fn json_is_truncated_only_if_it_ends_too_early() {
    let whole = r#"{"groups": [1, 2]}"#;
    let kind = |json: &str| {
        let read = text(json.as_bytes()).unwrap().json::<HashMap<String, Vec<u8>>>("groups");
        read.err().map(|error| error.kind())
    };
    assert_eq!(kind(whole), None);
    for end in 1..whole.len() {
        assert_eq!(kind(&whole[..end]), Some(ErrorKind::Truncated), "{end}");
    }
    assert_eq!(kind(r#"{"groups": [-1]}"#), Some(ErrorKind::Invalid));
    assert_eq!(kind(r#"{"type": "Point"}"#), Some(ErrorKind::UnknownFormat));
    assert_eq!(kind("groups = [1, 2]"), Some(ErrorKind::UnknownFormat));
}

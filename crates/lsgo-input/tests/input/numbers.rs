//! Rows of numbers.

use lsgo_input::{ErrorKind, Lines, NumberRows, read_vector};
use proptest::prelude::*;

fn read(bytes: impl AsRef<[u8]>, width: usize) -> Result<Vec<Vec<f64>>, String> {
    let mut rows = NumberRows::new(Lines::new("file", bytes.as_ref()), Some(width));
    std::iter::from_fn(|| rows.next_row().map_err(|error| error.to_string()).transpose()).collect()
}

#[test]
fn every_usual_form_gives_the_same_rows() {
    for text in [
        "1.5 -2 3e2\n4 5.25 6\n",
        "\u{feff}1.5,-2,3e2\r\n4,5.25,6",
        "1,5;-2;3E+2\r4;5,25;6;\r",
        "sep=;\n\"1,5\";\"-2\";\"300\"\n;;\n\n4;5,25;6\n",
        "\"1,5\",-2,300\n4,\"5,25\",6\n",
        "1,5\t\u{2212}2\t300\n4\t5,25\t6\n",
        "Points of run 7\n\nx0, x1, x2\n1.5, -2, 3.0D+02 # first\n# Now the next!\n[4, 5.25, +6]\n",
        "2024 results,,\n,1.5,-2,300\n,4,5.25,6\n",
    ] {
        let rows = vec![vec![1.5, -2.0, 300.0], vec![4.0, 5.25, 6.0]];
        assert_eq!(read(text, 3), Ok(rows.clone()), "{text:?}");
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            for mark in ["", "\u{feff}"] {
                let bytes: Vec<u8> =
                    format!("{mark}{text}").encode_utf16().flat_map(order).collect();
                assert_eq!(read(bytes, 3), Ok(rows.clone()), "{text:?} in UTF-16");
            }
        }
    }
}

#[test]
fn the_expected_width_settles_a_lone_comma() {
    assert_eq!(read("1,5\n", 1), Ok(vec![vec![1.5]]));
    assert_eq!(read("1,5\n", 2), Ok(vec![vec![1.0, 5.0]]));
}

#[test]
fn what_is_wrong_or_ambiguous_is_named_with_its_line() {
    for (text, message) in [
        ("1 2 3\r\n\r\n1 x 3", "line 3: value 2, 'x', is not a finite number"),
        ("1 O 3\n1 2 3", "line 1: value 2, 'O', is not"),
        ("about 1.5,2,3\n1,2,3", "line 1: value 1, 'about', is not"),
        ("x0,X2,x1\n1,2,3", "line 1: 'X2' stands before 'x1'"),
        ("1,,3", "line 1: value 2 is empty"),
        ("1 nan 3", "line 1: value 2, 'nan', is not a finite"),
        ("#N/A,2,3\n1,2,3", "line 1: value 1, '#N/A', is not"),
        ("1;2;3\n#div/0!;2;3", "line 2: value 1, '#div/0!', is not"),
        ("1;1.234,5;3", "without thousands separators"),
        ("1,5;2;3\n1.234;2;3", "line 2: '1,5' and '1.234' have different decimal marks"),
        ("1,234\t2\t3", "line 1: the comma in '1,234' could mark decimals or thousands"),
        ("title\n\n", "text without a row of numbers"),
        ("1 2 3\n\0\0", "line 2: the format is unknown (it looks like binary data)"),
    ] {
        let error = read(text, 3).unwrap_err();
        assert!(error.contains(message), "{text:?}: {error}");
    }
}

#[test]
fn the_first_row_decides_the_separator() {
    for text in ["1,5;2,5\n3,5", "1,5\t2,5\n3,5\t", "1,5 2,5\n3,5"] {
        assert_eq!(read(text, 2), Ok(vec![vec![1.5, 2.5], vec![3.5]]), "{text:?}");
    }
    assert_eq!(read("left edge;right edge\n3,5", 2), Ok(vec![vec![3.5]]));
    assert_eq!(read("1 2\t3\n4\t\t5 6", 3), Ok(vec![vec![1.0, 2.0, 3.0], vec![4.0, 5.0, 6.0]]));
    for (text, message) in [
        (
            "1,2,3\n1,5 2,5",
            "line 2: value 2, '5 2', is not a finite number; line 1 separates by commas",
        ),
        ("1;2;3\n1 2 3", "line 1 separates by semicolons"),
        ("1 234\t5", "value 1, '1 234', is not a finite number; write numbers without thousands"),
        ("1\u{a0}234,5 6", "without thousands separators"),
        ("1\t\t3", "line 1: value 2 is empty"),
    ] {
        let error = read(text, 3).unwrap_err();
        assert!(error.contains(message), "{text:?}: {error}");
    }
}

#[test]
fn a_vector_is_a_row_or_a_column() {
    let read = |text: &str| read_vector(Lines::new("file", text.as_bytes()), 3);
    for text in ["1.5,2,3", "shift\n1,5\n2\n3\n", "1,5;2;3"] {
        assert_eq!(read(text).unwrap().value, [1.5, 2.0, 3.0], "{text:?}");
    }
    for text in ["shift\nn/a\n2\n3", "shift\n-1.5 mm\n2\n3"] {
        assert_eq!(read(text).unwrap_err().line(), Some(2), "{text:?}");
    }
    assert_eq!(read("1 2\n3 4").unwrap_err().line(), Some(2));
    assert_eq!(read("1 2 3 4").unwrap_err().kind(), ErrorKind::TooLarge);
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn printed_numbers_come_back_exactly(
        row in prop::collection::vec(prop::num::f64::NORMAL | prop::num::f64::ZERO, 1..9),
        (separator, mark) in prop::sample::select(
            &[(" ", "."), (",", "."), (", ", "."), ("\t", "."), (";", "."), (";", ","), ("\t", ",")][..],
        ),
    ) {
        let texts: Vec<_> = row.iter().map(|x| format!("{x:?}").replace('.', mark)).collect();
        prop_assert_eq!(read(texts.join(separator), row.len()), Ok(vec![row]));
    }

    #[test]
    fn any_text_gives_finite_rows_or_names_the_file(text in "[-0-9eE.,; \t\"#x\\[\\]é\r\n]{0,40}") {
        match read(text, 2) {
            Ok(rows) => prop_assert!(rows.iter().flatten().all(|x| x.is_finite())),
            Err(message) => prop_assert!(message.starts_with("file")),
        }
    }
}

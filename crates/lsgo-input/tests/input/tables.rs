//! Tables with headings.

use lsgo_input::{Column, Error, ErrorKind, Lines, Table};
use proptest::prelude::*;

const COLUMNS: [Column; 4] = [
    Column::text("from"),
    Column::number("cost"),
    Column::number("demand").may_be_empty(),
    Column::text("name").optional(),
];

fn read(text: &str) -> Result<Vec<(String, f64, Option<f64>)>, Error> {
    let mut table = Table::new(Lines::new("file", text.as_bytes()), &COLUMNS)?;
    let mut rows = Vec::new();
    while let Some(row) = table.next_row()? {
        rows.push((
            row.text("from").to_owned(),
            row.number("cost")?,
            row.optional_number("demand"),
        ));
    }
    Ok(rows)
}

#[test]
fn a_heading_may_hold_other_separators() {
    for text in [
        "from\troad class\tcost\tdemand\tlanes\na\t7\t100\t5\t2",
        "from\twidth, net; m\tcost (EUR, net)\tdemand\na\t7\t100\t5",
        "from;a, b, c, d, e;cost;demand\na;7;100;5",
        "from,a; b,cost,demand\na,7,100,5",
        "from,\tcost,\tdemand\na,\t100,\t5",
        "from,width (m, net),cost,demand,lanes\na,7,100,5,2",
        "from cost (EUR, net) demand lanes\na 100 5 2",
        "# from cost demand name\na\t100\t5",
        "from\tcost\tdemand\n# the cost and demand from the survey\na\t100\t5",
        "from\tpipe 6\"\tcost\tdemand\na\t7\t100\t5",
    ] {
        assert_eq!(read(text), Ok(vec![("a".to_owned(), 100.0, Some(5.0))]), "{text:?}");
    }
}

#[test]
fn a_heading_of_two_words_is_not_its_last_word() {
    for separator in ["\t", ";", ","] {
        let text = "from|travel cost|demand|lanes\na|100|5|2".replace('|', separator);
        let error = read(&text).unwrap_err();
        assert_eq!((error.kind(), error.line()), (ErrorKind::MissingColumn, Some(1)));
        assert!(error.to_string().ends_with("'travel cost', 'demand', 'lanes' and lacks cost"));
    }
}

#[test]
fn a_short_row_is_refused_where_its_gap_could_be_anywhere() {
    for text in [
        "from travel cost demand lanes\na 100 5 2",
        "from cost demand lanes\na 100 2",
        "from\t\tcost\tdemand\tlanes\nlong name\t100\t5\t2",
    ] {
        let error = read(text).unwrap_err();
        assert_eq!((error.kind(), error.line()), (ErrorKind::Ambiguous, Some(2)), "{text:?}");
    }
}

#[test]
fn only_a_last_line_without_its_end_is_called_truncated() {
    let kind = |rows| read(&format!("from,cost,demand\n{rows}")).unwrap_err().kind();
    assert_eq!(kind("a,1,1\nb,1"), ErrorKind::Truncated);
    assert_eq!(kind("a,1\nb,1,1\n"), ErrorKind::Invalid);
    assert_eq!(kind("a;1;1"), ErrorKind::Invalid);
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn a_table_is_read_rightly_or_refused_whatever_its_headings(
        separator in "[,;\t ]",
        others in prop::collection::vec("(road|net|salt)( (cost|demand|class))?", 0..3),
        cost in "(travel )?cost( \\(m\\))?",
        places in Just(vec![0, 1, 2, 3, 4]).prop_shuffle(),
    ) {
        let mut columns = vec![("from", "9"), (&cost[..], "100"), ("demand", "5")];
        columns.extend(others.iter().map(|heading| (&heading[..], "7")));
        let (headings, cells): (Vec<_>, Vec<_>) =
            places.iter().filter_map(|&place| columns.get(place).copied()).unzip();
        match read(&format!("{}\n{}\n", headings.join(&separator), cells.join(&separator))) {
            Ok(rows) => prop_assert_eq!(rows, [("9".to_owned(), 100.0, Some(5.0))]),
            Err(error) => prop_assert!(separator == " " || cost.starts_with("travel"), "{error}"),
        }
    }

    #[test]
    fn any_header_gives_rows_or_names_the_file(start in "[(),; \t\"#é\\[\\]]{0,8}", end in "[(),; \t\"#1é\n]{0,16}") {
        if let Err(error) = read(&format!("{start}from,cost,demand{end}")) {
            prop_assert!(error.to_string().starts_with("file"));
        }
    }
}

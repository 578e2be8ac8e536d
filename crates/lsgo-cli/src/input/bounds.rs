//! A table of variables: their bounds, and their names and starting values if it has any.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Result, bail, ensure};
use lsgo_core::Bounds;
use lsgo_core::limits::MAX_DIMENSION;

use super::lines::Lines;
use super::table::Table;
use crate::format::quoted;

const COLUMNS: [&str; 4] = ["lower", "upper", "name", "start"];

#[derive(Debug, PartialEq)]
pub(crate) struct Variables {
    pub(crate) bounds: Bounds,
    /// One for each variable, or none.
    pub(crate) names: Vec<String>,
    pub(crate) start: Option<Vec<f64>>,
}

pub(crate) fn read_bounds(path: &Path) -> Result<Variables> {
    read(Lines::open(path)?)
}

fn read(lines: Lines) -> Result<Variables> {
    let file = lines.name().to_owned();
    let Some(mut table) = Table::find(lines, &COLUMNS[..2])? else {
        bail!("{file} has no header that names the columns lower and upper");
    };
    let (mut lowers, mut uppers, mut starts) = (Vec::new(), Vec::new(), Vec::new());
    let (mut names, mut lines_of_names, mut first_without_start) =
        (Vec::new(), HashMap::new(), None);
    while table.next_row()? {
        if lowers.len() == MAX_DIMENSION {
            return Err(
                table.error(format_args!("a problem has at most {MAX_DIMENSION} variables"))
            );
        }
        let has_start = !table.cell("start")?.is_empty();
        let numbers = table.numbers(&["lower", "upper", "start"][..2 + usize::from(has_start)])?;
        let (lower, upper, start) = (numbers[0], numbers[1], numbers.get(2).copied());
        check(lower, upper, start).map_err(|problem| table.error(problem))?;
        first_without_start =
            first_without_start.or((!has_start && lower < upper).then_some(table.line()));
        let name = table.text("name")?;
        if !name.is_empty()
            && let Some(line) = lines_of_names.insert(name.clone(), table.line())
        {
            return Err(table
                .error(format_args!("the name {} is already on line {line}", quoted(&name, 40))));
        }
        if name.to_lowercase().starts_with("total")
            && lowers.len() > 1
            && (upper - uppers.iter().sum::<f64>()).abs() <= 1e-9 * upper.abs()
        {
            return Err(
                table.error("this looks like a row of totals; delete it, or rename the variable")
            );
        }
        lowers.push(lower);
        uppers.push(upper);
        starts.push(start);
        names.push(name);
    }
    ensure!(!lowers.is_empty(), "{file} has no variables below its header");
    let has_start = starts.iter().any(Option::is_some);
    if let Some(line) = first_without_start.filter(|_| has_start) {
        bail!(
            "{file}, line {line}: start is empty, but other variables have one; give all or none"
        );
    }
    table.note_unread(&COLUMNS);
    let start = has_start.then(|| {
        starts.iter().zip(&lowers).map(|(start, &fixed)| start.unwrap_or(fixed)).collect()
    });
    let name_or_index =
        |(index, name): (usize, String)| if name.is_empty() { format!("x{index}") } else { name };
    let names = names
        .into_iter()
        .enumerate()
        .map(name_or_index)
        .filter(|_| !lines_of_names.is_empty())
        .collect();
    Ok(Variables { bounds: Bounds::new(lowers, uppers)?, names, start })
}

fn check(lower: f64, upper: f64, start: Option<f64>) -> Result<(), String> {
    match start {
        _ if lower > upper => Err(format!("lower, {lower:?}, is above upper, {upper:?}")),
        _ if !(upper - lower).is_finite() => {
            Err("the distance between the bounds is too large to be a number".to_owned())
        }
        Some(start) if !(lower..=upper).contains(&start) => {
            Err(format!("start, {start:?}, is outside [{lower:?}, {upper:?}]"))
        }
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn parse(bytes: impl Into<Vec<u8>>) -> Result<Variables, String> {
        Lines::new("file".to_owned(), Cursor::new(bytes.into()))
            .and_then(read)
            .map_err(|error| error.to_string())
    }

    #[test]
    fn every_usual_form_gives_the_same_variables() {
        let expected = Ok(Variables {
            bounds: Bounds::new([-1.5, 2.0], [3.0, 2.0]).unwrap(),
            names: vec!["Höhe, \"net\"".to_owned(), "b".to_owned()],
            start: Some(vec![0.25, 2.0]),
        });
        for text in [
            "name,lower,upper,start\n\"Höhe, \"\"net\"\"\",-1.5,3,0.25\nb,2,2,2\n",
            "\u{feff}sep=;\r\nLower and upper limits;;;\r\n;;;\r\nSTART;Upper bound;Name;LOWER\r\n0,25;3;Höhe, \"net\";-1,5\r\n\r\n;2;b;2",
            "name;lower (mm);upper [mm];start\nHöhe, \"net\";-1.500;3;0.250\nb;2;2;2",
            "# lower upper name start\n-1.5   3 \"Höhe, \"\"net\"\"\" 0.25\n# fixed\n2 2 b 2\n",
            "\tlower\tupper\tstart\tname\tnote\n0\t-1,5\t3\t0,25\tHöhe, \"net\"\t\"two\nlines\"\n1\t2\t2\t\tb\n",
        ] {
            assert_eq!(parse(text), expected, "{text:?}");
            assert_eq!(
                parse(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()),
                expected
            );
        }
    }

    #[test]
    fn what_is_wrong_or_ambiguous_is_named_with_its_line() {
        for (text, message) in [
            (&b"0,1\n0,1"[..], "no header that names the columns lower and upper"),
            (b"lower,upper\n", "no variables below"),
            (b"lower,upper\n0,1\n\n2,1", "line 4: lower, 2.0, is above upper, 1.0"),
            (b"lower,upper\n0,5,1", "line 2: this row has 3 cells, but the header has 2 columns"),
            (b"lower,upper,lower\n0,1,2", "two columns are called lower"),
            (b"lower,upper\n0,inf", "line 2: upper, 'inf', is not a finite number"),
            (b"lower,upper\n0", "line 2: upper is empty"),
            (b"lower,upper,start\n0,1,2", "line 2: start, 2.0, is outside [0.0, 1.0]"),
            (b"lower,upper,start\n0,1,\n0,1,1", "line 2: start is empty, but other"),
            (b"name,lower,upper\na,0,1\na,0,1", "line 3: the name 'a' is already on line 2"),
            (
                b"name,lower,upper\na,0,1\nb,0,2\nTotal,0,3",
                "line 4: this looks like a row of totals",
            ),
            (b"name,lower,upper\n#a,0,1", "line 2: this could be a comment or a row"),
            (b"name,lower,upper\nH\xf6he,0,1", "line 2: this name is not Unicode"),
            (b"name,lower,upper\n\"a,0,1\nb,0,1", "line 2: a quotation mark is not closed"),
            (b"lower\tupper\n0\t1,500", "could mark decimals or thousands"),
            (b"lower;upper\n0;1.500", "the point in '1.500' could mark decimals or thousands"),
            (b"Sorted\n0,1\nlower,upper\n0,2", "line 2: this looks like a row, but stands above"),
            (b"lower;upper\n0,5;1.000", "different decimal marks"),
        ] {
            let error = parse(text).unwrap_err();
            assert!(error.contains(message), "{message}: {error}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn any_rows_give_a_box_or_name_the_file(rows in "[-0-9e.,; \t\"#xé\r\n]{0,30}", separator in "[,; \t]") {
            match parse(format!("lower{separator}upper{separator}name\n{rows}")) {
                Ok(variables) => prop_assert!([0, variables.bounds.dimension()].contains(&variables.names.len())),
                Err(message) => prop_assert!(message.starts_with("file"), "{message}"),
            }
        }
    }
}

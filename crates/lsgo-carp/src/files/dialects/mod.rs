//! The dialects of the public instances.

mod keywords;
mod numbers;

use crate::draft::require_at_most;
use crate::limits::{MAX_STREETS, MAX_VERTICES};
use crate::{Draft, Error, Fault};

/// Reads an instance in any of the dialects that the literature uses: Valencia's, the tables with
/// English or Portuguese keywords, bare numbers, or adjacency lists. Vertices are named by their
/// numbers in the file. A [`Reader`](crate::Reader) also decodes the file, and takes tables.
pub fn read(text: &str) -> Result<Draft, Error> {
    let lines = || {
        let lines = text.trim_start_matches('\u{feff}').lines().flat_map(|line| line.split('\r'));
        (1..).zip(lines).map(|(number, text)| Line { number, text }).filter(|line| {
            line.words().next().is_some() && !line.text.trim_start().starts_with('#')
        })
    };
    let numeric = || lines().skip_while(|line| line.text.contains(char::is_alphabetic));
    let has_keywords = lines().any(|line| keywords::has_keyword(&line));
    if has_keywords && keywords::is_known(lines()) {
        keywords::read(lines())
    } else if !has_keywords && numbers::is_known(numeric()) {
        numbers::read(numeric())
    } else {
        Err(Fault::UnknownDialect.at(None))
    }
}

#[derive(Clone, Copy)]
struct Line<'a> {
    number: usize,
    text: &'a str,
}

/// A count, and the line that announces it.
#[derive(Clone, Copy)]
struct Announced {
    count: usize,
    line: usize,
}

impl<'a> Line<'a> {
    fn words(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.text
            .split(|c: char| c.is_whitespace() || "(),;\"".contains(c))
            .filter(|word| !word.is_empty())
    }

    fn is_text(&self) -> bool {
        self.words().next().is_some_and(|word| word.starts_with(char::is_alphabetic))
    }

    fn expected(&self, expected: &'static str) -> Error {
        Fault::Syntax {
            expected,
            found: self.text.trim().chars().take(60).flat_map(char::escape_debug).collect(),
        }
        .at(self.number)
    }

    /// Its words as numbers, but for the `labels` among them, which must come in their order.
    fn numbers(&self, labels: &[&str], expected: &'static str) -> Result<Vec<f64>, Error> {
        let mut labels = labels.iter().peekable();
        let words = self
            .words()
            .filter(|word| labels.next_if(|next| next.eq_ignore_ascii_case(word)).is_none());
        words.map(|word| word.parse().map_err(|_| self.expected(expected))).collect()
    }

    fn number(&self, expected: &'static str) -> Result<f64, Error> {
        if let [number] = self.numbers(&[], expected)?[..] {
            Ok(number)
        } else {
            Err(self.expected(expected))
        }
    }

    fn whole(&self, number: f64, expected: &'static str) -> Result<u64, Error> {
        if number >= 0.0 && number.fract() == 0.0 {
            Ok(number as u64)
        } else {
            Err(self.expected(expected))
        }
    }

    fn count(&self, what: &'static str) -> Result<Announced, Error> {
        let count =
            self.whole(self.number("a count")?, "a count")?.try_into().unwrap_or(usize::MAX);
        let limit = if what == "vertices" { MAX_VERTICES } else { MAX_STREETS };
        require_at_most(count, limit, what).map_err(|fault| fault.at(self.number))?;
        Ok(Announced { count, line: self.number })
    }
}

impl Announced {
    fn require(self, found: usize, what: &'static str) -> Result<(), Error> {
        if found == self.count {
            Ok(())
        } else {
            Err(Fault::Count { what, announced: self.count, found }.at(self.line))
        }
    }
}

/// A street as a file has it.
struct Row {
    line: usize,
    ends: [u64; 2],
    cost: f64,
    demand: f64,
    is_task: bool,
}

impl Row {
    fn new(line: &Line<'_>, [from, to, cost, demand]: [f64; 4]) -> Result<Self, Error> {
        let ends = [
            line.whole(from, "whole numbers for vertices")?,
            line.whole(to, "whole numbers for vertices")?,
        ];
        Ok(Self { line: line.number, ends, cost, demand, is_task: demand != 0.0 })
    }
}

/// Vertices count from 0 if one of them is 0, and otherwise from 1. Where the numbers reach too far for
/// either, the `usual_first` decides which is wrong. The `depot` and the `capacity` come with their lines.
fn draft(
    rows: &[Row],
    (vertices, usual_first): (Announced, u64),
    depot: (u64, usize),
    capacity: (f64, usize),
) -> Result<Draft, Error> {
    let mentions =
        || rows.iter().flat_map(|row| row.ends.map(|end| (end, row.line))).chain([depot]);
    let has = |number: u64| mentions().any(|(vertex, _)| vertex == number);
    let first = match (has(0), has(vertices.count as u64)) {
        (true, true) => usual_first,
        (has_zero, _) => u64::from(!has_zero),
    };
    let end = first + vertices.count as u64;
    if let Some((vertex, line)) = mentions().find(|(vertex, _)| !(first..end).contains(vertex)) {
        return Err(Fault::UnknownVertex { vertex, first, last: end.saturating_sub(1) }.at(line));
    }
    let mut draft = Draft::default();
    for row in rows {
        let [from, to] = row.ends.map(|end| end.to_string());
        draft.at_line(row.line).add([&from, &to], row.cost, row.demand, row.is_task)?;
    }
    draft.at_line(depot.1).depot(&depot.0.to_string()).at_line(capacity.1).capacity(capacity.0);
    Ok(draft)
}

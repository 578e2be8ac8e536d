//! The dialects without keywords. Both start with the numbers of vertices and of streets.

use std::collections::HashMap;
use std::iter::Peekable;

use super::{Announced, Line, Row, draft};
use crate::network::describe;
use crate::{Draft, Error, Fault};

const VERTEX: &str = "a vertex, its degree, and a neighbor, a cost and a demand for each street";

struct Rest<I: Iterator> {
    lines: Peekable<I>,
    last: usize,
}

impl<'a, I: Iterator<Item = Line<'a>>> Rest<I> {
    fn next(&mut self, what: &'static str) -> Result<Line<'a>, Error> {
        let line = self.lines.next().ok_or(Fault::Truncated(what).at(self.last))?;
        self.last = line.number;
        Ok(line)
    }

    fn has_several_words(&mut self) -> bool {
        self.lines.peek().is_some_and(|line| line.words().nth(1).is_some())
    }
}

/// Whether the `lines` begin as one of these dialects does, if perhaps cut short.
pub(super) fn is_known<'a>(lines: impl Iterator<Item = Line<'a>>) -> bool {
    let width = |line: Line<'_>| line.numbers(&[], "").map_or(0, |numbers| numbers.len());
    let start: Vec<_> = lines.take(7).collect();
    let has_no_streets = start.get(1).is_some_and(|line| line.number("") == Ok(0.0));
    match start.into_iter().map(width).collect::<Vec<_>>()[..] {
        // The file is cut within its first lines.
        [1] | [1, 1] | [1, 1, 1..=4] | [1, 1, 1, 1] | [1, 1, 1, 1, _] => true,
        // Streets, of which one may be faulty.
        [1, 1, 4, ..] | [1, 1, _, 4, ..] => true,
        // Adjacency lists.
        [1, 1, 1, 1, (2..), ..] => true,
        [1, 1, ..] => has_no_streets,
        _ => false,
    }
}

pub(super) fn read<'a>(lines: impl Iterator<Item = Line<'a>>) -> Result<Draft, Error> {
    let mut rest = Rest { lines: lines.peekable(), last: 1 };
    let vertices = rest.next("the number of vertices")?.count("vertices")?;
    let streets = rest.next("the number of edges")?.count("streets")?;
    let mut rows = Vec::new();
    while rest.has_several_words() && rows.len() <= crate::limits::MAX_STREETS {
        let (line, expected) =
            (rest.next("an edge")?, "a street: two vertices, a cost and a demand");
        rows.push(Row::new(
            &line,
            line.numbers(&[], expected)?.try_into().map_err(|_| line.expected(expected))?,
        )?);
    }
    let (first, second) = (rest.next("the capacity")?, rest.next("the capacity")?);
    let ends_before_streets = streets.count > 0 && rest.lines.peek().is_none();
    if rows.is_empty() && (rest.has_several_words() || ends_before_streets) {
        let depot = (second.whole(second.number("the depot")?, "the depot")?, second.number);
        return draft(
            &adjacency(rest, vertices, streets)?,
            (vertices, 1),
            depot,
            (first.number("the capacity")?, first.number),
        );
    }
    streets.require(rows.len(), "edges")?;
    first.number("the number of vehicles")?;
    // The bounds are not used, but without them the capacity may have been cut short.
    rest.next("the lower bound")?.number("the lower bound")?;
    rest.next("the upper bound")?.number("the upper bound")?;
    if let Some(line) = rest.lines.next() {
        return Err(line.expected("nothing after the upper bound"));
    }
    draft(&rows, (vertices, 0), (0, vertices.line), (second.number("the capacity")?, second.number))
}

/// Each street stands at both of its ends, and counts where it stands first.
fn adjacency<'a>(
    mut rest: Rest<impl Iterator<Item = Line<'a>>>,
    vertices: Announced,
    streets: Announced,
) -> Result<Vec<Row>, Error> {
    let (mut rows, mut unmatched) = (Vec::<Row>::new(), HashMap::<_, Vec<usize>>::new());
    for _ in 0..vertices.count {
        let line = rest.next("the last vertex")?;
        let numbers = line.numbers(&[], VERTEX)?;
        let Some((&[vertex, degree], (triples, []))) =
            numbers.split_first_chunk().map(|(head, tail)| (head, tail.as_chunks()))
        else {
            return Err(line.expected(VERTEX));
        };
        Announced { count: line.whole(degree, VERTEX)? as usize, line: line.number }
            .require(triples.len(), "edges")?;
        for &[neighbor, cost, demand] in triples {
            let row = Row::new(&line, [vertex, neighbor, cost, demand])?;
            let ([from, to], amounts) = (row.ends, [cost, demand].map(f64::to_bits));
            if unmatched.get_mut(&([to, from], amounts)).and_then(Vec::pop).is_none() {
                unmatched.entry((row.ends, amounts)).or_default().push(rows.len());
                rows.push(row);
            }
        }
    }
    vertices.require(vertices.count + rest.lines.count(), "vertices")?;
    let lonely = unmatched
        .into_values()
        .flatten()
        .filter(|&row| rows[row].ends[0] != rows[row].ends[1])
        .min();
    if let Some(row) = lonely.map(|row| &rows[row]) {
        let [from, to] = row.ends.map(|end| end.to_string());
        return Err(Fault::OneSided(describe([&from, &to])).at(row.line));
    }
    streets.require(rows.len(), "edges").map(|()| rows)
}

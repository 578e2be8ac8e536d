//! Where the vertices are.

use std::collections::HashMap;

use lsgo_input::{Column, Error, Lines, Noted, Table};

use super::{gist, quoted};
use crate::Network;

const FORMATS: &str = "a text table with the columns vertex, x and y";
const COLUMNS: [Column; 3] =
    [Column::text("vertex").may_be_empty(), Column::number("x"), Column::number("y")];

/// Beyond this, squared distances on a map could overflow.
const MAX_COORDINATE: f64 = 1e100;

/// A point for each vertex of a network, in one unit on both axes.
#[derive(Debug, Clone, PartialEq)]
pub struct Coordinates {
    points: Vec<[f64; 2]>,
}

impl Coordinates {
    /// Reads a table with the columns `vertex`, `x` and `y`. It may have other vertices too.
    pub fn read(lines: Lines<'_>, network: &Network) -> Result<Noted<Self>, Error> {
        let mut table = Table::new(lines.expecting(FORMATS), &COLUMNS)?;
        let names = network.vertices();
        let alike: HashMap<_, _> = names.iter().map(|name| gist(name)).zip(0..).collect();
        let mut points = vec![None; names.len()];
        while let Some(row) = table.next_row()? {
            let name = row.text("vertex");
            let point = [row.number("x")?, row.number("y")?];
            if point.iter().any(|coordinate| coordinate.abs() >= MAX_COORDINATE) {
                return Err(row.error("this point is too far out"));
            }
            if let Some(vertex) = network.vertex(name).or_else(|| alike.get(&gist(name)).copied())
                && points[vertex].replace(point).is_some()
            {
                return Err(row.error(format_args!("the vertex {} is repeated", quoted(name))));
            }
        }
        if let Some(vertex) = points.iter().position(Option::is_none) {
            let cause =
                format!("there are no coordinates for the vertex {}", quoted(&names[vertex]));
            return Err(table.error(None, cause));
        }
        Ok(Noted::new(Self { points: points.into_iter().flatten().collect() }, table.notes()))
    }

    /// The point of the `vertex` with this index, if the network has one.
    pub fn point(&self, vertex: usize) -> Option<[f64; 2]> {
        self.points.get(vertex).copied()
    }
}

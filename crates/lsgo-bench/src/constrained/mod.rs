//! Problems with constraints, all of which are black boxes. Where the variables do not fill the last
//! point or segment, its other coordinates are constants.

mod control;
mod data;
mod estimation;
mod layouts;
mod model;
mod networks;
mod portfolios;
mod power;
mod shapes;
mod structures;
mod truss;

use std::ops::RangeInclusive;

use lsgo_core::{InputError, Rng};

use self::data::Data;
use crate::classic::Built;

/// Smaller problems lack parts, and the layouts have a constraint for each pair.
const DIMENSIONS: RangeInclusive<usize> = 10..=2000;

type Builder = fn(usize, &mut Data<'_>) -> Built;

pub(crate) struct Constrained {
    pub(crate) description: &'static str,
    /// The usual number of variables.
    pub(crate) dimension: usize,
    build: Builder,
}

const fn problem(description: &'static str, dimension: usize, build: Builder) -> Constrained {
    Constrained { description, dimension, build }
}

pub(crate) const CONSTRAINED: [Constrained; 20] = [
    problem("sizing a truss", 50, structures::truss_sizes),
    problem("shaping a truss against buckling, in SI units", 60, structures::truss_shape),
    problem("a stepped cantilever", 100, structures::cantilever),
    problem("calming a Van der Pol oscillator", 75, control::oscillator),
    problem("Goddard's rocket", 80, control::rocket),
    problem("swinging up a pendulum", 90, control::pendulum),
    problem("heating a radiating plate", 68, control::plate),
    problem("rates of predators and prey", 64, estimation::predators),
    problem("optimal AC power flow", 60, power::flow),
    problem("dispatch with valve points", 40, power::dispatch),
    problem("transport on congested routes", 64, networks::transport),
    problem("a chemical equilibrium", 40, networks::equilibrium),
    problem("spreading points in a square", 41, layouts::spread),
    problem("a wind farm", 32, layouts::wind_farm),
    problem("a floor plan of rectangles", 30, layouts::floor_plan),
    problem("a portfolio of least variance", 150, portfolios::least_variance),
    problem("a portfolio with limits on tail loss and turnover", 40, portfolios::tail_loss),
    problem("the largest small polygon", 50, shapes::polygon),
    problem("a convex fit", 80, shapes::convex_fit),
    problem("the smallest convex outline", 31, shapes::outline),
];

impl Constrained {
    /// The problem with the data that `rng` draws for the instance number `draw`.
    pub(crate) fn build(&self, dimension: usize, draw: u64, rng: &mut Rng) -> Built {
        let name = "the dimension of a constrained problem";
        let expected = format_args!("{} to {}", DIMENSIONS.start(), DIMENSIONS.end());
        InputError::require(DIMENSIONS.contains(&dimension), name, expected, dimension)?;
        (self.build)(dimension, &mut Data::new(rng, draw))
    }
}

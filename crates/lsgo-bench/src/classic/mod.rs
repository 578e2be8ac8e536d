//! Classic problems of local optimization, each with its usual start. Where the variables do not
//! fill the last pair, peak or joint, its other coordinates are constants.

mod cops;
mod fits;
mod mgh;
mod physics;
mod planning;
mod posed;

use lsgo_core::{InputError, Rng};

pub(crate) use self::posed::Posed;

/// Several of the problems compare all pairs.
const MAX_DIMENSION: usize = 10_000;

pub(crate) type Built = Result<Posed, InputError>;

pub(crate) struct Classic {
    pub(crate) description: &'static str,
    /// The usual number of variables.
    pub(crate) dimension: usize,
    build: fn(usize, &mut Rng) -> Built,
}

const fn classic(
    description: &'static str,
    dimension: usize,
    build: fn(usize, &mut Rng) -> Built,
) -> Classic {
    Classic { description, dimension, build }
}

pub(crate) const CLASSICS: [Classic; 30] = [
    classic("extended Rosenbrock", 100, mgh::extended_rosenbrock),
    classic("extended Powell singular", 200, mgh::extended_powell),
    classic("penalty I", 100, mgh::penalty_1),
    classic("penalty II", 50, mgh::penalty_2),
    classic("variably dimensioned", 100, mgh::variably_dimensioned),
    classic("trigonometric", 100, mgh::trigonometric),
    classic("Brown almost-linear", 50, mgh::brown_almost_linear),
    classic("discrete boundary value", 50, mgh::boundary_value),
    classic("discrete integral equation", 100, mgh::integral_equation),
    classic("Broyden tridiagonal", 200, mgh::broyden_tridiagonal),
    classic("Broyden banded", 100, mgh::broyden_banded),
    classic("linear, full rank", 200, mgh::linear_full_rank),
    classic("linear, rank 1", 50, mgh::linear_rank_1),
    classic("Chebyquad", 50, mgh::chebyquad),
    classic("extended Wood", 100, mgh::extended_wood),
    classic("chained Rosenbrock", 50, mgh::chained_rosenbrock),
    classic("elastic-plastic torsion", 196, cops::torsion),
    classic("pressure in a journal bearing", 100, cops::bearing),
    classic("minimal surface over an obstacle", 100, cops::minimal_surface),
    classic("electrons on a sphere", 100, cops::electrons),
    classic("mixing two catalysts", 50, cops::catalyst_mixing),
    classic("logistic regression with unscaled features", 100, fits::logistic_regression),
    classic("regression by least absolute deviations", 50, fits::absolute_deviations),
    classic("fitting overlapping peaks", 51, fits::peaks),
    classic("deblurring photon counts", 100, fits::deblurring),
    classic("completing a matrix of low rank", 200, fits::matrix_completion),
    classic("a hanging chain of springs", 100, physics::hanging_chain),
    classic("conductivities from temperatures", 50, physics::conductivities),
    classic("steering a car past obstacles", 50, planning::steering),
    classic("a portfolio with trading costs", 200, planning::portfolio),
];

impl Classic {
    /// The problem with the data that `rng` draws, and its usual start.
    pub(crate) fn build(&self, dimension: usize, rng: &mut Rng) -> Built {
        require_at_most(MAX_DIMENSION, "the dimension of a classic problem", dimension)?;
        if dimension == 0 {
            return Err(InputError::Dimension(dimension));
        }
        (self.build)(dimension, rng)
    }
}

fn require_at_most(limit: usize, name: &str, dimension: usize) -> Result<(), InputError> {
    InputError::require(dimension <= limit, name, format_args!("at most {limit}"), dimension)
}

/// `x` in groups of `SIZE`, the last of which is completed from `filler`.
pub(crate) fn groups<const SIZE: usize>(
    x: &[f64],
    filler: [f64; SIZE],
) -> impl Iterator<Item = [f64; SIZE]> {
    x.chunks(SIZE).map(move |chunk| std::array::from_fn(|at| *chunk.get(at).unwrap_or(&filler[at])))
}

/// The first `length` entries of `pattern`, repeated.
pub(crate) fn repeated<T: Copy>(pattern: &[T], length: usize) -> Vec<T> {
    pattern.iter().copied().cycle().take(length).collect()
}

pub(crate) fn square(number: f64) -> f64 {
    number * number
}

pub(crate) fn sum_of_squares(numbers: impl IntoIterator<Item = f64>) -> f64 {
    numbers.into_iter().map(square).sum()
}

pub(crate) fn between(lower: f64, upper: f64, rng: &mut Rng) -> f64 {
    lower + (upper - lower) * rng.uniform()
}

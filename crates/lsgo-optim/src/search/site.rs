//! What a search sees of the run.

use lsgo_core::Context;
use lsgo_core::ndarray::ArrayView2;

use super::{NoiseLevel, Scales};

/// The incumbent, and what has been measured of the objective around it.
#[derive(Debug, Clone)]
pub struct Landscape {
    /// The point that is believed best, with its value.
    pub incumbent: Context,
    /// The lengths of the variables.
    pub scales: Scales,
    /// The noise of the values.
    pub noise: NoiseLevel,
}

impl Landscape {
    /// The site of some `variables`. It `is_disturbed` if others that they interact with have moved.
    pub fn site<'a>(&'a mut self, variables: &'a [usize], is_disturbed: bool) -> Site<'a> {
        Site { variables, landscape: self, is_disturbed }
    }
}

/// The variables that a [`Search`](super::Search) works on, numbered from 0, with all others held at
/// the *incumbent*: the point that is believed best.
///
/// As with slices, a variable out of range panics.
#[derive(Debug)]
pub struct Site<'a> {
    variables: &'a [usize],
    landscape: &'a mut Landscape,
    is_disturbed: bool,
}

impl Site<'_> {
    /// The number of variables: at least one.
    #[inline]
    pub fn dimension(&self) -> usize {
        self.variables.len()
    }

    /// The incumbent's coordinate in variable `j`.
    #[inline]
    pub fn coordinate(&self, j: usize) -> f64 {
        self.landscape.incumbent.point()[self.variables[j]]
    }

    /// All its coordinates on this site.
    pub fn incumbent(&self) -> impl Iterator<Item = f64> {
        (0..self.dimension()).map(|j| self.coordinate(j))
    }

    /// The incumbent's value. Only differences of values have a meaning.
    #[inline]
    pub fn value(&self) -> f64 {
        self.landscape.incumbent.value()
    }

    /// The lower and upper bound of variable `j`. An open side is far away, but finite.
    #[inline]
    pub fn bounds(&self, j: usize) -> (f64, f64) {
        self.landscape.scales.bounds(self.variables[j])
    }

    /// The part of those bounds in which a minimum is expected: all of a tidy box, and else a range
    /// around the start and the incumbent.
    #[inline]
    pub fn region(&self, j: usize) -> (f64, f64) {
        self.landscape.scales.region(self.variables[j])
    }

    /// The standard deviation of the noise, rounding included, in values near `value`.
    #[inline]
    pub fn noise(&self, value: f64) -> f64 {
        self.landscape.noise.at(value)
    }

    /// Whether the noise at the incumbent is more than the round-off of its value.
    pub fn is_noisy(&self) -> bool {
        self.landscape.noise.is_notable(self.value())
    }

    /// The step in variable `j` whose second difference is `rise`, once its curvature is known.
    #[inline]
    pub fn step(&self, j: usize, rise: f64) -> Option<f64> {
        self.landscape.scales.unit_step(self.variables[j]).map(|step| step * rise.sqrt())
    }

    /// Makes the `changes` of a probe in the incumbent, which then has `value`.
    pub fn move_incumbent(&mut self, changes: impl IntoIterator<Item = (usize, f64)>, value: f64) {
        for (j, x) in changes {
            let x = self.round(j, x);
            self.landscape.incumbent.set(&self.variables[j..=j], [x], value);
        }
    }

    /// Makes the best of the `points` the incumbent, if its value is lower.
    #[doc(hidden)]
    pub fn offer(&mut self, points: ArrayView2<'_, f64>, values: &[f64]) {
        let values = &values[..points.nrows()];
        let best = lsgo_core::index_of_min(values);
        if let Some(&value) = values.get(best).filter(|&&value| value < self.value()) {
            self.landscape.incumbent.set(self.variables, points.row(best).iter().copied(), value);
        }
    }

    /// The number that the objective makes of variable `j` at `x`: `x` itself, unless it rounds its
    /// inputs. Every batch is rounded so before it is evaluated.
    #[inline]
    pub fn round(&self, j: usize, x: f64) -> f64 {
        self.landscape.scales.round(self.variables[j], x)
    }

    #[inline]
    pub(crate) fn least_step(&self, x: f64) -> f64 {
        self.landscape.scales.least_step(x)
    }

    #[inline]
    pub(crate) fn width(&self, j: usize) -> f64 {
        self.landscape.scales.width(self.variables[j])
    }

    /// Whether the function of these variables has changed by more than a constant since the last
    /// iteration.
    pub(crate) fn is_disturbed(&self) -> bool {
        self.is_disturbed
    }

    pub(crate) fn noise_level(&self) -> NoiseLevel {
        self.landscape.noise
    }

    pub(crate) fn set_unit_step(&mut self, j: usize, step: f64) {
        self.landscape.scales.set_unit_step(self.variables[j], step);
    }
}

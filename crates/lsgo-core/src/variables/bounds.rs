//! The box that the search stays in.

use crate::limits::MAX_DIMENSION;
use crate::{InputError, vectorize};

/// A lower and an upper bound for each variable. A variable with equal bounds is *fixed*. It is
/// *open* if a bound is infinite, or if the two are so far apart that their distance overflows.
#[derive(Debug, Clone, PartialEq)]
pub struct Bounds {
    lower: Vec<f64>,
    upper: Vec<f64>,
}

impl Bounds {
    /// Bounds for each variable. A lower bound may be −∞, and an upper one +∞.
    ///
    /// # Errors
    /// Names the first variable whose bounds are reversed, NaN, or infinite on the wrong side.
    pub fn new(lower: impl Into<Vec<f64>>, upper: impl Into<Vec<f64>>) -> Result<Self, InputError> {
        let lower = lower.into();
        let upper = upper.into();
        check_dimension(lower.len())?;
        InputError::require_length("the list of upper bounds", lower.len(), upper.len())?;
        for (variable, (&lower, &upper)) in lower.iter().zip(&upper).enumerate() {
            let admits_numbers = lower < f64::INFINITY && upper > f64::NEG_INFINITY;
            if !admits_numbers {
                return Err(InputError::NonFiniteBounds { variable, lower, upper });
            }
            if lower > upper {
                return Err(InputError::ReversedBounds { variable, lower, upper });
            }
        }
        Ok(Self { lower, upper })
    }

    /// The same bounds for each of `dimension` variables.
    pub fn uniform(dimension: usize, lower: f64, upper: f64) -> Result<Self, InputError> {
        check_dimension(dimension)?;
        Self::new(vec![lower; dimension], vec![upper; dimension])
    }

    /// No bounds on any of `dimension` variables.
    pub fn unbounded(dimension: usize) -> Result<Self, InputError> {
        Self::uniform(dimension, f64::NEG_INFINITY, f64::INFINITY)
    }

    /// The number of variables, fixed ones included.
    #[inline]
    pub fn dimension(&self) -> usize {
        self.lower.len()
    }

    /// The lower bounds.
    #[inline]
    pub fn lower(&self) -> &[f64] {
        &self.lower
    }

    /// The upper bounds.
    #[inline]
    pub fn upper(&self) -> &[f64] {
        &self.upper
    }

    /// The middle of the box. An open variable has none, and is at 0 or at the bound nearest to it.
    pub fn center(&self) -> Vec<f64> {
        let middle = |variable| {
            let (lower, upper) = (self.lower[variable], self.upper[variable]);
            if self.is_open(variable) { 0f64.clamp(lower, upper) } else { lower.midpoint(upper) }
        };
        (0..self.dimension()).map(middle).collect()
    }

    /// Whether `variable` exists and its range has no finite width.
    pub fn is_open(&self, variable: usize) -> bool {
        variable < self.dimension() && (self.upper[variable] - self.lower[variable]).is_infinite()
    }

    /// Checks the box for a `method` that needs a finite one: an [`InputError::OpenBounds`] for the
    /// first open variable.
    pub fn require_finite(&self, method: &str) -> Result<(), InputError> {
        match (0..self.dimension()).find(|&variable| self.is_open(variable)) {
            Some(variable) => Err(InputError::OpenBounds {
                method: method.to_owned(),
                variable,
                lower: self.lower[variable],
                upper: self.upper[variable],
            }),
            None => Ok(()),
        }
    }

    /// Whether `variable` exists and has room to move.
    pub fn is_free(&self, variable: usize) -> bool {
        variable < self.dimension() && self.lower[variable] < self.upper[variable]
    }

    /// The variables that are not fixed, in increasing order.
    pub fn free_variables(&self) -> Vec<usize> {
        (0..self.dimension()).filter(|&variable| self.is_free(variable)).collect()
    }

    /// Whether `point` has the right length, is finite and lies in the box, its faces included.
    #[inline(always)]
    pub fn contains(&self, point: &[f64]) -> bool {
        // Counting has no early exit, and is vectorized.
        let limits = self.lower.iter().zip(&self.upper);
        let inside = |(x, (lower, upper)): (&f64, _)| {
            usize::from((lower <= x) & (x <= upper) & x.is_finite())
        };
        point.len() == self.dimension()
            && point.iter().zip(limits).map(inside).sum::<usize>() == point.len()
    }

    /// The first of `points`, which lie end to end, that is not in the box.
    pub(crate) fn first_outside<'a>(&self, points: &'a [f64]) -> Option<&'a [f64]> {
        let mut points = points.chunks(self.dimension());
        vectorize(
            #[inline(always)]
            || loop {
                let point = points.next()?;
                if !self.contains(point) {
                    return Some(point);
                }
            },
        )
    }

    /// Says what keeps `point` out of the box.
    pub(crate) fn check(&self, what: &'static str, point: &[f64]) -> Result<(), InputError> {
        InputError::require_length(what, self.dimension(), point.len())?;
        point.iter().enumerate().try_for_each(|(variable, &x)| self.check_one(what, variable, x))
    }

    #[inline]
    pub(crate) fn check_one(
        &self,
        what: &'static str,
        variable: usize,
        value: f64,
    ) -> Result<(), InputError> {
        let (lower, upper) = (self.lower[variable], self.upper[variable]);
        if lower <= value && value <= upper && value.is_finite() {
            Ok(())
        } else {
            Err(InputError::OutsideBounds { what, variable, value, lower, upper })
        }
    }

    /// Becomes the box of some `variables` of `whole`, without allocating.
    pub(crate) fn select_from(&mut self, whole: &Self, variables: &[usize]) {
        for (part, whole) in [(&mut self.lower, &whole.lower), (&mut self.upper, &whole.upper)] {
            part.clear();
            part.extend(variables.iter().map(|&variable| whole[variable]));
        }
    }

    /// Maps a point of the unit cube into the box.
    pub(crate) fn scale_from_unit<'a>(&self, point: impl IntoIterator<Item = &'a mut f64>) {
        for ((x, &lower), &upper) in point.into_iter().zip(&self.lower).zip(&self.upper) {
            *x = (lower + *x * (upper - lower)).min(upper);
        }
    }
}

fn check_dimension(dimension: usize) -> Result<(), InputError> {
    match dimension {
        1..=MAX_DIMENSION => Ok(()),
        _ => Err(InputError::Dimension(dimension)),
    }
}

//! The box that the search stays in.

use crate::limits::MAX_DIMENSION;
use crate::{InputError, vectorize};

/// A finite lower and upper bound for each variable. A variable with equal bounds is *fixed*.
#[derive(Debug, Clone, PartialEq)]
pub struct Bounds {
    lower: Vec<f64>,
    upper: Vec<f64>,
}

impl Bounds {
    /// Bounds for each variable.
    ///
    /// # Errors
    /// Names the first variable whose bounds are reversed, not finite, or so far apart that their
    /// distance overflows.
    pub fn new(lower: impl Into<Vec<f64>>, upper: impl Into<Vec<f64>>) -> Result<Self, InputError> {
        let lower = lower.into();
        let upper = upper.into();
        check_dimension(lower.len())?;
        InputError::require_length("the list of upper bounds", lower.len(), upper.len())?;
        for (variable, (&lower, &upper)) in lower.iter().zip(&upper).enumerate() {
            if !(upper - lower).is_finite() {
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

    /// The middle of the box.
    pub fn center(&self) -> Vec<f64> {
        self.lower.iter().zip(&self.upper).map(|(&lower, &upper)| lower.midpoint(upper)).collect()
    }

    /// Whether `variable` exists and has room to move.
    pub fn is_free(&self, variable: usize) -> bool {
        variable < self.dimension() && self.lower[variable] < self.upper[variable]
    }

    /// The variables that are not fixed, in increasing order.
    pub fn free_variables(&self) -> Vec<usize> {
        (0..self.dimension()).filter(|&variable| self.is_free(variable)).collect()
    }

    /// Whether `point` has the right length and lies in the box, its faces included.
    #[inline(always)]
    pub fn contains(&self, point: &[f64]) -> bool {
        // Counting has no early exit, and is vectorized.
        let limits = self.lower.iter().zip(&self.upper);
        let inside = |(x, (lower, upper))| usize::from((lower <= x) & (x <= upper));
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
        if lower <= value && value <= upper {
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

//! The lengths of each variable: where it may go, where to look, and how far a useful step is.

use lsgo_core::Bounds;
use lsgo_core::precision::least_step;

use super::Grid;

/// An open side ends here, so that squares of coordinates stay finite, unless the other side lies
/// beyond. So do the sides of a box whose width overflows.
const FARTHEST: f64 = 1e150;

/// A range tells nothing of a variable's scale if it is so many times wider than the variable's
/// size: its magnitude, or 1 if that is more.
const HUGE_RANGE: f64 = 1e4;

/// The region of such a variable reaches so many times its size to either side.
const REACH: f64 = 5.0;

/// What is known of the lengths of all variables.
#[derive(Debug, Clone, Default)]
pub struct Scales {
    bounds: Vec<(f64, f64)>,
    regions: Vec<(f64, f64)>,
    /// The step that has a second difference of 1, or 0 before it has been measured.
    unit_steps: Vec<f64>,
    has_huge_range: bool,
    /// What the objective rounds its inputs to, if that is known.
    pub grid: Option<Grid>,
}

fn reach(x: f64) -> f64 {
    REACH * x.abs().max(1.0)
}

impl Scales {
    /// The scales of a search that takes the whole box for its region.
    pub fn of_box(bounds: &Bounds) -> Self {
        let finite = |(&lower, &upper): (&f64, &f64)| {
            if (upper - lower).is_finite() {
                (lower, upper)
            } else {
                let nearest = 0f64.clamp(lower, upper);
                let farthest = FARTHEST.max(reach(nearest)).min(f64::MAX);
                ((-farthest).clamp(lower, upper), farthest.clamp(lower, upper))
            }
        };
        let bounds: Vec<_> = bounds.lower().iter().zip(bounds.upper()).map(finite).collect();
        Self {
            regions: bounds.clone(),
            unit_steps: vec![0.0; bounds.len()],
            bounds,
            has_huge_range: false,
            grid: None,
        }
    }

    /// The same, but a variable with a huge or open range gets a region around the `anchor`.
    pub fn around(anchor: &[f64], bounds: &Bounds) -> Self {
        let mut scales = Self::of_box(bounds);
        for (region, &x) in scales.regions.iter_mut().zip(anchor) {
            let (lower, upper) = *region;
            if upper - lower > HUGE_RANGE * x.abs().max(1.0) {
                *region = (lower.max(x - reach(x)), upper.min(x + reach(x)));
                scales.has_huge_range = true;
            }
        }
        scales
    }

    /// Those of some `variables` alone.
    #[must_use]
    pub fn select(&self, variables: impl Iterator<Item = usize>) -> Self {
        let (bounds, regions): (Vec<_>, _) =
            variables.map(|j| (self.bounds[j], self.regions[j])).unzip();
        Self { unit_steps: vec![0.0; bounds.len()], bounds, regions, ..*self }
    }

    /// The number that the objective makes of a `variable` at `x`, unless that is out of bounds.
    #[inline]
    pub fn round(&self, variable: usize, x: f64) -> f64 {
        let Some(grid) = self.grid else { return x };
        let (lower, upper) = self.bounds[variable];
        Some(grid.round(x)).filter(|rounded| (lower..=upper).contains(rounded)).unwrap_or(x)
    }

    /// The shortest step from `x` that the objective can see.
    #[inline]
    pub fn least_step(&self, x: f64) -> f64 {
        self.grid.map_or(0.0, |grid| grid.cell(x)).max(least_step(x))
    }

    /// The bounds of a `variable`, made finite.
    #[inline]
    pub fn bounds(&self, variable: usize) -> (f64, f64) {
        self.bounds[variable]
    }

    /// The part of its range in which a minimum is expected.
    #[inline]
    pub fn region(&self, variable: usize) -> (f64, f64) {
        self.regions[variable]
    }

    /// The width of that region.
    #[inline]
    pub fn width(&self, variable: usize) -> f64 {
        self.regions[variable].1 - self.regions[variable].0
    }

    /// Widens the regions of some `variables` so that the `point` lies well inside them.
    pub fn follow(&mut self, variables: &[usize], point: &[f64]) {
        if !self.has_huge_range {
            return;
        }
        for &variable in variables {
            let (lower, upper) = self.bounds[variable];
            let (low, high) = self.regions[variable];
            let x = point[variable];
            let margin = reach(x) / 2.0;
            self.regions[variable] =
                (low.min(x - margin).max(lower), high.max(x + margin).min(upper));
        }
    }

    /// The step of a `variable` that has a second difference of 1, once that has been measured.
    #[inline]
    pub fn unit_step(&self, variable: usize) -> Option<f64> {
        Some(self.unit_steps[variable]).filter(|&step| step > 0.0)
    }

    pub(crate) fn set_unit_step(&mut self, variable: usize, step: f64) {
        self.unit_steps[variable] = step;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_huge_range_gets_a_smaller_region_which_follows_the_point() {
        let bounds = Bounds::new([-100.0, -1e12, 0.0, 1e9], [100.0, 1e12, 1e20, 1e11]).unwrap();
        let mut scales = Scales::around(&[1.0, 2.0, 0.0, 2e9], &bounds);
        assert_eq!(scales.regions, [(-100.0, 100.0), (-8.0, 12.0), (0.0, 5.0), (1e9, 1e11)]);
        scales.follow(&[0, 1, 2], &[99.0, 2.0, 100.0, 2e9]);
        assert_eq!(scales.regions, [(-100.0, 100.0), (-8.0, 12.0), (0.0, 350.0), (1e9, 1e11)]);
    }
}

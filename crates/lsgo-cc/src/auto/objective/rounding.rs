//! Finding out whether the objective rounds its inputs, and to what. Steps between the numbers that it
//! rounds to give exact differences, where all others would be noisy.

use lsgo_core::{Rng, Stop};
use lsgo_optim::{Batch, Grid};

use super::Objective;

/// The digits and the decimals that are tried.
const DIGITS: std::ops::RangeInclusive<i32> = 2..=11;

/// A grid is confirmed at so many points. A rounded value passes for it at one in seven at most.
const CONFIRMATIONS: usize = 5;

/// Offsets from a number of the grid, in cells: the two edges of its cell, and just beyond.
const OFFSETS: [f64; 3] = [-0.45, 0.45, 0.55];

/// The points lie within this share of the region from the incumbent.
const NEARBY: f64 = 0.01;

impl Objective<'_, '_> {
    /// The grid within whose cells the value is constant, and between which it is not.
    pub(super) fn find_grid(&mut self, rng: &mut Rng) -> Result<Option<Grid>, Stop> {
        let point = self.nearby_point(rng);
        let families: [Vec<Grid>; 3] = [
            vec![Grid::Single],
            DIGITS.map(Grid::Digits).collect(),
            DIGITS.map(Grid::Decimals).collect(),
        ];
        let mut batch = Batch::default();
        batch.push_point(point.iter().copied());
        for &grid in families.iter().flatten() {
            batch.push_point(self.within_bounds(point.iter().map(|&x| grid.round(x))));
        }
        let mut values = Vec::new();
        self.evaluate_raw(&batch, &mut values)?;
        let mut is_same = values[1..].iter().map(|&value| value == values[0]);
        for family in families {
            let unchanged: Vec<Grid> = family
                .into_iter()
                .zip(&mut is_same)
                .filter(|pair| pair.1)
                .map(|pair| pair.0)
                .collect();
            // A coarser grid may have the same number by chance.
            for &grid in unchanged.iter().take(2) {
                if self.is_rounded_to(grid, rng)? {
                    return Ok(Some(grid));
                }
            }
        }
        Ok(None)
    }

    fn is_rounded_to(&mut self, grid: Grid, rng: &mut Rng) -> Result<bool, Stop> {
        let mut values = Vec::new();
        for _ in 0..CONFIRMATIONS {
            let point = self.nearby_point(rng);
            let mut batch = Batch::default();
            for offset in OFFSETS {
                let moved = point.iter().map(|&x| grid.round(x) + offset * grid.cell(x));
                batch.push_point(self.within_bounds(moved));
            }
            self.evaluate_raw(&batch, &mut values)?;
            if values[0] != values[1] || values[1] == values[2] {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// One that is clear of the bounds, and of the round numbers that a start may have.
    fn nearby_point(&self, rng: &mut Rng) -> Vec<f64> {
        let scales = &self.landscape.scales;
        let nearby = |(j, &x): (usize, &f64)| {
            let (lower, upper) = scales.region(j);
            x + NEARBY * (0.5 + rng.uniform()) * (upper - lower).copysign(lower.midpoint(upper) - x)
        };
        self.landscape.incumbent.point().iter().enumerate().map(nearby).collect()
    }

    fn within_bounds(&self, point: impl Iterator<Item = f64>) -> impl Iterator<Item = f64> {
        point.enumerate().map(|(j, x)| {
            let (lower, upper) = self.landscape.scales.bounds(j);
            x.max(lower).min(upper)
        })
    }
}

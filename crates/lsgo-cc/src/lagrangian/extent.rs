//! The part of the box over which the objective and the constraints are measured.

use lsgo_core::Bounds;
use lsgo_optim::Scales;

use crate::Algorithm;

/// Where the algorithm looks for a minimum.
#[derive(Debug, Clone, Copy)]
pub(super) enum Extent {
    WholeBox,
    /// An open or huge range tells nothing of a variable's scale, and is cut down around the point.
    Nearby,
}

impl Extent {
    pub(super) fn of(algorithm: &dyn Algorithm) -> Self {
        if algorithm.accepts_open_bounds() { Self::Nearby } else { Self::WholeBox }
    }

    /// A finite part of the `whole` box.
    pub(super) fn around(self, point: &[f64], whole: &Bounds) -> Bounds {
        let Self::Nearby = self else { return whole.clone() };
        let scales = Scales::around(point, whole);
        let regions = (0..whole.dimension()).map(|variable| scales.region(variable));
        let (lower, upper): (Vec<_>, Vec<_>) = regions.unzip();
        Bounds::new(lower, upper).expect("a region is part of the box")
    }

    /// The middle of where a search without a start begins.
    pub(super) fn center(self, whole: &Bounds) -> Vec<f64> {
        let limits = whole.lower().iter().zip(whole.upper());
        let nearest_zero: Vec<_> =
            limits.map(|(&lower, &upper)| 0f64.clamp(lower, upper)).collect();
        self.around(&nearest_zero, whole).center()
    }
}

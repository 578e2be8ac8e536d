//! Searches that ask for batches and are told their values, so that the caller owns the loop.

mod batch;
mod grid;
mod level;
mod line;
mod noise;
mod scales;
mod site;
mod solo;

use std::fmt::Debug;

use lsgo_core::Rng;

pub use self::batch::Batch;
pub use self::grid::Grid;
pub use self::level::NoiseLevel;
pub use self::noise::NoiseMeter;
pub(crate) use self::noise::Table;
pub use self::scales::Scales;
pub use self::site::{Landscape, Site};
pub(crate) use self::solo::Solo;

/// A search on the variables of one [`Site`].
///
/// It never calls the objective. The caller may therefore try failed calls again, transform the
/// values, and evaluate the batches of independent sites together.
///
/// An *iteration* is one or more rounds of [`ask`](Self::ask) and [`tell`](Self::tell). Only between
/// iterations do other searches move the incumbent, and add a constant to all values.
pub trait Search: Debug + Send {
    /// Fills the empty `batch` with what is to be evaluated next, within the site's bounds.
    fn ask(&mut self, site: &Site<'_>, batch: &mut Batch, rng: &mut Rng);

    /// Takes the `values` of that batch, with +∞ for a call that failed. The best of its whole points
    /// has become the incumbent if it was better; a probe never does by itself.
    fn tell(&mut self, site: &mut Site<'_>, values: &[f64], rng: &mut Rng) -> Status;

    /// How a search with a point of its own is doing, so that a hopeless one can be ended early.
    fn standing(&self) -> Option<Standing> {
        None
    }

    /// How many times more its iterations are worth than they gain, because it is learning something
    /// that will pay later.
    fn worth(&self) -> f64 {
        1.0
    }

    /// A point that it has not evaluated but believes in, such as the mean of its samples. Under
    /// random noise, that is compared with the incumbent.
    fn center(&self) -> Option<Vec<f64>> {
        None
    }
}

/// Where a [`Search`] is after a batch.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Within an iteration.
    Busy,
    /// Between iterations.
    Ready,
    /// It can get no further from here. It may be asked again when the incumbent has moved.
    Converged,
}

/// How a [`Search`] with a point of its own is doing.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Standing {
    /// The value where it stands.
    pub value: f64,
    /// A generous guess at how much lower it can still get.
    pub outlook: f64,
}

impl Standing {
    /// A search that stands at `value`, and may yet fall by `outlook`.
    pub fn new(value: f64, outlook: f64) -> Self {
        Self { value, outlook }
    }
}

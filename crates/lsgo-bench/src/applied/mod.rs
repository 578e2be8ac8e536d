//! Problems from practice. Their minima are unknown, and each takes any number of variables: where
//! those do not fill the last atom, circle or neuron, its other coordinates are constants.

mod denoising;
mod network;
mod particles;
mod pendulum;
mod sensors;

use lsgo_core::{Bounds, InputError, Problem, Rng};

/// The usual number of variables, and the most: several of the problems compare all pairs.
pub(crate) const DIMENSION: usize = 200;
const MAX_DIMENSION: usize = 10_000;

type Built = Result<Box<dyn Problem + Send>, InputError>;

pub(crate) struct Application {
    pub(crate) description: &'static str,
    /// Every variable lies in [−limit, limit].
    pub(crate) limit: f64,
    build: fn(Bounds, &mut Rng) -> Built,
}

const fn application(
    description: &'static str,
    limit: f64,
    build: fn(Bounds, &mut Rng) -> Built,
) -> Application {
    Application { description, limit, build }
}

pub(crate) const APPLICATIONS: [Application; 6] = [
    application("the energy of a Lennard-Jones cluster", 1.0, particles::lennard_jones),
    application("fitting a neural network", 5.0, network::fitting),
    application("swinging up a pendulum with a weak motor", 1.0, pendulum::swing_up),
    application("locating sensors from noisy distances", 1.0, sensors::localization),
    application("packing unequal circles in a square", 1.0, particles::circle_packing),
    application("denoising an image by total variation", 1.0, denoising::total_variation),
];

impl Application {
    pub(crate) fn build(&self, dimension: usize, rng: &mut Rng) -> Built {
        let (name, expected) =
            ("the dimension of an applied problem", format_args!("at most {MAX_DIMENSION}"));
        InputError::require(dimension <= MAX_DIMENSION, name, expected, dimension)?;
        (self.build)(Bounds::uniform(dimension, -self.limit, self.limit)?, rng)
    }
}

/// The coordinates of item number `index`, with 0 for those past the end of `x`.
#[inline]
fn item<const SIZE: usize>(x: &[f64], index: usize) -> [f64; SIZE] {
    std::array::from_fn(|at| x.get(SIZE * index + at).copied().unwrap_or(0.0))
}

#[inline]
fn squared_distance<const SIZE: usize>(a: [f64; SIZE], b: [f64; SIZE]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}

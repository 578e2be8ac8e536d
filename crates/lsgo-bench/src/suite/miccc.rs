//! The eight functions of 100 variables on which Bali and Chandra (2015) tried their islands.

use super::cec2008;
use super::design::Design;
use crate::{Base, Transform};

/// The number in CEC'2008 of a function that is taken from there. The others are not shifted.
pub(super) fn cec2008_number(number: u32) -> Option<u32> {
    [(2, 1), (5, 3), (7, 4), (8, 5)].into_iter().find(|pair| pair.0 == number).map(|pair| pair.1)
}

pub(super) fn design(number: u32) -> Design {
    let plain = |base| Design::whole(5.0, base, Transform::None);
    let design = match (cec2008_number(number), number) {
        (Some(number), _) => cec2008::design(number),
        (None, 1) => plain(Base::Ellipsoid),
        (None, 3) => plain(Base::Schwefel12),
        (None, 4) => plain(Base::Rosenbrock),
        (None, _) => plain(Base::Rastrigin),
    };
    Design { dimension: 100, ..design }
}

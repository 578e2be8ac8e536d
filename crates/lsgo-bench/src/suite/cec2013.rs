//! CEC'2013: none, seven or twenty weighted blocks of 25, 50 and 100, with transforms.
//!
//! Its numbers have no known generator. `data/cec2013/README.md` gives their source and format.

use lsgo_core::InputError;
use ndarray::Array2;

use super::design::{Design, Groups, Numbers};
use crate::{Base, Rotation, Transform};

macro_rules! data_files {
    ($($number:literal)*) => {
        [$(include_bytes!(concat!("../../data/cec2013/f", $number, ".bin")).as_slice()),*]
    };
}

static DATA: [&[u8]; 15] = data_files!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);

pub(super) fn design(number: u32) -> Design {
    let (base, transform, limit) = match number {
        1 | 4 | 8 => (Base::Elliptic, Transform::Oscillating, 100.0),
        2 | 5 | 9 => (Base::Rastrigin, Transform::IllConditioned, 5.0),
        3 | 6 | 10 => (Base::Ackley2013, Transform::IllConditioned, 32.0),
        12 => (Base::Rosenbrock, Transform::None, 100.0),
        _ => (Base::Schwefel12, Transform::Asymmetric, 100.0),
    };
    let whole = Design::whole(limit, base, transform);
    let mut data = Reader(DATA[number as usize - 1]);
    let (sizes, weights) = (data.integers(), data.reals());
    if sizes.is_empty() {
        return whole;
    }
    let overlap = if matches!(number, 13 | 14) { 5 } else { 0 };
    let is_conflicting = number == 14;
    let groups =
        Groups { base, transform, is_rotated: true, sizes, weights, overlap, is_conflicting };
    let (dimension, rest) = match number {
        4..=6 => (whole.dimension, whole.rest),
        7 => (whole.dimension, Some((Base::Sphere, Transform::None))),
        _ => (groups.span(), None),
    };
    Design { dimension, groups: Some(groups), rest, ..whole }
}

pub(super) fn numbers(number: u32) -> Result<Numbers, InputError> {
    let mut data = Reader(DATA[number as usize - 1]);
    let (_sizes, _weights) = (data.integers(), data.reals());
    let mut numbers =
        Numbers { permutation: data.integers(), shift: data.reals(), ..Numbers::default() };
    while !data.0.is_empty() {
        let entries = data.reals();
        let size = entries.len().isqrt();
        let matrix =
            Array2::from_shape_fn((size, size), |(row, column)| entries[row * size + column]);
        numbers.rotations.insert(size, Rotation::new(matrix)?);
    }
    Ok(numbers)
}

/// Reads the lists of a data file, each a 16-bit count followed by its entries.
struct Reader(&'static [u8]);

impl Reader {
    fn list<const BYTES: usize>(&mut self) -> &'static [[u8; BYTES]] {
        let count = usize::from(u16::from_le_bytes([self.0[0], self.0[1]]));
        let (entries, rest) = self.0[2..].split_at(count * BYTES);
        self.0 = rest;
        entries.as_chunks().0
    }

    fn integers(&mut self) -> Vec<usize> {
        self.list().iter().map(|&bytes| u16::from_le_bytes(bytes).into()).collect()
    }

    fn reals(&mut self) -> Vec<f64> {
        self.list().iter().map(|&bytes| f64::from_le_bytes(bytes)).collect()
    }
}

//! CEC'2010: none, one, ten or twenty blocks of 50. An instance follows from its function's number.

use lsgo_core::InputError;
use ndarray::Array2;

use super::design::{Design, Groups, Numbers};
use super::generators::Congruential;
use crate::rotation::orthonormalize;
use crate::{Base, Rotation, Transform};

const BLOCK: usize = 50;

/// The base function and the box, in the order in which each category runs through them.
const BASES: [(Base, f64); 5] = [
    (Base::Elliptic, 100.0),
    (Base::Rastrigin, 5.0),
    (Base::Ackley, 32.0),
    (Base::Schwefel12, 100.0),
    (Base::Rosenbrock, 100.0),
];

pub(super) fn design(number: u32) -> Design {
    let (position, count, weight) = match number {
        1..=3 => (number - 1, 0, 1.0),
        4..=8 => (number - 4, 1, 1e6),
        9..=13 => (number - 9, 10, 1.0),
        14..=18 => (number - 14, 20, 1.0),
        _ => (number - 16, 0, 1.0),
    };
    let (base, limit) = BASES[position as usize];
    let whole = Design::whole(limit, base, Transform::None);
    if count == 0 {
        return whole;
    }
    let groups = Groups {
        base,
        transform: Transform::None,
        is_rotated: base.is_separable(),
        sizes: vec![BLOCK; count],
        weights: vec![weight; count],
        overlap: 0,
        is_conflicting: false,
    };
    let rest_base = if base.is_separable() { base } else { Base::Sphere };
    let rest = (groups.span() < whole.dimension).then_some((rest_base, Transform::None));
    Design { groups: Some(groups), rest, ..whole }
}

/// Li's tutorial (2014) weights block k by 10^(2(k − 9)) in f9 to f13, and by 10^(k − 9) in f14 to f18.
pub(super) fn imbalanced_design(number: u32) -> Design {
    let (mut design, step) = (design(number), if number <= 13 { 2.0 } else { 1.0 });
    for (weight, k) in design.groups.iter_mut().flat_map(|groups| &mut groups.weights).zip(-9..) {
        *weight = libm::pow(10.0, step * f64::from(k));
    }
    design
}

/// The organizers' generator fills everything from the last entry to the first.
pub(super) fn numbers(number: u32, design: &Design) -> Result<Numbers, InputError> {
    let mut random = Congruential::new(number.into());
    let mut numbers = Numbers::default();
    numbers.shift.resize_with(design.dimension, || design.normal_shift(|| random.normal()));
    numbers.shift.reverse();
    let Some(groups) = &design.groups else { return Ok(numbers) };

    numbers.permutation.extend(0..design.dimension);
    for _ in 0..=8 * design.dimension {
        let first = random.below(design.dimension);
        let mut second = first;
        while second == first {
            second = random.below(design.dimension);
        }
        numbers.permutation.swap(first, second);
    }
    if groups.is_rotated {
        let entries: Vec<f64> = (0..BLOCK * BLOCK).map(|_| random.normal()).collect();
        let entry = |(row, column)| entries[BLOCK * BLOCK - 1 - (row * BLOCK + column)];
        let mut matrix = Array2::from_shape_fn((BLOCK, BLOCK), entry);
        orthonormalize(&mut matrix);
        // This suite multiplies a row vector by the matrix.
        numbers.rotations.insert(BLOCK, Rotation::new(matrix.reversed_axes())?);
    }
    Ok(numbers)
}

//! CEC'2008: shifted functions of all variables. The shifts come from MATLAB's generators.

use lsgo_core::InputError;

use super::design::{Design, Numbers, ShiftLaw};
use super::generators::{matlab5, twister};
use crate::{Base, Transform};

pub(super) const DIMENSIONS: [usize; 3] = [100, 500, 1000];

/// The sum of the official f2 shift over each of the [`DIMENSIONS`], weighted by position. It
/// tells the organizers' file from a wrong one without holding any of its entries.
const F2_CHECKSUMS: [f64; 3] = [-2.7097088206e5, -6.2812141203e6, -2.4915198619e7];

pub(super) fn design(number: u32) -> Design {
    let (base, limit, bias, low, width) = match number {
        1 => (Base::Sphere, 100.0, -450.0, -100.0, 200.0),
        2 => (Base::Schwefel221, 100.0, -450.0, -100.0, 100.0),
        3 => (Base::CenteredRosenbrock, 100.0, 390.0, -90.0, 180.0),
        4 => (Base::Rastrigin, 5.0, -330.0, -5.0, 10.0),
        5 => (Base::Griewank, 600.0, -180.0, -600.0, 1200.0),
        _ => (Base::Ackley, 32.0, -140.0, -30.0, 60.0),
    };
    let shift_law = ShiftLaw::Uniform { low, width };
    Design { bias, shift_law, ..Design::whole(limit, base, Transform::None) }
}

/// The official numbers, for the functions whose generator is known.
pub(super) fn numbers(number: u32, design: &Design) -> Option<Numbers> {
    let ShiftLaw::Uniform { low, width } = design.shift_law else { return None };
    let stream: Box<dyn Iterator<Item = f64>> = match number {
        1 => Box::new(matlab5().skip(2000)),
        2 => return None,
        3 => Box::new(matlab5().skip(3000)),
        4 => Box::new(twister().skip(2_006_000)),
        _ => Box::new(matlab5()),
    };
    let shift = stream.take(design.dimension).map(|uniform| low + width * uniform).collect();
    Some(Numbers { shift, ..Numbers::default() })
}

/// The first entries of a shift from the user, which must lie in the box.
pub(super) fn given_numbers(design: &Design, shift: &[f64]) -> Result<Numbers, InputError> {
    let shift = &shift[..shift.len().min(design.dimension)];
    InputError::require_length("the shift", design.dimension, shift.len())?;
    let (lower, upper) = (-design.limit, design.limit);
    match shift.iter().enumerate().find(|(_, entry)| !(lower..=upper).contains(entry)) {
        Some((variable, &value)) => {
            Err(InputError::OutsideBounds { what: "the shift", variable, value, lower, upper })
        }
        None => Ok(Numbers { shift: shift.to_vec(), ..Numbers::default() }),
    }
}

/// Whether `shift` is the organizers' for f2. Copies rounded to nine digits pass.
pub(super) fn is_official_f2_shift(shift: &[f64]) -> bool {
    let checksum: f64 = shift.iter().zip(1..).map(|(entry, place)| entry * f64::from(place)).sum();
    let mut official = DIMENSIONS.into_iter().zip(F2_CHECKSUMS);
    official.any(|(length, sum)| length == shift.len() && (checksum / sum - 1.0).abs() < 1e-8)
}

//! Bringing a point back into the box, one coordinate at a time.

use lsgo_core::Bounds;

/// Replaces each coordinate that is outside its bounds, or NaN, by `fix(index, x, lower, upper)`.
/// Whatever overflow or rounding makes of that ends on a bound.
#[inline]
fn repair(point: &mut [f64], bounds: &Bounds, mut fix: impl FnMut(usize, f64, f64, f64) -> f64) {
    if bounds.contains(point) {
        return;
    }
    let limits = bounds.lower().iter().zip(bounds.upper());
    for (index, (x, (&lower, &upper))) in point.iter_mut().zip(limits).enumerate() {
        if !(lower..=upper).contains(x) {
            *x = fix(index, *x, lower, upper).max(lower).min(upper);
        }
    }
}

/// Mirrors the excess at the bound, modulo the width of the box.
#[inline]
pub(crate) fn reflect(point: &mut [f64], bounds: &Bounds) {
    repair(point, bounds, |_, x, lower, upper| {
        let width = upper - lower;
        let wrap = |excess: f64| if excess < width { excess } else { excess % width };
        if x > upper { upper - wrap(x - upper) } else { lower + wrap(lower - x) }
    });
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn reflection_wraps_around_the_width() {
        let mut point = [0.5, 3.0, -1.5, 9.0, -8.5];
        reflect(&mut point, &Bounds::uniform(5, -1.0, 2.0).unwrap());
        assert_eq!(point, [0.5, 1.0, -0.5, 1.0, 0.5]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn any_number_ends_in_any_box(x in prop::num::f64::ANY, a: f64, b: f64) {
            let Ok(bounds) = Bounds::uniform(1, a.min(b), a.max(b)) else { return Ok(()) };
            let mut point = [x];
            reflect(&mut point, &bounds);
            prop_assert!(bounds.contains(&point));
        }
    }
}

//! Bringing a point back into the box, one coordinate at a time.

use lsgo_core::Bounds;

/// Replaces each coordinate that is outside its bounds, or NaN, by `fix(index, x, lower, upper)`.
/// Whatever overflow or rounding makes of that ends on a bound.
#[inline(always)]
fn repair(point: &mut [f64], bounds: &Bounds, mut fix: impl FnMut(usize, f64, f64, f64) -> f64) {
    for start in (0..point.len().div_ceil(64)).map(|chunk| chunk * 64) {
        let length = (point.len() - start).min(64);
        let point = &mut point[start..][..length];
        let (lower, upper) =
            (&bounds.lower()[start..][..length], &bounds.upper()[start..][..length]);
        // Finding them first, without branches, is vectorized.
        let mut outside = 0;
        for at in 0..length {
            outside |= u64::from(!((lower[at] <= point[at]) & (point[at] <= upper[at]))) << at;
        }
        while outside != 0 {
            let at = outside.trailing_zeros() as usize;
            point[at] =
                fix(start + at, point[at], lower[at], upper[at]).max(lower[at]).min(upper[at]);
            outside &= outside - 1;
        }
    }
}

/// Mirrors the excess at the bound, modulo the width of the box.
#[inline(always)]
pub(crate) fn reflect(point: &mut [f64], bounds: &Bounds) {
    repair(point, bounds, |_, x, lower, upper| {
        let width = upper - lower;
        let wrap = |excess: f64| if excess < width { excess } else { excess % width };
        if x > upper { upper - wrap(x - upper) } else { lower + wrap(lower - x) }
    });
}

/// Goes halfway from the `parent` to the bound that was crossed.
#[inline(always)]
pub(crate) fn bisect(point: &mut [f64], parent: &[f64], bounds: &Bounds) {
    repair(point, bounds, |index, x, lower, upper| {
        parent[index].midpoint(if x > upper { upper } else { lower })
    });
}

/// Stops at the bound.
#[inline(always)]
pub(crate) fn clip(point: &mut [f64], bounds: &Bounds) {
    let length = point.len();
    let (lower, upper) = (&bounds.lower()[..length], &bounds.upper()[..length]);
    for index in 0..length {
        point[index] = clamp(point[index], lower[index], upper[index]);
    }
}

/// The number in [`lower`, `upper`] that is nearest to `x`; `lower` for NaN.
#[inline(always)]
pub(crate) fn clamp(x: f64, lower: f64, upper: f64) -> f64 {
    let x = if x > lower { x } else { lower };
    if x < upper { x } else { upper }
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

    #[test]
    fn bisection_ends_between_the_parent_and_the_bound() {
        let mut point = [0.5, 3.0, -7.0];
        bisect(&mut point, &[1.0; 3], &Bounds::uniform(3, -1.0, 2.0).unwrap());
        assert_eq!(point, [0.5, 1.5, 0.0]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn any_number_ends_in_any_box(x in prop::num::f64::ANY, a: f64, b: f64) {
            let Ok(bounds) = Bounds::uniform(1, a.min(b), a.max(b)) else { return Ok(()) };
            let mut points = [[x]; 3];
            reflect(&mut points[0], &bounds);
            bisect(&mut points[1], &[a], &bounds);
            clip(&mut points[2], &bounds);
            prop_assert!(points.iter().all(|point| bounds.contains(point)));
        }
    }
}

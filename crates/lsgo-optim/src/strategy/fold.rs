//! A smooth map from all numbers onto a range, so that a strategy needs to know of no bounds.
//!
//! It is the identity in the middle, a parabola that touches each bound, and mirrored beyond. An
//! optimum on a bound becomes a smooth minimum.

/// The share of the range at each end that is bent.
const MARGIN: f64 = 0.02;

#[inline(always)]
pub(super) fn fold(x: f64, lower: f64, upper: f64) -> f64 {
    let bent = bend(x, lower, upper);
    if is_straight(x, lower, upper) { x } else { bent }
}

#[inline(always)]
fn is_straight(x: f64, lower: f64, upper: f64) -> bool {
    let margin = MARGIN * (upper - lower);
    (lower + margin <= x) & (x <= upper - margin)
}

/// Folds a whole `point`. Most have no coordinate near a bound, and need only the first pass.
#[inline(always)]
pub(super) fn fold_point(point: &mut [f64], lower: &[f64], upper: &[f64]) {
    let (lower, upper) = (&lower[..point.len()], &upper[..point.len()]);
    let mut bent = 0;
    for j in 0..point.len() {
        bent += usize::from(!is_straight(point[j], lower[j], upper[j]));
    }
    if bent > 0 {
        for j in 0..point.len() {
            point[j] = fold(point[j], lower[j], upper[j]);
        }
    }
}

/// Without branches, so that a loop over it is vectorized. NaN and infinity end on the lower bound.
#[inline(always)]
fn bend(x: f64, lower: f64, upper: f64) -> f64 {
    let margin = MARGIN * (upper - lower);
    let span = upper - lower + 2.0 * margin;
    let along = (x - (lower - margin)).abs();
    // `%` is a slow call.
    let along = along - 2.0 * span * (along / (2.0 * span)).trunc();
    let along = along.min(2.0 * span - along);
    let is_low = along < 2.0 * margin;
    let distance = if is_low { along } else { span - along };
    let parabola = distance * (distance / (4.0 * margin));
    let on_parabola = if is_low { lower + parabola } else { upper - parabola };
    let folded = if distance < 2.0 * margin { on_parabola } else { lower - margin + along };
    crate::repair::clamp(folded, lower, upper)
}

/// The number next to the range that folds to `x`.
pub(super) fn unfold(x: f64, lower: f64, upper: f64) -> f64 {
    let margin = MARGIN * (upper - lower);
    let root = |distance: f64| 2.0 * margin.sqrt() * distance.max(0.0).sqrt() - margin;
    match (x < lower + margin, x > upper - margin) {
        (true, _) => lower + root(x - lower),
        (_, true) => upper - root(upper - x),
        _ => x,
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn folding_is_continuous_stays_in_range_and_undoes_unfolding() {
        for x in (-4000..4000).map(|step| f64::from(step) / 100.0) {
            let folded = fold(x, -1.0, 9.0);
            assert!(
                (-1.0..=9.0).contains(&folded)
                    && (folded - fold(x + 0.01, -1.0, 9.0)).abs() < 0.010_001
            );
            assert_abs_diff_eq!(
                fold(unfold(folded, -1.0, 9.0), -1.0, 9.0),
                folded,
                epsilon = 1e-14
            );
        }
        assert_eq!([f64::NAN, f64::INFINITY].map(|x| fold(x, -1.0, 9.0)), [-1.0; 2]);
        for far in [-1e300, 1e17] {
            assert!((-1.0..=9.0).contains(&fold(far, -1.0, 9.0)));
        }
    }
}

//! How one value stands to another. That of a run without a feasible point is +∞.

/// `auto` is level with the best peer if it ends within this share of its value, or within that
/// distance of it, or lower.
pub(super) const RELATIVE_TOLERANCE: f64 = 1e-3;
const ABSOLUTE_TOLERANCE: f64 = 1e-6;

/// Whether a `value` is as good as the `best`, or better.
pub fn is_level(value: f64, best: f64) -> bool {
    value < f64::INFINITY && value <= best + ABSOLUTE_TOLERANCE.max(RELATIVE_TOLERANCE * best.abs())
}

/// How `auto` stands to the `best` peer.
pub(super) fn standing(ours: f64, best: f64) -> String {
    match (is_level(ours, best), is_level(best, ours)) {
        _ if ours == f64::INFINITY => "infeasible".to_owned(),
        (true, true) => "level".to_owned(),
        (true, false) => "lower".to_owned(),
        (false, _) if ours - best < best.abs() => {
            format!("behind by {:.1} %", 100.0 * (ours - best) / best.abs())
        }
        (false, _) => format!("behind by {:.1e}", ours - best),
    }
}

#[test]
fn level_is_within_a_thousandth_or_a_millionth_near_zero() {
    for (ours, best, expected) in [
        (100.09, 100.0, "level"),
        (100.2, 100.0, "behind by 0.2 %"),
        (-99.91, -100.0, "level"),
        (-99.8, -100.0, "behind by 0.2 %"),
        (-101.0, -100.0, "lower"),
        (9e-7, 0.0, "level"),
        (2e-6, 1e-20, "behind by 2.0e-6"),
        (f64::NAN, 1.0, "behind by NaN"),
        (f64::INFINITY, f64::INFINITY, "infeasible"),
        (1e9, f64::INFINITY, "lower"),
    ] {
        assert_eq!(standing(ours, best), expected);
    }
}
